package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models"
)

// streamed is a running `footfall predict --stream`.
type streamed struct {
	*exec.Cmd
	send func(synthetic.Frame) (ends []data.Vec)
}

func startStream(t *testing.T, flags ...string) streamed {
	command := exec.Command("footfall", append([]string{"predict", "--stream"}, flags...)...)
	input := testkit.Must(command.StdinPipe())
	output := bufio.NewReader(testkit.Must(command.StdoutPipe()))
	testkit.Check(t, command.Start())
	t.Cleanup(func() {
		_ = input.Close() // either may have ended already
		_ = command.Wait()
	})
	return streamed{command, func(f synthetic.Frame) (ends []data.Vec) {
		var people []string
		for _, p := range f.People {
			people = append(people, fmt.Sprintf(`{"id": %q, "x": %v, "y": %v}`, p.ID, p.Position.X, p.Position.Y))
		}
		testkit.Must(fmt.Fprintf(input, `{"t": %v, "people": [%s]}`+"\n", f.Time, strings.Join(people, ",")))
		var answer struct {
			People []struct{ Samples [][][2]float64 }
		}
		testkit.Check(t, json.Unmarshal(testkit.Must(output.ReadBytes('\n')), &answer))
		for _, p := range answer.People {
			end := p.Samples[0][len(p.Samples[0])-1]
			ends = append(ends, data.Vec{X: end[0], Y: end[1]})
		}
		return ends
	}}
}

func TestTheStreamIsTheLibrarysLivePredictor(t *testing.T) {
	stream := startStream(t)
	live := testkit.Must(models.NewLive(models.LiveOptions{}))
	for _, f := range (synthetic.Corner{Turn: 1, Noise: 0.03}).Frames(0, 10, 1) {
		got := stream.send(f)
		for i, want := range testkit.Must(live.Predict(models.Frame{Time: f.Time, People: f.People})).People {
			testkit.Near(t, "the gap between the ends", got[i].Dist(want.Samples[0].Last()), 0, 1e-4)
		}
	}
}

func TestASiteIsSavedNowAndThenAndOnAnInterrupt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt")
	}
	const people = 60 // who take more than a minute to pass
	path := filepath.Join(t.TempDir(), "site.safetensors")
	learnedFrom := func() int {
		saved := testkit.Must(models.Open(path))
		return testkit.Must(models.NewLive(models.LiveOptions{Checkpoint: saved})).Site().People
	}
	stream := startStream(t, "--save", path)
	for _, f := range (synthetic.Corner{Turn: 1}).Frames(0, people, 1) {
		stream.send(f)
	}
	for range 3000 { // it is written in the background
		if _, err := os.Stat(path); err == nil {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	early := learnedFrom()
	testkit.Check(t, stream.Process.Signal(os.Interrupt))
	testkit.WantError(t, stream.Wait(), "exit status 1")
	if last := learnedFrom(); early == 0 || early >= people || last != people {
		t.Errorf("the site had %d people after a minute, and %d on exit", early, last)
	}
}
