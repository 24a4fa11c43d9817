package main

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// runIn runs footfall in a folder, and returns what it prints.
func runIn(t *testing.T, folder string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.Command("footfall", args...)
	command.Dir = folder
	command.Stderr = &complaints
	printed, err := command.Output()
	if err != nil {
		t.Fatalf("footfall %v: %v: %s", args, err, complaints.String())
	}
	return string(printed)
}

func scoreIn(t *testing.T, folder string, flags ...string) (r eval.Result) {
	t.Helper()
	testkit.Check(t, json.Unmarshal([]byte(runIn(t, folder, append([]string{"eval", "--json"}, flags...)...)), &r))
	return r
}

func runExample(t *testing.T, name string, args ...string) string {
	t.Helper()
	return testkit.Python(t, string(testkit.Must(os.ReadFile(filepath.Join("../../examples/python", name)))), args...)
}

// roundTrip scores the example's constant velocity on the data that some flags name.
func roundTrip(t *testing.T, folder string, dataFlags ...string) eval.Result {
	windows := filepath.Join(folder, "windows.npz")
	answers := filepath.Join(folder, "answers.npz")
	runIn(t, folder, append([]string{"windows", "--out", windows}, dataFlags...)...)
	runExample(t, "constant_velocity.py", windows, answers)
	return scoreIn(t, folder, append([]string{"--predictions", answers}, dataFlags...)...)
}

func TestThePythonRoundTripIsConstantVelocity(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, workspace(folder))
	got := roundTrip(t, folder, "--data", "crowd.txt")
	testkit.Near(t, "ADE", got.ADE, scoreIn(t, folder, "--data", "crowd.txt", "--model", "cv").ADE, 1e-9)
}

// The figures are from an independent implementation.
func TestThePythonRoundTripOnTheBenchmarks(t *testing.T) {
	t.Parallel()
	for _, want := range []struct {
		data, fold string
		windows    int
		ade, fde   float64
	}{
		{"eth-ucy", "eth", 364, 1.0755, 2.2819},
		{"eth-ucy", "hotel", 1197, 0.3194, 0.6142},
		{"eth-ucy", "univ", 24334, 0.5242, 1.1651},
		{"eth-ucy", "zara1", 2356, 0.4272, 0.9524},
		{"eth-ucy", "zara2", 5910, 0.3239, 0.7244},
		{"sdd", "", 2829, 19.7408, 40.0489},
	} {
		path := testkit.Must(filepath.Abs(testkit.RealData(t, want.data)))
		got := roundTrip(t, t.TempDir(), "--data", path, "--fold", want.fold)
		testkit.Near(t, want.fold+" windows", float64(got.Windows), float64(want.windows), 0)
		testkit.Near(t, want.fold+" ADE", got.ADE, want.ade, 5e-5)
		testkit.Near(t, want.fold+" FDE", got.FDE, want.fde, 5e-5)
	}
}

func TestThePythonExampleOfONNXAgreesWithPredict(t *testing.T) {
	if os.Getenv("FOOTFALL_ONNXRUNTIME") == "" {
		t.Skip("needs Node.js, and FOOTFALL_ONNXRUNTIME set to the folder of the onnxruntime-web package")
	}
	t.Setenv("PYTHONPATH", testkit.Must(filepath.Abs("../../.ci/python")))
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
	folder := t.TempDir()
	crowd := synthetic.Crowd("crowd", 30, 1)
	rows := crowd.Rows()
	for i := range rows {
		rows[i].Position.X += 500_000 // as on a national grid
	}
	var text strings.Builder
	testkit.Check(t, data.WriteText(&text, crowd.Clock, rows))
	tracks := testkit.Write(t, folder, "tracks.txt", text.String())
	runIn(t, folder, "export", "builtin", "--format", "onnx", "--out", "networks")

	parse := func(text string) [][]string {
		return testkit.Must(csv.NewReader(strings.NewReader(text)).ReadAll())[1:]
	}
	number := func(cell string) float64 { return testkit.Must(strconv.ParseFloat(cell, 64)) }
	got := parse(runExample(t, "forecast_onnx.py", filepath.Join(folder, "networks/forecast.onnx"), tracks))
	predicted := parse(runIn(t, folder, "predict", tracks, "--forces", "waypoints", "--no-guard"))
	want := slices.Collect(slices.Chunk(predicted, data.StandardHorizon))
	if len(got) != len(want) || len(got) < 5 {
		t.Fatalf("the example forecasts %d people, and predict %d", len(got), len(want))
	}
	for i, path := range want {
		end := path[len(path)-1]
		testkit.Near(t, "x of "+end[1], number(got[i][1]), number(end[3]), 1e-3)
		testkit.Near(t, "y of "+end[1], number(got[i][2]), number(end[4]), 1e-3)
	}
}

func TestWeightsEditedInPythonComeBack(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	testkit.Check(t, workspace(folder))
	runIn(t, folder, "export", "builtin", "--format", "npz", "--out", "weights.npz")
	testkit.Python(t, `
import os, sys, numpy
os.chdir(sys.argv[1])
weights = dict(numpy.load("weights.npz"))
numpy.savez("same.npz", **{name: t.astype(float) for name, t in weights.items()})
weights["sampler.trunk.3.bias"] += 1
numpy.savez("edited.npz", **weights)`, folder)
	original := runIn(t, folder, "predict", "crowd.txt")
	for name, changes := range map[string]int{"same": 0, "edited": 1} {
		said := runIn(t, folder, "import", name+".npz", "--checkpoint", "builtin", "--out", name)
		differs := runIn(t, folder, "predict", "crowd.txt", "--checkpoint", name) != original
		if !strings.Contains(said, "of which "+strconv.Itoa(changes)+" differ") || differs != (changes > 0) {
			t.Errorf("%s: import says %q, and the forecast differs: %v", name, said, differs)
		}
	}
}
