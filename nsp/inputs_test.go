package nsp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

// Every checkpoint depends on what its networks are shown, so these rows are worked out by hand.

// samplerRows returns what the goal sampler sees of the first person, and of their nearest neighbour.
func samplerRows(o data.Observation) (own, neighbour []float32) {
	m, _ := lively()
	s := testkit.Must(m.newReader(false)).sampler
	var index sfm.Index
	index.Reset(sfm.Present(o.People), contextRadius)
	s.reset()
	s.add(o, &index, 0, distortion{zoom: 1})
	return s.own.Matrix().Row(0), s.neighbours.Matrix().Data
}

func nearRow(t *testing.T, what string, got []float32, want ...float64) {
	t.Helper()
	for i := range want {
		testkit.Near(t, fmt.Sprintf("%s, column %d,", what, i), float64(got[i]), want[i], 1e-3)
	}
}

func TestTheHeadingIsThatOfTheLastTwoStepsOrElseTheWayThatSomeoneCame(t *testing.T) {
	nearVec(t, "after a bend", frameOf(data.Path{{X: -9}, {}, {X: 3}, {X: 3, Y: 4}}).ahead, vec{X: 0.6, Y: 0.8}, 1e-9)
	nearVec(t, "after a halt", frameOf(data.Path{{Y: -1}, {}, {}, {}}).ahead, north, 1e-9)
}

func TestTheSamplerSeesAChangeOfSpeedInUnitsOfPace(t *testing.T) {
	// Steps of 1, 2 and 3 m/s give a drift of 2.5 m/s, and a pace of 0.4 + 0.6·2 = 1.6 m/s.
	own, _ := samplerRows(together(data.Person{Past: data.Path{{}, {Y: 0.4}, {Y: 1.2}, {Y: 2.4}}}))
	change := 2.5 / math.Sqrt(2.52) // 4·1/1.6, compressed
	nearRow(t, "the steps that are continued backwards", own, 3*-1.5/1.6, 0, 3*-1.5/1.6, 0, 0, 0)
	nearRow(t, "the last two steps", own[18:], 3*-0.5/1.6, 0, change, 0, 3*0.5/1.6, 0, change, 0)
	nearRow(t, "the summary", own[26:], 2.5/1.6, 2*math.Log(1.6), 2*0.5, 0)

	own, _ = samplerRows(together(walking(vec{}, north.Scale(0.1))))
	nearRow(t, "a dawdler's summary", own[26:], 0.1/0.46, 2*math.Log(0.46), 0, 1/math.E)
}

func TestTheSamplerSeesAWallOnTheSideWhereItIs(t *testing.T) {
	o := together(walking(vec{}, north))
	o.Map = groundWhere(func(p vec) bool { return p.X < -2.25 })
	own, _ := samplerRows(o)
	seen := own[len(own)-mapFeatures:]
	// The fifth of 16 probes, at 2.5 m, is the first in the wall.
	nearRow(t, "the ray to the left", seen[rayWidth*slices.Index(rayDegrees[:], 90):], 0.75*0.75, 0)
	nearRow(t, "the ray to the right", seen[rayWidth*slices.Index(rayDegrees[:], -90):], 0, 0)
}

func TestTheSamplerSeesANeighbourInTheWalkersFrame(t *testing.T) {
	// The walker goes north at 2 m/s, a pace of 1.6. The other is 4 m ahead and 3 m to the left,
	// and comes south. Their latest step is at 2 m/s, their last three at 1 m/s, and all seven at 5/7 m/s.
	other := walking(vec{X: -3, Y: 4.6}, north.Scale(-0.5))
	other.Past[7] = vec{X: -3, Y: 4}
	_, row := samplerRows(together(walking(vec{}, north.Scale(2)), other))
	closing := func(speed float64) float64 { return -2 * speed / 1.6 / math.Sqrt(2*speed/1.6+0.2) }
	const usual = 2 + 5.0/7
	nearRow(t, "the offsets", row[farOffsetAt:], 4*3.0/8, 3*3.0/8, 4*2/25.5, 3*2/25.5)
	nearRow(t, "the velocities", row[theirVelocityAt:], -2/1.6, 0, closing(4), 0, closing(3), 0, closing(usual), 0)
	nearRow(t, "the change of velocity", row[theirChangeAt:], -2.5/math.Sqrt(2.6), 0)
	nearRow(t, "passing 3 m apart in 1 s, from 5 m", row[closestAt:], 0, 3*2/9.5, 1.0/5, 5.0/4)

	companion := walking(vec{X: 1}, north.Scale(1.25))
	companion.Past = companion.Past[5:]
	_, row = samplerRows(together(walking(vec{}, north), companion))
	nearRow(t, "a new companion, 1 m off and 0.25 m/s faster", row[companionAt:], 3/1.5/2, 3.0/4)
}

func TestTheCollisionNetworkSeesHowNearAPairWillCome(t *testing.T) {
	m, _ := lively()
	// The other is 1 m ahead and 1 m to the left, and crosses to the right. They meet in 1 s.
	c := newCrowd(m.config, 2)
	c.frames[0] = frameOf(walking(vec{X: 5, Y: 5}, north).Past)
	c.frames[1] = frameOf(walking(vec{X: 4, Y: 6}, east).Past)
	matrix := func(rows int, values ...float32) nn.Matrix {
		return nn.Matrix{Rows: rows, Cols: len(values) / rows, Stride: len(values) / rows, Data: values}
	}
	row := make([]float32, pairFeatures)
	describePairs{c}.Forward(matrix(1, row...), []nn.Matrix{matrix(2, 0, 0, 1, 0, 0, 0, 1, 0), matrix(1, 0, 1)})
	nearRow(t, "the offset and the velocities", row, -1, -1, 1, 1, 1, 0)
	nearRow(t, "the nearness", row[pairNearnessAt:], 1/2.25, 1/1.53, 1/0.97, 1/0.43, 4, 1/0.75)
}

func TestTheForceNetworksAreShownEachEarlierStateAndEachLegOfTheRoute(t *testing.T) {
	m, _ := withRoutes(0, 0)
	rollout := testkit.Must(m.guessTask()(1, nn.Span{}))
	testkit.Check(t, rollout.fill(corpusOf(nil, veering(vec{}, north, 0)), false, rand.New(rand.NewPCG(1, 1))))
	for i, state := range rollout.batcher.(*sceneBatch).history {
		nearRow(t, "an earlier state", state.Matrix().Row(0), 0.4*float64(i-6), 0, 1, 0)
	}

	c := Config{Step: 0.5, Horizon: 3, Waypoints: 2}
	legs := make([]float32, 4)
	c.putGoals(legs, data.Path{{X: 1}, {X: 1, Y: 2}, {X: 1, Y: 3}})
	nearRow(t, "legs of one step and of two", legs, 2, 0, 0, 3)
}
