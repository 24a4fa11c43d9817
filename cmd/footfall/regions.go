package main

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
)

// warnIfUncalibrated speaks up when regions are asked for that the checkpoint knows nothing of.
func (s *settings) warnIfUncalibrated(c chosen) {
	if s.coverage != 0 && !models.Calibrated(c.from.Checkpoint, s.step) {
		warn(s.cmd, c.from.Name+" has no calibration at this step, so the regions start from a rough guess; "+
			"`footfall train site --init` adds one")
	}
}

// withRegions adds the regions of --coverage to a predictor.
func (s *settings) withRegions(p eval.Predictor, c chosen) (eval.RegionPredictor, error) {
	withRegions, err := models.WithRegions(p, c.from.Checkpoint, s.step, s.coverage)
	return withRegions, c.from.Blame(err)
}

// inFileUnit returns a region in a table's own coordinates.
// Under a homography, that is the ellipse that matches it near its centre.
func inFileUnit(r data.Region, tracks *data.Table) data.Region {
	const (
		probe        = 1e-3 // of an axis: so short a step that a homography is linear along it
		squareEnough = 1e-4 // twice the cosine of the angle between two axes that count as perpendicular
	)
	centre := tracks.ToFileUnit(r.Centre)
	image := func(axis data.Vec) data.Vec {
		nearCentre := tracks.ToFileUnit(r.At(axis.Scale(probe)))
		return nearCentre.Sub(centre).Scale(1 / probe)
	}
	first := image(data.Vec{X: 1})
	second := image(data.Vec{Y: 1})

	// The images of the axes may be skewed. Turn them within the ellipse, by less than 45°, until they are not.
	var turn float64
	if skew := 2 * first.Dot(second); math.Abs(skew) > squareEnough*first.Len()*second.Len() {
		turn = math.Atan(skew/(first.Dot(first)-second.Dot(second))) / 2
	}
	sin, cos := math.Sincos(turn)
	along := first.Scale(cos).Add(second.Scale(sin))
	across := second.Scale(cos).Sub(first.Scale(sin))
	return data.Region{Centre: centre, Along: along.Len(), Across: across.Len(), Angle: math.Atan2(along.Y, along.X)}
}

// anywhereInRegions is a crowd for the planner: each person is equally likely to be anywhere in their region.
type anywhereInRegions struct{ eval.RegionPredictor }

func (a anywhereInRegions) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	r, err := r.Resolve(o)
	if err != nil {
		return nil, err
	}
	regions, err := a.Regions(o, r)
	if err != nil {
		return nil, err
	}
	forecast := data.NewForecast(len(o.People), r)
	for i, own := range forecast {
		for k, path := range own.Samples {
			inDisc := sunflowerSeed(k, r.Samples)
			for t := range path {
				path[t] = regions[i][t].At(inDisc)
			}
		}
	}
	return forecast, nil
}

// sunflowerSeed returns the k-th of some points that cover the unit disc evenly, as a sunflower's seeds do.
func sunflowerSeed(k, count int) data.Vec {
	goldenAngle := math.Pi * (3 - math.Sqrt(5))
	radius := math.Sqrt((float64(k) + 0.5) / float64(count))
	return data.Heading(goldenAngle * float64(k)).Scale(radius)
}
