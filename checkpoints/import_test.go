package checkpoints

import (
	"bytes"
	"encoding/binary"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/nlpodyssey/safetensors"

	"github.com/footfall/footfall/internal/npz"
	"github.com/footfall/footfall/internal/testkit"
)

func archive(arrays ...npz.Array) []byte {
	var content bytes.Buffer
	testkit.Must(0, npz.Write(&content, arrays...))
	return content.Bytes()
}

// foreign is a safetensors file with the tensor b, and no metadata.
func foreign[T any](kind safetensors.DType, value T) []byte {
	raw := testkit.Must(binary.Append(nil, binary.LittleEndian, value))
	view := testkit.Must(safetensors.NewTensorView(kind, []uint64{1}, raw))
	return testkit.Must(safetensors.Serialize(map[string]safetensors.TensorView{"b": view}, nil))
}

func TestImportReplacesTensorsAndKeepsTheRest(t *testing.T) {
	want := sample()
	want.SetTensors(Tensor{"b", []int{1}, []float32{-2.5}})
	for name, content := range map[string][]byte{
		"npz":  archive(npz.Float64s("b", []float64{-2.5}, 1)),
		"F32":  foreign(safetensors.F32, float32(-2.5)),
		"F64":  foreign(safetensors.F64, -2.5),
		"F16":  foreign(safetensors.F16, uint16(0xc100)),
		"BF16": foreign(safetensors.BF16, uint16(0xc020)),
	} {
		_, err := Decode(content)
		testkit.WantError(t, err, "footfall import FILE --checkpoint")
		_, err = Import(content, nil)
		testkit.WantError(t, err, "the original argument")

		original := sample()
		original.Scores = []Score{{Stage: "stale"}}
		if got := testkit.Must(Import(content, original)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v", name, got)
		}
		if !reflect.DeepEqual(original.Tensors, sample().Tensors) {
			t.Errorf("%s changed the original", name)
		}
	}
}

func TestAFileThatKeptItsMetadataNeedsNoOriginal(t *testing.T) {
	before := Tensor{Values: []float32{-0.5}}.Bytes()
	after := Tensor{Values: []float32{8}}.Bytes()
	edited := bytes.Replace(testkit.Must(sample().encode()), before, after, 1)
	_, err := Decode(edited)
	testkit.WantError(t, err, "footfall import FILE --out")
	got := testkit.Must(Import(edited, nil))
	b, _ := got.Tensor("b")
	if !slices.Equal(b.Values, []float32{8}) || !reflect.DeepEqual(got.Metadata, sample().Metadata) {
		t.Errorf("got %+v", got)
	}
}

func TestImportNamesATensorThatDoesNotFit(t *testing.T) {
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{
			archive(npz.Float32s("a.weight", make([]float32, 6), 3, 2)),
			"a.weight has the shape [3 2], and the original's [2 3]; transpose",
		},
		{archive(npz.Float32s("a.weight", make([]float32, 6), 6)), "a.weight has the shape [6]"},
		{archive(npz.Float32s("module.b", []float32{1}, 1)), `no tensor "module.b"`},
		{foreign(safetensors.F64, math.NaN()), "b holds NaN"},
		{archive(npz.Float64s("b", []float64{1e300}, 1)), "b holds +Inf"},
		{foreign(safetensors.I32, int32(1)), "not floating-point"},
	} {
		_, err := Import(c.content, sample())
		testkit.WantError(t, err, c.want)
	}
}
