package experiment

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/table"
)

// firstFits fits each test person at their first window.
func (s *Study) firstFits(p energy.Predictor, visit func(r *data.Recording, frame int, o data.Observation, person int, fit energy.Fit)) error {
	for _, r := range s.Split.Test {
		done, frame := map[string]bool{}, -1
		var o data.Observation
		var fits []energy.Fit
		for w := range r.Windows(s.Scoring.Observed, s.Scoring.Horizon) {
			if int(w.Frame) != frame {
				frame, fits = int(w.Frame), nil
				o = r.Observe(frame, s.Scoring.Observed)
			}
			if done[o.People[w.Person].ID] {
				continue
			}
			if done[o.People[w.Person].ID] = true; fits == nil {
				tracker := energy.Tracker{Predictor: p}
				if _, err := tracker.Predict(o, data.Request{Seed: s.Scoring.Seed}); err != nil {
					return err
				}
				fits = tracker.Fits
			}
			visit(r, frame, o, int(w.Person), fits[w.Person])
		}
	}
	return nil
}

func (s *Study) parameters(o online) (parameters []report.Parameter, csv []byte, err error) {
	header := []string{"model", "recording", "frame", "id", "group", "desired_speed"}
	sensitivity := s.sensitivity(o.autodiff.Centre)
	for i, p := range energy.Parameters() {
		header = append(header, p.Name, p.Name+"_informed")
		parameters = append(parameters, report.Parameter{
			Name: p.Name, Unit: p.Unit, Low: p.Low, High: p.High, Sensitivity: sensitivity[i],
			Autodiff: []float64{o.autodiff.Centre.Values()[i]}, SSA: []float64{o.ssa.Centre.Values()[i]},
		})
	}
	var out bytes.Buffer
	rows := table.NewCSV(&out, header...)
	for k, p := range []energy.Predictor{o.cold, o.all} {
		var values [energy.Dimensions][]float64
		people := 0
		err := s.firstFits(p, func(r *data.Recording, frame int, seen data.Observation, person int, fit energy.Fit) {
			row := []string{[]string{"online-cold", "online"}[k], r.Table.Name, r.Table.Clock.Format(r.Time(frame)), seen.People[person].ID, seen.People[fit.Group].ID, fmt.Sprintf("%.3f", fit.Speed)}
			for i, v := range fit.Params.Values() {
				if row = append(row, fmt.Sprintf("%.5g", v), strconv.FormatBool(fit.Informed[i])); fit.Informed[i] {
					values[i] = append(values[i], v)
				}
			}
			people++
			rows.Add(row...)
		})
		if err != nil {
			return nil, nil, err
		}
		for i := range parameters {
			p := &parameters[i]
			p.InformedShare = float64(len(values[i])) / float64(max(people, 1))
			p.Histograms = append(p.Histograms, p.NewHistogram([]string{report.RowCold, report.RowOnline}[k], values[i]))
		}
	}
	err = rows.Close()
	return parameters, out.Bytes(), err
}

func (s *Study) sensitivity(centre energy.Params) (sensitivity [energy.Dimensions]float64) {
	observed := max(3, s.Scoring.Observed)
	if windows := corpus.New(s.Split.Train, observed, s.Scoring.Horizon); windows.Len() > 0 {
		return energy.NewExamples(windows, observed, s.Training.EnergyWindows, s.Training.Seed).Sensitivity(centre)
	}
	return sensitivity
}
