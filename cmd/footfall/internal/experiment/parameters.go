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

// personFit is the energy as it was fitted to one person at one frame.
type personFit struct {
	energy.Fit
	recording *data.Recording
	frame     int
	id        string
	groupID   string // the id of a member of their group
}

// firstFits fits each test person once, at their first window, so that a long stay counts no more than a short one.
func (s *Study) firstFits(p energy.Predictor, visit func(personFit)) error {
	for _, r := range s.Split.Test {
		done := map[string]bool{}

		// Windows come in order of frame. These belong to the latest frame, and serve all of its windows.
		var (
			frame = -1
			seen  data.Observation
			fits  []energy.Fit // nil until someone in the frame needs them
		)
		for w := range r.Windows(s.Scoring.Observed, s.Scoring.Horizon) {
			if int(w.Frame) != frame {
				frame = int(w.Frame)
				seen = r.Observe(frame, s.Scoring.Observed)
				fits = nil
			}

			id := seen.People[w.Person].ID
			if done[id] {
				continue
			}
			done[id] = true

			if fits == nil {
				tracker := energy.Tracker{Predictor: p} // which, unlike a predictor, shows its fits
				if _, err := tracker.Predict(seen, data.Request{Seed: s.Scoring.Seed}); err != nil {
					return err
				}
				fits = tracker.Fits
			}
			fit := fits[w.Person]
			visit(personFit{Fit: fit, recording: r, frame: frame, id: id, groupID: seen.People[fit.Group].ID})
		}
	}
	return nil
}

// fitsHeader names the columns of the CSV file of fits.
func fitsHeader() []string {
	header := []string{"model", "recording", "frame", "id", "group", "desired_speed"}
	for _, p := range energy.Parameters() {
		header = append(header, p.Name, p.Name+"_informed")
	}
	return header
}

// cells returns a fit by the named model as a row under fitsHeader.
func (f personFit) cells(model string) []string {
	cells := []string{
		model,
		f.recording.Table.Name,
		f.recording.Table.Clock.Format(f.recording.Time(f.frame)),
		f.id,
		f.groupID,
		fmt.Sprintf("%.3f", f.Speed),
	}
	for i, value := range f.Params.Values() {
		cells = append(cells, fmt.Sprintf("%.5g", value), strconv.FormatBool(f.Informed[i]))
	}
	return cells
}

// parameters returns what is known of each of the energy's parameters, and every person's fits as CSV.
func (s *Study) parameters(l lineUp) (parameters []report.Parameter, csv []byte, err error) {
	parameters = s.learnedParameters(l)

	var out bytes.Buffer
	rows := table.NewCSV(&out, fitsHeader()...)
	for _, fitter := range []struct {
		model     string // its name in the CSV file
		row       string // and in the report
		predictor energy.Predictor
	}{
		{model: "online-cold", row: report.RowCold, predictor: l.cold},
		{model: "online", row: report.RowOnline, predictor: l.online},
	} {
		// For each parameter, informed has its values among the people whose steps bear on it.
		var informed [energy.Dimensions][]float64
		people := 0
		err := s.firstFits(fitter.predictor, func(fit personFit) {
			people++
			rows.Add(fit.cells(fitter.model)...)
			for i, value := range fit.Params.Values() {
				if fit.Informed[i] {
					informed[i] = append(informed[i], value)
				}
			}
		})
		if err != nil {
			return nil, nil, err
		}

		for i := range parameters {
			p := &parameters[i]
			p.InformedShare = float64(len(informed[i])) / float64(max(people, 1)) // the last fitter's is kept
			p.Histograms = append(p.Histograms, p.NewHistogram(fitter.row, informed[i]))
		}
	}
	err = rows.Close()
	return parameters, out.Bytes(), err
}

// learnedParameters returns what training says of each parameter, before anyone is fitted.
func (s *Study) learnedParameters(l lineUp) (parameters []report.Parameter) {
	sensitivity := s.sensitivity(l.autodiff.Centre)
	for i, p := range energy.Parameters() {
		parameters = append(parameters, report.Parameter{
			Name:        p.Name,
			Unit:        p.Unit,
			Low:         p.Low,
			High:        p.High,
			Autodiff:    []float64{l.autodiff.Centre.Values()[i]},
			SSA:         []float64{l.ssa.Centre.Values()[i]},
			Sensitivity: sensitivity[i],
		})
	}
	return parameters
}

// sensitivity returns, for each parameter, the smaller of the relative rises in training loss on halving and on
// doubling it. All are 0 if there are no training windows.
func (s *Study) sensitivity(centre energy.Params) [energy.Dimensions]float64 {
	const fewestObserved = 3 // points; the energy prior cannot be trained on fewer

	observed := max(fewestObserved, s.Scoring.Observed)
	windows := corpus.New(s.Split.Train, observed, s.Scoring.Horizon)
	if windows.Len() == 0 {
		return [energy.Dimensions]float64{}
	}
	examples := energy.NewExamples(windows, observed, s.Training.EnergyWindows, s.Training.Seed)
	return examples.Sensitivity(centre)
}
