package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// This file says what the goal sampler sees: one row for the walker and the map, and one for each neighbour.
// onnxfeatures.go computes the same in ONNX, from the same constants.
//
// Every column and constant here is part of the checkpoint format, so a change needs a new version.
//
// Three kinds of constant bring a feature to a size that suits a network. A gain multiplies it, a limit caps its
// length, and a knee is the length beyond which it grows more slowly.

// view is one person's surroundings, as the goal sampler is shown them.
type view struct {
	frame
	step float64   // s between points
	zoom float64   // scales all lengths; it is 1, except to augment training data
	past data.Path // Config.Observed points in the frame, zoomed
	seen int       // how many of them are real, and not continued backwards
	// Routes are predicted as changes to drift, the present velocity, in units of pace. Both are m/s.
	drift vec
	pace  float64
}

const (
	driftSteps  = 2 // the drift is the mean velocity over this many steps
	recentSteps = 3 // likewise for a recent velocity, which is steadier

	// The pace grows with the recent speed, so that slow and fast walkers look alike in units of it.
	standingPace = 0.4 // m/s; it keeps that unit from vanishing for someone who stands
	paceSlope    = 0.6 // m/s of pace for each m/s of speed
)

// look sets the view to a past in its frame.
func (v *view) look(past data.Path) {
	v.seen = min(len(past), len(v.past))
	v.localPast(v.past, past)
	for i := range v.past {
		v.past[i] = v.past[i].Scale(v.zoom)
	}

	v.drift = v.past.MeanVelocity(driftSteps, v.step)
	v.pace = standingPace + paceSlope*v.past.MeanVelocity(recentSteps, v.step).Len()
}

// compress shrinks vectors that are longer than the knee to about the square root
// of their length, so that both millimetres and metres register.
func compress(v vec, knee float64) vec { return v.Scale(1 / math.Sqrt(v.Len()+knee)) }

// A walker's own row has three parts: the steps, a summary, and the map. Each observed step, oldest first, has its
// velocity less the drift and then, unless it is the first, its change of velocity. Both are in units of pace.
const (
	ownVelocityGain  = 3.0
	ownVelocityLimit = 12.0 // after the gain
	ownChangeGain    = 4.0
	ownChangeKnee    = 0.02 // after the gain
)

// The columns of the summary.
const (
	forwardDriftAt  = 0 // the drift along the heading, in units of pace
	logPaceAt       = 1 // the logarithm of the pace
	unseenAt        = 2 // the share of the past that is not real
	stillnessAt     = 3 // 1 for someone who stands, falling towards 0 with speed
	summaryFeatures = 4
)

const (
	logPaceGain   = 2.0
	unseenGain    = 2.0
	stillnessFade = 10.0 // s/m; the stillness falls by a factor of e for each 0.1 m/s
)

// ownFeatures is the width of a walker's own row.
func (c *Config) ownFeatures() int {
	velocities := c.Observed - 1
	changes := c.Observed - 2
	return 2*(velocities+changes) + summaryFeatures + mapFeatures
}

// describeSelf fills the walker's own row. The map may be nil.
func (v *view) describeSelf(row []float32, m *data.Map) {
	at := 0
	for i := 1; i < len(v.past); i++ {
		velocity := v.past.Velocity(i, v.step)
		put(row, at, velocity.Sub(v.drift).Scale(ownVelocityGain/v.pace).Limit(ownVelocityLimit))
		at += 2

		if i > 1 {
			change := velocity.Sub(v.past.Velocity(i-1, v.step))
			put(row, at, compress(change.Scale(ownChangeGain/v.pace), ownChangeKnee))
			at += 2
		}
	}

	summary := row[at:][:summaryFeatures]
	summary[forwardDriftAt] = float32(v.drift.X / v.pace)
	summary[logPaceAt] = float32(logPaceGain * math.Log(v.pace))
	summary[unseenAt] = float32(unseenGain - unseenGain*float64(v.seen)/float64(len(v.past)))
	summary[stillnessAt] = float32(math.Exp(-stillnessFade * v.drift.Len()))

	v.describeMap(row[at+summaryFeatures:], m)
}

// The map is seen along rays from the walker, each of which is probed at even spaces.
const (
	rayLength = 8.0 // m
	rayProbes = 16
)

var (
	// rayDegrees are the rays' angles to the left of the heading. They lie closest together straight ahead.
	rayDegrees = [...]float64{0, 10, -10, 22, -22, 38, -38, 60, -60, 90, -90, 130, -130, 180}
	// rays are their unit vectors, in the walker's frame.
	rays = func() (directions [len(rayDegrees)]vec) {
		for i, degrees := range rayDegrees {
			directions[i] = data.Heading(degrees * math.Pi / 180)
		}
		return directions
	}()
)

// The map's part of the row has these columns for each ray in turn, and then one flag.
const (
	rayObstacleAt = 0 // the squared nearness of the first obstacle: 1 at the first probe, and 0 if there is none
	rayWeakAt     = 1 // the same for the first weak obstacle, such as a lawn, that lies before it
	rayWidth      = 2

	hasMapAt    = rayWidth * len(rayDegrees) // 1 if there is a map, which tells open ground from unknown ground
	mapFeatures = hasMapAt + 1
)

// describeMap gives, for each ray, how near the first obstacle and the first weak obstacle are.
func (v *view) describeMap(row []float32, m *data.Map) {
	clear(row)
	if m == nil {
		return
	}
	row[hasMapAt] = 1

	const margin = 1e-6                       // of a spacing, so that a probe on the very edge is not skipped
	spacing := rayLength / rayProbes / v.zoom // m
	// openProbes is how many of the next probes lie on ground that is known to be open for so many metres.
	openProbes := func(metres float64) int { return int(min(max(metres/spacing-margin, 0), rayProbes)) }

	first := openProbes(m.OpenAround(v.origin))
	for i, ray := range rays {
		stride := v.turnOut(ray).Scale(spacing)
		for probe := first; probe < rayProbes; probe++ {
			point := v.origin.Add(stride.Scale(float64(probe + 1)))
			if open := m.OpenAround(point); open > 0 {
				probe += openProbes(open)
				continue
			}

			ground := m.At(point)
			nearness := 1 - float32(probe)/rayProbes
			if ground == data.Obstacle {
				row[rayWidth*i+rayObstacleAt] = nearness * nearness
				break
			}
			if ground == data.Weak && row[rayWidth*i+rayWeakAt] == 0 {
				row[rayWidth*i+rayWeakAt] = nearness * nearness
			}
		}
	}
}

// The goal sampler sees this many of the nearest people within this radius, in any direction.
const (
	contextNeighbours = 12
	contextRadius     = 8.0 // m
)

// The columns of a neighbour's row. Velocities are in units of the walker's pace.
const (
	// These are vectors, in the walker's frame.
	farOffsetAt     = 0  // where the neighbour is, shortened with distance
	nearOffsetAt    = 2  // the same, inverted so that the nearest people stand out
	theirVelocityAt = 4  // the velocity of their latest step
	latestClosingAt = 6  // that velocity less the walker's drift
	recentClosingAt = 8  // their recent velocity less the walker's drift
	usualClosingAt  = 10 // their velocity over the whole past, less the walker's
	theirChangeAt   = 12 // their latest velocity less their recent one
	closestAt       = 14 // where they will be when closest, if both carry on; inverted like nearOffsetAt

	// These are single numbers.
	closestTimeAt = 16 // when that will be, as a share of the foresight
	distanceAt    = 17 // how far away they are
	companionAt   = 18 // high for someone who is near and has kept step with the walker
	establishedAt = 19 // low for a newcomer, whose velocities say little

	neighbourFeatures = 20
)

const (
	farOffsetKnee = 3.0 // m; the far offset is half the true one here, and never longer than this
	// An inverted offset is nearGain·offset / (nearCore + distance²), which is longest at about 0.7 m.
	nearGain = 2.0
	nearCore = 0.5 // m²

	theirVelocityLimit = 6.0 // paces
	closingGain        = 2.0
	closingKnee        = 0.2 // after the gain
	theirChangeGain    = 4.0
	theirChangeKnee    = 0.1 // after the gain

	foresight    = 5.0 // s within which the closest approach is sought
	distanceUnit = 4.0 // m

	// The score of a companion falls from its peak with distance, and with the difference in usual velocity.
	companionPeak       = 3.0
	companionRange      = 2.0  // m²; the score is halved at this squared distance
	companionStrictness = 16.0 // s²/m²; it is halved by a difference of 0.25 m/s

	establishedPoints = 4 // someone with this many points in their past is no longer a newcomer
)

// describeNeighbour fills the row of a neighbour, whose past is in the world's coordinates.
func (v *view) describeNeighbour(row []float32, past data.Path) {
	row = row[:neighbourFeatures]

	offset := v.local(past.Last()).Scale(v.zoom)
	distance := offset.Len()
	put(row, farOffsetAt, offset.Scale(1/(1+distance/farOffsetKnee)))
	put(row, nearOffsetAt, offset.Scale(nearGain/(nearCore+distance*distance)))
	row[distanceAt] = float32(distance / distanceUnit)

	velocity := func(steps int) vec { return v.turnIn(past.MeanVelocity(steps, v.step)).Scale(v.zoom) }
	latest := velocity(1)
	recent := velocity(recentSteps)
	usual := velocity(len(v.past) - 1)
	put(row, theirVelocityAt, latest.Scale(1/v.pace).Limit(theirVelocityLimit))
	put(row, theirChangeAt, compress(latest.Sub(recent).Scale(theirChangeGain/v.pace), theirChangeKnee))

	latestClosing := latest.Sub(v.drift)
	recentClosing := recent.Sub(v.drift)
	usualClosing := usual.Sub(v.past.MeanVelocity(len(v.past), v.step))
	put(row, latestClosingAt, compress(latestClosing.Scale(closingGain/v.pace), closingKnee))
	put(row, recentClosingAt, compress(recentClosing.Scale(closingGain/v.pace), closingKnee))
	put(row, usualClosingAt, compress(usualClosing.Scale(closingGain/v.pace), closingKnee))

	closest, when := sfm.Closest(offset, offset.Add(latestClosing.Scale(foresight)))
	put(row, closestAt, closest.Scale(nearGain/(nearCore+closest.Dot(closest))))
	row[closestTimeAt] = float32(when)

	nearby := companionPeak / (1 + distance*distance/companionRange)
	row[companionAt] = float32(nearby / (1 + companionStrictness*usualClosing.Dot(usualClosing)))
	row[establishedAt] = float32(float64(min(len(past), establishedPoints)) / establishedPoints)
}
