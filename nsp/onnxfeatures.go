package nsp

import "github.com/footfall/footfall/internal/onnx"

// The constants here are those of features.go, in the same order. A test holds the two together.

// viewTensors is view, for everyone at once.
type viewTensors struct {
	past  symbol // [people, observed, 2], in each one's frame
	drift symbol // [people, 1, 2]
	pace  symbol // [people, 1, 1]
}

// meanVelocity is over the last steps of pasts that end at the origin.
func (e exporter) meanVelocity(past symbol, steps int) symbol {
	c := e.model.config
	steps = min(steps, c.Observed-1)
	return past.At(1, c.Observed-1-steps).Times(-1 / (float64(steps) * c.Step))
}

// seenVelocity is meanVelocity along the ground's axes, over no more steps than each person has been seen for.
func (e exporter) seenVelocity(w crowdTensors, most int) symbol {
	c := e.model.config
	steps := w.count.Plus(-1).AtMost(float64(most))
	from := oneHot(steps.Times(-1).Plus(float64(c.Observed-1)), e.times()) // [people, 1, observed]
	return from.MatMul(w.past).Div(steps.AtLeast(1).Times(-c.Step))
}

func (e exporter) look(w crowdTensors) (v viewTensors) {
	v.past = turnIn(w.past, w.ahead)
	v.drift = e.meanVelocity(v.past, 2)
	v.pace = length(e.meanVelocity(v.past, 3)).Times(0.6).Plus(0.4)
	return v
}

func compressed(v symbol, knee float64) symbol { return v.Div(length(v).Plus(knee).Sqrt()) }

func limited(v symbol, most float64) symbol { return v.Div(length(v).Times(1 / most).AtLeast(1)) }

// describeSelf returns [people, own features], for no map.
func (e exporter) describeSelf(w crowdTensors, v viewTensors) symbol {
	c := e.model.config
	var (
		parts    []symbol
		previous symbol
	)
	for i := 1; i < c.Observed; i++ {
		velocity := v.past.At(1, i).Sub(v.past.At(1, i-1)).Times(1 / c.Step)
		parts = append(parts, limited(velocity.Sub(v.drift).Times(3).Div(v.pace), 12))
		if i > 1 {
			parts = append(parts, compressed(velocity.Sub(previous).Times(4).Div(v.pace), 0.02))
		}
		previous = velocity
	}
	noMap := v.pace.Mul(e.List(make([]float64, mapFeatures)...))
	parts = append(parts,
		v.drift.At(-1, 0).Div(v.pace),
		v.pace.Log().Times(2),
		w.count.Times(-2/float64(c.Observed)).Plus(2),
		length(v.drift).Times(-10).Exp(),
		noMap)
	return onnx.Concat(-1, parts...).DropAxis(1)
}

// nearest returns the indices of each person's neighbours, and 1 for each that is a real one. Both are [people, contextNeighbours].
func (e exporter) nearest(w crowdTensors) (indices, used symbol) {
	const far = 1e6 // m
	others := w.origin.DropAxis(1).NewAxis(0)
	distances := length(others.Sub(w.origin)).DropAxis(2) // [people, people]
	absent := w.present.Reshape().Times(-1).Plus(1)
	distances = distances.Add(distances.IdentityLike().Add(absent).Times(far))
	padding := w.present.Reshape(1).Mul(e.List(make([]float64, contextNeighbours)...)).Plus(far) // for a crowd of fewer

	distances, indices = onnx.Concat(1, distances, padding).Least(contextNeighbours)
	used = distances.Above(contextRadius).AsFloat().Times(-1).Plus(1)
	return indices.AsFloat().Mul(used).AsIndex(), used
}

// describeNeighbours returns [people, contextNeighbours, neighbourFeatures], and which rows are used.
func (e exporter) describeNeighbours(w crowdTensors, v viewTensors) (features, used symbol) {
	const foresight = 5 // s
	observed := e.model.config.Observed
	indices, used := e.nearest(w)
	theirs := func(own symbol) symbol { return own.DropAxis(1).Rows(indices) }
	velocity := func(steps int) symbol { return turnIn(theirs(e.seenVelocity(w, steps)), w.ahead) }
	offset := turnIn(theirs(w.origin).Sub(w.origin), w.ahead).Mul(used.NewAxis(2))
	distance := length(offset)
	squared := dot(offset, offset)
	latest := velocity(1)
	recent := velocity(3)
	closing := latest.Sub(v.drift)
	apart := velocity(observed - 1).Sub(e.meanVelocity(v.past, observed))

	along := closing.Times(foresight)
	when := dot(offset, along).Times(-1).Div(dot(along, along).Plus(1e-18)).AtLeast(0).AtMost(1)
	closest := offset.Add(along.Mul(when))
	companion := e.Number(3).Div(squared.Times(0.5).Plus(1)).Div(dot(apart, apart).Times(16).Plus(1))
	return onnx.Concat(-1,
		offset.Div(distance.Times(1.0/3).Plus(1)),
		offset.Times(2).Div(squared.Plus(0.5)),
		limited(latest.Div(v.pace), 6),
		compressed(closing.Times(2).Div(v.pace), 0.2),
		compressed(recent.Sub(v.drift).Times(2).Div(v.pace), 0.2),
		compressed(apart.Times(2).Div(v.pace), 0.2),
		compressed(latest.Sub(recent).Times(4).Div(v.pace), 0.1),
		closest.Times(2).Div(dot(closest, closest).Plus(0.5)),
		when,
		distance.Times(0.25),
		companion,
		theirs(w.count).AtMost(4).Times(0.25),
	), used
}
