package main

import (
	"reflect"
	"testing"

	"github.com/footfall/footfall/data"
)

func TestTheBestGuessComesFirstAndTheRestByWeight(t *testing.T) {
	at := func(x float64) data.Path { return data.Path{{X: x}} }
	got := ranked(at(2.1), data.Prediction{
		Samples: []data.Path{at(1), at(2), at(3), at(4)},
		Weights: []float64{0.1, 0.4, 0.2, 0.3},
	})
	if want := []data.Path{at(2.1), at(4), at(3), at(1)}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
