package energy

import (
	"maps"
	"sync"

	"github.com/footfall/footfall/data"
)

// Tracker is a Predictor that keeps each person's fit from frame to frame, as a
// start for their next swarm. Feed it from a [data.Stream]. Concurrent calls take turns.
//
// For the whole live predictor, as the command builds it, use models.NewLive.
type Tracker struct {
	Predictor Predictor
	// Fits belong to the people of the last observation, in order.
	Fits []Fit
	// TermWeights holds each of those people's weights of the terms,
	// in the order of Prior.Terms or, with no prior, of Predictor.Terms.
	TermWeights [][]float64

	mutex sync.Mutex
	kept  map[string]keptFit // by person's ID
}

// keptFit is a person's latest fit. It outlasts them for as long as they might only be hidden.
type keptFit struct {
	weighting
	time float64 // s: that of the observation
}

// Predict forecasts the next frame of a stream.
func (t *Tracker) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()

	if t.kept == nil {
		t.kept = map[string]keptFit{}
	}
	maps.DeleteFunc(t.kept, func(_ string, fit keptFit) bool {
		age := o.Time - fit.time
		return age > data.MaxHidden || age < 0 // a fit from a later frame has seen the future
	})
	earlier := make([]*weighting, len(o.People))
	for i, p := range o.People {
		if fit, ok := t.kept[p.ID]; ok {
			earlier[i] = &fit.weighting
		}
	}

	forecast, fits, err := t.Predictor.predict(o, r, earlier)
	t.Fits = make([]Fit, len(fits))
	t.TermWeights = make([][]float64, len(fits))
	for i, fit := range fits {
		t.Fits[i] = fit.Fit
		t.TermWeights[i] = fit.weighting.terms
		t.kept[o.People[i].ID] = keptFit{weighting: fit.weighting, time: o.Time}
	}
	return forecast, err
}

// Forget drops everyone's fit, as before another recording.
func (t *Tracker) Forget() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.kept = nil
}
