package models_test

import (
	"fmt"
	"log"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models"
)

func ExampleNewLive() {
	live, err := models.NewLive(models.LiveOptions{}) // as footfall predict --stream
	if err != nil {
		log.Fatal(err)
	}
	var answer models.Answer
	for time := 0.0; time < 4.05; time += 0.1 { // a 10 Hz sensor sees someone walk east at 1.2 m/s
		ann := data.Sighting{ID: "ann", Position: data.Vec{X: 1.2 * time}}
		answer, err = live.Predict(models.Frame{Time: time, People: []data.Sighting{ann}})
		if err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println("in 4.8 s ann is past x = 9 m:", answer.People[0].Samples[0].Last().X > 9)
	// Output: in 4.8 s ann is past x = 9 m: true
}
