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
		warn(s.cmd, c.from.Name+" has no calibration at this step, so the regions start from a rough guess; `footfall train site --init` adds one")
	}
}

// withRegions adds the regions of --coverage to a predictor.
func (s *settings) withRegions(p eval.Predictor, c chosen) (eval.RegionPredictor, error) {
	sure, err := models.WithRegions(p, c.from.Checkpoint, s.step, s.coverage)
	return sure, c.from.Blame(err)
}

// inFileUnit returns a region in a table's own coordinates. Under a homography, that is the ellipse that matches it near its centre.
func inFileUnit(r data.Region, tracks *data.Table) data.Region {
	const probe = 1e-3 // of an axis
	centre := tracks.ToFileUnit(r.Centre)
	image := func(axis data.Vec) data.Vec {
		return tracks.ToFileUnit(r.At(axis.Scale(probe))).Sub(centre).Scale(1 / probe)
	}
	along, across := image(data.Vec{X: 1}), image(data.Vec{Y: 1})
	// Turn the pair within the ellipse until they are at right angles, by less than 45°.
	var turn float64
	if skew := 2 * along.Dot(across); math.Abs(skew) > 1e-4*along.Len()*across.Len() {
		turn = math.Atan(skew/(along.Dot(along)-across.Dot(across))) / 2
	}
	sin, cos := math.Sincos(turn)
	along, across = along.Scale(cos).Add(across.Scale(sin)), across.Scale(cos).Sub(along.Scale(sin))
	return data.Region{Centre: centre, Along: along.Len(), Across: across.Len(), Angle: math.Atan2(along.Y, along.X)}
}

// anywhereInRegions is a crowd for the planner, in which each person is equally likely to be anywhere in their region.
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
	forecast, goldenAngle := data.NewForecast(len(o.People), r), math.Pi*(3-math.Sqrt(5))
	for i, own := range forecast {
		for k, path := range own.Samples {
			// A sunflower's seeds cover a disc evenly.
			seed := data.Heading(goldenAngle * float64(k)).Scale(math.Sqrt((float64(k) + 0.5) / float64(r.Samples)))
			for t := range path {
				path[t] = regions[i][t].At(seed)
			}
		}
	}
	return forecast, nil
}
