package checkpoints

import (
	"bytes"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func sample() *Checkpoint {
	c := &Checkpoint{Metadata: Metadata{
		StepSeconds: 0.4,
		Seed:        math.MaxUint64,
		// The name must not be mistaken for the checksum's key.
		Data: []Source{{Name: `"footfall.sha256":"`, Sketch: []byte{1, 2}}},
	}}
	c.SetTensors(
		Tensor{Name: "a.weight", Shape: []int{2, 3}, Values: []float32{1, 2, 3, 4, 5, 6}},
		Tensor{Name: "b", Shape: []int{1}, Values: []float32{-0.5}},
	)
	testkit.Must(0, SetSettings(c, "model", []int{7}))
	return c
}

func TestRoundTripAndFailedSave(t *testing.T) {
	path := filepath.Join(t.TempDir(), "c.safetensors")
	c := sample()
	testkit.Check(t, c.Save(path))
	c.Tensors[0].Values[0] = float32(math.NaN())
	testkit.WantError(t, c.Save(path), "a.weight", "NaN")
	if got := testkit.Must(Load(path)); !reflect.DeepEqual(got, sample()) {
		t.Errorf("got %+v", got)
	}
}

func TestAnyDamageIsRefused(t *testing.T) {
	content := testkit.Must(sample().encode())
	for i := range content {
		altered := slices.Clone(content)
		altered[i] ^= 1
		if _, err := Decode(altered); err == nil {
			t.Errorf("changing byte %d goes unnoticed", i)
		}
		if _, err := Decode(content[:i]); err == nil {
			t.Errorf("cutting at byte %d goes unnoticed", i)
		}
	}
	_, err := Decode(bytes.Replace(content, []byte(`format":"1"`), []byte(`format":"4"`), 1))
	testkit.WantError(t, err, "format 4", "upgrade")
}

func TestNumPyReadsTheArchive(t *testing.T) {
	var archive bytes.Buffer
	testkit.Check(t, sample().WriteNPZ(&archive))
	const script = "import sys, numpy\n" +
		"for name, t in numpy.load(sys.argv[1]).items(): print(name, t.dtype, t.tolist())"
	got := testkit.Python(t, script, testkit.Write(t, t.TempDir(), "c.npz", archive.String()))
	if want := "a.weight float32 [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]\nb float32 [-0.5]\n"; got != want {
		t.Errorf("got %s", got)
	}
}

// FuzzDecode mends the checksum, so that changes reach the code behind it.
func FuzzDecode(f *testing.F) {
	f.Add(testkit.Must(sample().encode()))
	f.Fuzz(func(t *testing.T, content []byte) {
		content = slices.Clone(content)
		if at := checksumOffset(content); at >= 0 {
			copy(content[at:], checksum(content, at))
		}
		if c, err := Decode(content); err == nil {
			for _, tensor := range c.Tensors {
				size := 1
				for _, n := range tensor.Shape {
					size *= n
				}
				testkit.Near(t, "values", float64(len(tensor.Values)), float64(size), 0)
			}
		}
	})
}
