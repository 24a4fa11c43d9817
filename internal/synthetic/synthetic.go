package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

type vec = data.Vec

// Each generator takes its own stream of random numbers from a seed.
const (
	crowdStream  = 0
	sceneStream  = 1
	cornerStream = 2
)

// normal draws a vector whose coordinates each have the standard deviation sigma.
func normal(rng *rand.Rand, sigma float64) vec {
	return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(sigma)
}

// The layout of the square, in m from one of its corners.
var (
	farCorner = vec{X: 24, Y: 16}
	// gates are where people come and go.
	gates = []vec{{X: 0, Y: 5}, {X: 0, Y: 12}, {X: 24, Y: 4}, {X: 24, Y: 11}, {X: 8, Y: 16}, {X: 16, Y: 0}}
)

// Square is the map: 24 by 16 m, with a fountain and a kiosk.
func Square() *data.Map {
	// All lengths are in m.
	const (
		border         = 1 // of open ground around the square
		fountainRadius = 1.7
		kioskHalfWidth = 1.5
		kioskHalfDepth = 1
	)
	fountain := vec{X: 9, Y: 8}
	kiosk := vec{X: 17, Y: 8.5}
	groundAt := func(p vec) data.Ground {
		inFountain := p.Dist(fountain) < fountainRadius
		inKiosk := math.Abs(p.X-kiosk.X) < kioskHalfWidth && math.Abs(p.Y-kiosk.Y) < kioskHalfDepth
		if inFountain || inKiosk {
			return data.Obstacle
		}
		return data.Walkable
	}

	low := vec{X: -border, Y: -border}
	high := farCorner.Add(vec{X: border, Y: border})
	m, _ := data.NewMap(low, high, groundAt) // the size is fixed and valid
	return m
}

// walker is someone on the square.
type walker struct {
	id     string
	route  *sfm.Route // shared by their party
	offset vec        // m from the party's leader, who has none
	speed  float64    // preferred, m/s
}

// simulation is one call of Crowd.
type simulation struct {
	rng     *rand.Rand
	routes  []sfm.Route // to each gate
	crowd   sfm.Crowd
	walkers []walker // one for each of the crowd's particles
	entered int      // people so far, which numbers their IDs
	rows    []data.Row
}

// Crowd simulates people who cross the square alone or in parties, and sometimes
// change their minds. Frame numbers run at 25 a second, with a row every 10.
func Crowd(name string, seconds float64, seed uint64) *data.Table {
	const (
		framesPerSecond = 25
		framesPerStep   = 10
		arrivalChance   = 0.3  // at each step, that a party comes if the gates drawn for it are far enough apart
		shortestWalk    = 12   // m between those gates
		wander          = 0.08 // m/s, the noise of the forces
	)
	forces := sfm.DefaultHelbing()
	forces.Noise = wander
	s := simulation{rng: rand.New(rand.NewPCG(seed, crowdStream)), crowd: sfm.Crowd{Map: Square()}}
	navigator := sfm.NewNavigator(s.crowd.Map)
	for _, gate := range gates {
		s.routes = append(s.routes, navigator.To(gate))
	}

	for step := 0; float64(step)*data.StandardStep < seconds; step++ {
		from := s.rng.IntN(len(gates))
		to := s.rng.IntN(len(gates))
		if step == 0 || s.rng.Float64() < arrivalChance && gates[from].Dist(gates[to]) > shortestWalk {
			s.addParty(gates[from], s.routes[to])
		}
		s.recordAndSteer(framesPerStep * step)
		forces.Step(&s.crowd, data.StandardStep, s.rng)
	}

	table, _ := data.NewTable(name, framesPerSecond, s.rows) // the first step always has a row, and no row repeats
	table.Map = s.crowd.Map
	return table
}

// addParty brings one to three people in at a gate, side by side and already under way.
func (s *simulation) addParty(gate vec, route sfm.Route) {
	const (
		slowest    = 0.9  // m/s
		speedRange = 0.7  // m/s above that, within which speeds are drawn evenly
		gateSpread = 0.8  // m, the standard deviation of a start around its gate
		abreast    = 0.75 // m between companions
	)
	sizes := []int{1, 1, 1, 2, 2, 3} // each entry is equally likely
	sides := []float64{0, 1, -1}     // the leader, then someone to their left, then someone to their right

	speed := slowest + speedRange*s.rng.Float64()
	start := gate.Add(normal(s.rng, gateSpread))
	heading := route.Heading(start)
	size := sizes[s.rng.IntN(len(sizes))]
	for _, side := range sides[:size] {
		s.entered++
		offset := heading.Left().Scale(abreast * side)
		state := sfm.State{Position: start.Add(offset), Velocity: heading.Scale(speed)}
		s.walkers = append(s.walkers, walker{id: strconv.Itoa(s.entered), route: &route, offset: offset, speed: speed})
		s.crowd.Particles = append(s.crowd.Particles, sfm.NewParticle(state, vec{}))
	}
}

// recordAndSteer writes everyone's row for a frame, sets their desired velocities, and removes those who have arrived.
func (s *simulation) recordAndSteer(frame int) {
	const (
		sensorNoise  = 0.01  // m, on each coordinate
		changeOfMind = 0.012 // the chance at each step that a leader draws the party's gate again
		arrival      = 1.5   // m from their gate within which someone leaves
	)
	for i := len(s.walkers) - 1; i >= 0; i-- { // backwards, so that removing someone skips nobody
		w := s.walkers[i]
		p := &s.crowd.Particles[i]
		measured := p.Position.Add(normal(s.rng, sensorNoise))
		s.rows = append(s.rows, data.Row{Time: float64(frame), ID: w.id, Position: measured})

		leads := w.offset == (vec{})
		if leads && s.rng.Float64() < changeOfMind {
			*w.route = s.routes[s.rng.IntN(len(s.routes))]
		}
		// Companions take their heading from halfway to their leader's place, so that a party's headings are alike.
		p.Desired = w.route.Heading(p.Position.Sub(w.offset.Scale(0.5))).Scale(w.speed)

		if p.Position.Dist(w.route.Goal) < arrival {
			s.walkers = slices.Delete(s.walkers, i, i+1)
			s.crowd.Particles = slices.Delete(s.crowd.Particles, i, i+1)
		}
	}
}

// Split returns three separately simulated crowds; training gets the given seconds and the others a quarter each.
func Split(seconds float64, seed uint64) data.Split {
	const parts = 3 // each has its own seed, which no part of another split shares
	recording := func(name string, seconds float64, part uint64) []*data.Recording {
		r, _ := Crowd(name, seconds, parts*seed+part).Resample(data.StandardStep) // the step is valid
		return []*data.Recording{r}
	}
	return data.Split{
		Train:      recording("simulated-train", seconds, 0),
		Validation: recording("simulated-validation", seconds/4, 1),
		Test:       recording("simulated-test", seconds/4, 2),
	}
}
