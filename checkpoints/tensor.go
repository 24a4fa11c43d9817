package checkpoints

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/nlpodyssey/safetensors"

	"github.com/footfall/footfall/internal/npz"
)

// Tensor is a named row-major array.
type Tensor struct {
	Name   string
	Shape  []int     // the length of each dimension; [1] for a single number
	Values []float32 // as many as the product of Shape; only finite ones can be saved
}

// Bytes returns the values as little-endian float32.
func (t Tensor) Bytes() []byte {
	const valueBytes = 4
	raw := make([]byte, 0, valueBytes*len(t.Values))
	for _, v := range t.Values {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(v))
	}
	return raw
}

func (t Tensor) checkFinite() error {
	for _, v := range t.Values {
		if v-v != 0 { // true only of a NaN or an infinity
			return fmt.Errorf("tensor %s holds %v", t.Name, v)
		}
	}
	return nil
}

// encode returns the tensor in the form that the safetensors library writes.
func (t Tensor) encode() (safetensors.TensorView, error) {
	if err := t.checkFinite(); err != nil {
		return safetensors.TensorView{}, err
	}
	shape := make([]uint64, len(t.Shape))
	for i, n := range t.Shape {
		shape[i] = uint64(n)
	}
	view, err := safetensors.NewTensorView(safetensors.F32, shape, t.Bytes())
	if err != nil {
		return safetensors.TensorView{}, fmt.Errorf("tensor %s: %w", t.Name, err)
	}
	return view, nil
}

// floatReaders has, for each type that a tensor may have, the function that reads one value from the start of raw.
// Footfall itself writes only F32.
var floatReaders = map[safetensors.DType]func(raw []byte) float32{
	safetensors.F32: func(raw []byte) float32 {
		return math.Float32frombits(binary.LittleEndian.Uint32(raw))
	},
	safetensors.F64: func(raw []byte) float32 {
		return float32(math.Float64frombits(binary.LittleEndian.Uint64(raw)))
	},
	safetensors.F16: func(raw []byte) float32 {
		return float32(npz.Half(binary.LittleEndian.Uint16(raw)))
	},
	safetensors.BF16: func(raw []byte) float32 {
		// A bfloat16 is the upper half of a float32.
		return math.Float32frombits(uint32(binary.LittleEndian.Uint16(raw)) << 16)
	},
}

// decodeTensors reads every tensor of a safetensors file as float32. Each must be of finite floats.
func decodeTensors(content []byte) ([]Tensor, error) {
	file, err := safetensors.Deserialize(content)
	if err != nil {
		return nil, err
	}
	var tensors []Tensor
	for _, named := range file.Tensors() {
		t, err := decodeTensor(named.Name, named.TensorView)
		if err != nil {
			return nil, err
		}
		tensors = append(tensors, t)
	}
	return tensors, nil
}

func decodeTensor(name string, view safetensors.TensorView) (Tensor, error) {
	read := floatReaders[view.DType()]
	if read == nil {
		return Tensor{}, fmt.Errorf("tensor %s is %v, not floating-point", name, view.DType())
	}

	raw := view.Data()
	valueBytes := int(view.DType().Size())
	t := Tensor{Name: name, Values: make([]float32, len(raw)/valueBytes)}
	for _, n := range view.Shape() {
		t.Shape = append(t.Shape, int(n))
	}
	for i := range t.Values {
		t.Values[i] = read(raw[valueBytes*i:])
	}
	return t, t.checkFinite()
}
