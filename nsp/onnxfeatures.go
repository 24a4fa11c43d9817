package nsp

import "github.com/footfall/footfall/internal/onnx"

// This file is features.go in ONNX, which explains the features and holds their constants. Here the order in which
// they are joined gives their columns. A test holds the two together.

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
	start := past.At(timeAxis, c.Observed-1-steps)
	return start.Times(-1 / (float64(steps) * c.Step))
}

// seenVelocity is meanVelocity along the ground's axes, over no more steps than each person has been seen for.
func (e exporter) seenVelocity(everyone crowdTensors, mostSteps int) symbol {
	c := e.model.config
	steps := everyone.count.Plus(-1).AtMost(float64(mostSteps))
	startTime := steps.Times(-1).Plus(float64(c.Observed - 1))
	start := oneHot(startTime, e.times()).MatMul(everyone.past) // [people, 1, 2]
	return start.Div(steps.AtLeast(1).Times(-c.Step))
}

// look is view.look.
func (e exporter) look(everyone crowdTensors) viewTensors {
	past := turnIn(everyone.past, everyone.ahead)
	return viewTensors{
		past:  past,
		drift: e.meanVelocity(past, driftSteps),
		pace:  length(e.meanVelocity(past, recentSteps)).Times(paceSlope).Plus(standingPace),
	}
}

// inPaces returns a velocity in units of pace, times a gain.
func (v viewTensors) inPaces(velocity symbol, gain float64) symbol {
	return velocity.Times(gain).Div(v.pace)
}

// compressed is compress.
func compressed(v symbol, knee float64) symbol { return v.Div(length(v).Plus(knee).Sqrt()) }

// limited shortens the vectors that are longer than most.
func limited(v symbol, most float64) symbol { return v.Div(length(v).Times(1 / most).AtLeast(1)) }

// describeSelf returns [people, own features], for no map.
func (e exporter) describeSelf(everyone crowdTensors, v viewTensors) symbol {
	c := e.model.config
	var (
		parts    []symbol
		previous symbol
	)
	for i := 1; i < c.Observed; i++ {
		velocity := v.past.At(timeAxis, i).Sub(v.past.At(timeAxis, i-1)).Times(1 / c.Step)
		parts = append(parts, limited(v.inPaces(velocity.Sub(v.drift), ownVelocityGain), ownVelocityLimit))
		if i > 1 {
			parts = append(parts, compressed(v.inPaces(velocity.Sub(previous), ownChangeGain), ownChangeKnee))
		}
		previous = velocity
	}

	noMap := v.pace.Mul(e.zeros(mapFeatures)) // the product gives each person a row of them
	forwardDrift := xOf(v.drift).Div(v.pace)
	logPace := v.pace.Log().Times(logPaceGain)
	unseen := everyone.count.Times(-unseenGain / float64(c.Observed)).Plus(unseenGain)
	stillness := length(v.drift).Times(-stillnessFade).Exp()

	parts = append(parts, forwardDrift, logPace, unseen, stillness, noMap)
	return onnx.Concat(lastAxis, parts...).DropAxis(timeAxis)
}

// nearest returns the indices of each person's neighbours, and 1 for each that is a real one.
// Both are [people, contextNeighbours].
func (e exporter) nearest(everyone crowdTensors) (indices, used symbol) {
	const far = 1e6 // m, which puts someone out of sight

	others := everyone.origin.DropAxis(timeAxis).NewAxis(peopleAxis) // [1, people, 2]
	distances := length(others.Sub(everyone.origin)).DropAxis(2)     // [people, people]

	// Nobody is their own neighbour, and someone who is absent is nobody's.
	absent := not(everyone.present.Reshape())
	distances = distances.Add(distances.IdentityLike().Add(absent).Times(far))

	// The padding leaves enough to choose from in a small crowd.
	padding := everyone.present.Reshape(1).Mul(e.zeros(contextNeighbours)).Plus(far)
	distances, indices = onnx.Concat(1, distances, padding).Least(contextNeighbours)

	// An unused index may point into the padding, so it becomes 0.
	used = not(distances.Above(contextRadius).AsFloat())
	return indices.AsFloat().Mul(used).AsIndex(), used
}

// describeNeighbours returns [people, contextNeighbours, neighbourFeatures], and which rows are used.
func (e exporter) describeNeighbours(everyone crowdTensors, v viewTensors) (features, used symbol) {
	observed := e.model.config.Observed
	indices, used := e.nearest(everyone)
	// theirs takes a value of each person to that of each of their neighbours.
	theirs := func(own symbol) symbol { return own.DropAxis(timeAxis).Rows(indices) }
	velocity := func(steps int) symbol { return turnIn(theirs(e.seenVelocity(everyone, steps)), everyone.ahead) }

	offset := turnIn(theirs(everyone.origin).Sub(everyone.origin), everyone.ahead).Mul(used.NewAxis(2))
	distance := length(offset)
	squared := dot(offset, offset)

	latest := velocity(1)
	recent := velocity(recentSteps)
	latestClosing := latest.Sub(v.drift)
	usualClosing := velocity(observed - 1).Sub(e.meanVelocity(v.past, observed))

	closest, when := closestApproach(offset, latestClosing.Times(foresight))

	nearby := e.Number(companionPeak).Div(squared.Times(1 / companionRange).Plus(1))
	companion := nearby.Div(dot(usualClosing, usualClosing).Times(companionStrictness).Plus(1))

	return onnx.Concat(lastAxis,
		offset.Div(distance.Times(1/farOffsetKnee).Plus(1)),                         // farOffsetAt
		offset.Times(nearGain).Div(squared.Plus(nearCore)),                          // nearOffsetAt
		limited(latest.Div(v.pace), theirVelocityLimit),                             // theirVelocityAt
		compressed(v.inPaces(latestClosing, closingGain), closingKnee),              // latestClosingAt
		compressed(v.inPaces(recent.Sub(v.drift), closingGain), closingKnee),        // recentClosingAt
		compressed(v.inPaces(usualClosing, closingGain), closingKnee),               // usualClosingAt
		compressed(v.inPaces(latest.Sub(recent), theirChangeGain), theirChangeKnee), // theirChangeAt
		closest.Times(nearGain).Div(dot(closest, closest).Plus(nearCore)),           // closestAt
		when,                           // closestTimeAt
		distance.Times(1/distanceUnit), // distanceAt
		companion,                      // companionAt
		theirs(everyone.count).AtMost(establishedPoints).Times(1.0/establishedPoints), // establishedAt
	), used
}

// closestApproach is sfm.Closest. It returns the shortest that an offset gets while
// it moves by shift, and the share of that move at which it does.
func closestApproach(offset, shift symbol) (closest, share symbol) {
	const tiny = 1e-18 // m², which avoids 0/0 for two people with one velocity
	share = dot(offset, shift).Times(-1).Div(dot(shift, shift).Plus(tiny)).AtLeast(0).AtMost(1)
	return offset.Add(shift.Mul(share)), share
}
