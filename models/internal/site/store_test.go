package site

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/testkit"
)

func TestASavedSiteCarriesOnAndHoldsNoIDs(t *testing.T) {
	far := left
	far.Origin = vec{X: 5e5, Y: 5e6}
	l := newLearner(Levels{})
	path := filepath.Join(t.TempDir(), "site")
	test := far.Frames(0, 10, 2)
	play(l, far.Frames(0, 50, 12345), 1)
	stored := testkit.Must(l.Store(&checkpoints.Checkpoint{}))
	testkit.Check(t, stored.Save(path))
	if bytes.Contains(testkit.Must(os.ReadFile(path)), []byte("p12345-")) {
		t.Error("the file holds an id")
	}
	saved := testkit.Must(checkpoints.Load(path))
	l.frozen = true
	copied := play(learnerFrom(saved, Levels{}, true), test, 1)
	testkit.Near(t, "the frozen copy's ADE", copied.ADE, play(l, test, 1).ADE, 1e-4)
	if again := testkit.Must(l.Store(&checkpoints.Checkpoint{})); !reflect.DeepEqual(again, stored) {
		t.Error("a frozen learner changed its site")
	}
	if got := share(learnerFrom(saved, Levels{}, false), test); got > 0.35 {
		t.Errorf("carrying on, the error is %.2f of the sampler's", got)
	}
}

func TestASavedSiteRecoversAtAnotherPlace(t *testing.T) {
	l := newLearner(Levels{})
	play(l, left.Frames(0, 80, 1), 1)
	moved := learnerFrom(testkit.Must(l.Store(&checkpoints.Checkpoint{})), Levels{}, false)
	play(moved, right.Frames(0, 80, 2), 1)
	if got := share(moved, right.Frames(0, 10, 3)); got > 0.5 {
		t.Errorf("after 80 people there, the error is %.2f of the sampler's", got)
	}
}

func TestADamagedSiteIsRefused(t *testing.T) {
	l := newLearner(Levels{})
	play(l, left.Frames(0, 10, 1), 1)
	replace := func(old, with string) func(*checkpoints.Checkpoint) {
		return func(c *checkpoints.Checkpoint) {
			c.Models[0].Settings = bytes.Replace(c.Models[0].Settings, []byte(old), []byte(with), 1)
		}
	}
	for want, damage := range map[string]func(*checkpoints.Checkpoint){
		"upgrade":   replace(`"version":1`, `"version":2`),
		"its range": replace(`"pace","value":`, `"pace","value":9`),
		"site.memory": func(c *checkpoints.Checkpoint) {
			c.SetTensors(checkpoints.Tensor{Name: "site.memory", Shape: []int{1, 1}, Values: []float32{0}})
		},
		"site.network.0": func(c *checkpoints.Checkpoint) { c.Tensors = c.Tensors[1:] },
	} {
		c := testkit.Must(l.Store(&checkpoints.Checkpoint{}))
		damage(c)
		_, err := Load(c, fan, 1)
		testkit.WantError(t, err, "learned site", want)
	}
}
