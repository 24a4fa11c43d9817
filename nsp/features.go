package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// What the sampler sees is part of the checkpoint format: a change here needs a new version.
const (
	contextRadius     = 8.0 // m
	contextNeighbours = 12
	neighbourFeatures = 20
	rayLength         = 8.0 // m
	rayProbes         = 16
	mapFeatures       = 2*len(rayDegrees) + 1
)

var (
	rayDegrees = [...]float64{0, 10, -10, 22, -22, 38, -38, 60, -60, 90, -90, 130, -130, 180}
	rays       = func() (directions [len(rayDegrees)]vec) {
		for i, degrees := range rayDegrees {
			directions[i] = data.Heading(degrees * math.Pi / 180)
		}
		return directions
	}()
)

func (c *Config) ownFeatures() int { return 4*c.Observed - 2 + mapFeatures }

// view is one person's surroundings, as the sampler is shown them.
type view struct {
	frame
	step float64
	zoom float64   // 1, except to augment training data
	past data.Path // Observed points in the frame, zoomed
	seen int       // how many of them are real
	// Routes are predicted as changes to drift, the present velocity, in units of pace. Both are m/s.
	drift vec
	pace  float64
}

// look sets the view to a past in its frame.
func (v *view) look(past data.Path) {
	v.seen = min(len(past), len(v.past))
	v.localPast(v.past, past)
	for i := range v.past {
		v.past[i] = v.past[i].Scale(v.zoom)
	}
	v.drift = v.past.MeanVelocity(2, v.step)
	v.pace = 0.4 + 0.6*v.past.MeanVelocity(3, v.step).Len()
}

// compress shrinks long vectors to their square root, so that both millimetres and metres register.
func compress(v vec, knee float64) vec { return v.Scale(1 / math.Sqrt(v.Len()+knee)) }

func (v *view) describeSelf(row []float32, m *data.Map) {
	at := 0
	for i := 1; i < len(v.past); i++ {
		velocity := v.past.Velocity(i, v.step)
		put(row, at, velocity.Sub(v.drift).Scale(3/v.pace).Limit(12))
		if at += 2; i > 1 {
			put(row, at, compress(velocity.Sub(v.past.Velocity(i-1, v.step)).Scale(4/v.pace), 0.02))
			at += 2
		}
	}
	put(row, at, vec{X: v.drift.X / v.pace, Y: 2 * math.Log(v.pace)})
	put(row, at+2, vec{X: 2 - 2*float64(v.seen)/float64(len(v.past)), Y: math.Exp(-10 * v.drift.Len())})
	v.describeMap(row[at+4:], m)
}

// describeMap gives, for each ray, how near the first obstacle and the first weak obstacle are.
func (v *view) describeMap(row []float32, m *data.Map) {
	clear(row)
	if m == nil {
		return
	}
	row[mapFeatures-1] = 1
	spacing := rayLength / rayProbes / v.zoom
	// openProbes is how many of the next probes lie on ground that is known to be open.
	openProbes := func(metres float64) int { return int(min(max(metres/spacing-1e-6, 0), rayProbes)) }
	first := openProbes(m.OpenAround(v.origin))
	for i, ray := range rays {
		stride := v.turnOut(ray).Scale(spacing)
		for probe := first; probe < rayProbes; probe++ {
			at := v.origin.Add(stride.Scale(float64(probe + 1)))
			if open := m.OpenAround(at); open > 0 {
				probe += openProbes(open)
				continue
			}
			ground := m.At(at)
			nearness := 1 - float32(probe)/rayProbes
			if ground == data.Obstacle {
				row[2*i] = nearness * nearness
				break
			}
			if ground == data.Weak && row[2*i+1] == 0 {
				row[2*i+1] = nearness * nearness
			}
		}
	}
}

func (v *view) describeNeighbour(row []float32, past data.Path) {
	velocity := func(steps int) vec { return v.turnIn(past.MeanVelocity(steps, v.step)).Scale(v.zoom) }
	offset, latest, recent, usual := v.local(past.Last()).Scale(v.zoom), velocity(1), velocity(3), velocity(len(v.past)-1)
	distance, closing := offset.Len(), latest.Sub(v.drift)
	apart := usual.Sub(v.past.MeanVelocity(len(v.past), v.step))
	const foresight = 5 // s
	nearest, when := sfm.Closest(offset, offset.Add(closing.Scale(foresight)))
	for i, feature := range [neighbourFeatures / 2]vec{
		offset.Scale(1 / (1 + distance/3)),
		offset.Scale(2 / (0.5 + distance*distance)),
		latest.Scale(1 / v.pace).Limit(6),
		compress(closing.Scale(2/v.pace), 0.2),
		compress(recent.Sub(v.drift).Scale(2/v.pace), 0.2),
		compress(apart.Scale(2/v.pace), 0.2),
		compress(latest.Sub(recent).Scale(4/v.pace), 0.1),
		nearest.Scale(2 / (0.5 + nearest.Dot(nearest))),
		{X: when, Y: distance / 4},
		{X: 3 / (1 + distance*distance/2) / (1 + 16*apart.Dot(apart)), Y: float64(min(len(past), 4)) / 4}, // a companion; a newcomer
	} {
		put(row, 2*i, feature)
	}
}
