package models_test

import (
	"fmt"
	"log"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models"
)

// sensor stands in for a tracker. Ten times a second, for 4 s, it sees someone who walks east at 1.2 m/s.
func sensor() (frames []models.Frame) {
	for i := range 41 {
		seconds := float64(i) / 10
		walker := data.Sighting{ID: "7", Position: data.Vec{X: 1.2 * seconds}}
		frames = append(frames, models.Frame{Time: seconds, People: []data.Sighting{walker}})
	}
	return frames
}

func ExampleNewLive() {
	var end data.Vec
	var region data.Region
	use := func(_ string, position data.Vec, around data.Region) {
		end = position
		region = around
	}

	live, err := models.NewLive(models.LiveOptions{Coverage: 0.9}) // starts from the built-in checkpoint
	if err != nil {
		log.Fatal(err)
	}
	for _, frame := range sensor() { // each has a time in seconds, and ids with positions in metres
		answer, err := live.Predict(frame)
		if err != nil {
			log.Print(err) // such as a late frame; the next is still welcome
		}
		for _, person := range answer.People {
			use(person.ID, person.Samples[0].Last(), person.Regions[11]) // 12 steps, or 4.8 s, ahead
		}
	}

	fmt.Println("the last forecast ends past x = 9 m:", end.X > 9)
	fmt.Println("its region holds where they will be:", region.Contains(data.Vec{X: 1.2 * (4 + 4.8)}))
	// Output:
	// the last forecast ends past x = 9 m: true
	// its region holds where they will be: true
}
