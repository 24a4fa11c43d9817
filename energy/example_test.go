package energy_test

import (
	"fmt"
	"log"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
)

// A stream keeps everyone's recent past, and a tracker keeps their fits.
// For the whole live predictor, see models.NewLive.
func ExampleTracker() {
	var (
		stream   data.Stream
		tracker  energy.Tracker // with no prior, as online-cold
		forecast data.Forecast
	)
	for frame := range 41 { // a 10 Hz sensor sees someone walk east at 1.2 m/s
		time := float64(frame) / 10
		seen, err := stream.Observe(time, []data.Sighting{{ID: "a", Position: data.Vec{X: 1.2 * time}}})
		if err != nil {
			log.Fatal(err)
		}
		if forecast, err = tracker.Predict(seen, data.Request{}); err != nil {
			log.Fatal(err)
		}
	}
	end := forecast[0].Samples[0].Last()
	fmt.Printf("wants %.1f m/s, and in 4.8 s will be at x = %.1f m\n", tracker.Fits[0].Speed, end.X)
	// Output: wants 1.2 m/s, and in 4.8 s will be at x = 10.6 m
}
