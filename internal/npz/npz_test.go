package npz

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func texts(a Array) (all []string) {
	for i := range a.Len() {
		all = append(all, a.Text(i))
	}
	return all
}

func TestNumPyReadsWhatIsWritten(t *testing.T) {
	var content bytes.Buffer
	testkit.Check(t, Write(&content,
		Float64s("grid", []float64{1, 2, 3, 4, 5, 6.5}, 2, 3), Ints("steps", []int64{-7, 0}),
		Bools("flags", []bool{true, false}), Texts("names", []string{"Zoë", "歩"})))
	path := testkit.Write(t, t.TempDir(), "a.npz", content.String())
	got := testkit.Python(t, `
import sys, numpy
a = numpy.load(sys.argv[1])
print(ascii([a[name].tolist() for name in ("grid", "steps", "flags", "names")]))`, path)
	const want = `[[[1.0, 2.0, 3.0], [4.0, 5.0, 6.5]], [-7, 0], [True, False], ['Zo\xeb', '\u6b69']]`
	if strings.TrimSpace(got) != want {
		t.Errorf("NumPy read %s, want %s", got, want)
	}
}

func TestEveryLayoutFromNumPyIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.npz")
	testkit.Python(t, `
import sys, numpy
cube = (numpy.arange(24) - 3).reshape(2, 3, 4)
arrays = {kind: cube.astype(kind) for kind in ("<f2", "<f4", ">f8", "i1", ">i2", "<i8", "U", ">U3", "S")}
numpy.savez_compressed(sys.argv[1], columns=numpy.asfortranarray(cube), **arrays)`, path)
	var want []string
	for i := range 24 {
		want = append(want, fmt.Sprint(i-3))
	}
	arrays := testkit.Must(Read(testkit.Must(os.ReadFile(path))))
	if len(arrays) != 10 {
		t.Fatalf("read %d arrays, want 10", len(arrays))
	}
	for _, a := range arrays {
		if got := texts(a); !slices.Equal(got, want) || !slices.Equal(a.Shape, []int{2, 3, 4}) {
			t.Errorf("%s is %v in the shape %v", a.Name, got, a.Shape)
		}
	}
}

func zipped(entry []byte) []byte {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	testkit.Must(testkit.Must(archive.Create("a.npy")).Write(entry))
	testkit.Must(0, archive.Close())
	return content.Bytes()
}

func TestObjectsAndShortArraysAreRefused(t *testing.T) {
	a := Float64s("a", []float64{1, 2}, 2)
	whole := slices.Concat(a.header(), a.raw)
	_, err := Read(zipped(bytes.Replace(whole, []byte("'<f8'"), []byte("'|O' "), 1)))
	testkit.WantError(t, err, `array "a"`, "astype")
	_, err = Read(zipped(whole[:len(whole)-1]))
	testkit.WantError(t, err, "cut short")
}

func FuzzRead(f *testing.F) {
	for _, a := range []Array{Float32s("a", []float32{1, 2}, 1, 2), Texts("a", []string{"x"})} {
		f.Add(slices.Concat(a.header(), a.raw))
	}
	f.Fuzz(func(t *testing.T, entry []byte) {
		arrays, _ := Read(zipped(entry))
		for _, a := range arrays {
			elements := 1
			for _, n := range a.Shape {
				elements *= n
			}
			if len(texts(a)) != elements {
				t.Errorf("%d elements in the shape %v", a.Len(), a.Shape)
			}
		}
	})
}
