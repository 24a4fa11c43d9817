package checkpoints

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/nlpodyssey/safetensors"

	"github.com/footfall/footfall/internal/npz"
	"github.com/footfall/footfall/internal/safefile"
)

const (
	versionKey  = "footfall.format"
	metadataKey = "footfall.metadata"
	checksumKey = "footfall.sha256"

	maxFileBytes = 1 << 30
)

// The checksum covers the whole file, with zeros standing in its own place.
var blankChecksum = strings.Repeat("0", 2*sha256.Size)

// Save writes the checkpoint. If it fails, a file already at path is unharmed.
func (c *Checkpoint) Save(path string) error {
	content, err := c.encode()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return safefile.WriteBytes(path, content)
}

func (c *Checkpoint) encode() ([]byte, error) {
	views := map[string]safetensors.TensorView{}
	for _, t := range c.Tensors {
		if err := t.checkFinite(); err != nil {
			return nil, err
		}
		shape := make([]uint64, len(t.Shape))
		for i, n := range t.Shape {
			shape[i] = uint64(n)
		}
		var err error
		if views[t.Name], err = safetensors.NewTensorView(safetensors.F32, shape, t.Bytes()); err != nil {
			return nil, fmt.Errorf("tensor %s: %w", t.Name, err)
		}
	}
	metadata, err := json.Marshal(c.Metadata)
	if err != nil {
		return nil, err
	}
	content, err := safetensors.Serialize(views, map[string]string{
		versionKey: strconv.Itoa(c.Format()), metadataKey: string(metadata), checksumKey: blankChecksum,
	})
	if err != nil {
		return nil, err
	}
	at := checksumOffset(content)
	copy(content[at:], checksum(content, at))
	return content, nil
}

// Bytes returns the values as little-endian float32.
func (t Tensor) Bytes() []byte {
	raw := make([]byte, 0, 4*len(t.Values))
	for _, v := range t.Values {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(v))
	}
	return raw
}

func (t Tensor) checkFinite() error {
	for _, v := range t.Values {
		if v-v != 0 {
			return fmt.Errorf("tensor %s holds %v", t.Name, v)
		}
	}
	return nil
}

// checksumOffset is where the checksum's digits start, or -1.
func checksumOffset(content []byte) int {
	marker := []byte(`"` + checksumKey + `":"`)
	at := bytes.Index(content, marker)
	if at < 0 || at+len(marker)+len(blankChecksum) > len(content) {
		return -1
	}
	return at + len(marker)
}

func checksum(content []byte, at int) string {
	h := sha256.New()
	h.Write(content[:at])
	h.Write([]byte(blankChecksum))
	h.Write(content[at+len(blankChecksum):])
	return hex.EncodeToString(h.Sum(nil))
}

// Load reads and verifies a checkpoint file.
func Load(path string) (*Checkpoint, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such checkpoint; check the path, or make one with `footfall train`", path)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s: not a file; name a .safetensors checkpoint", path)
	case info.Size() > maxFileBytes:
		return nil, fmt.Errorf("%s: %d bytes is past the limit of 1 GiB for a checkpoint; check the path", path, info.Size())
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	c, err := Decode(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func damaged(cause error) error {
	return fmt.Errorf("the checkpoint is damaged or cut short (%w); restore it from a copy, or train it again", cause)
}

const importAdvice = "`footfall import FILE --checkpoint ORIGINAL --out NEW` takes its tensors back"

// Decode is Load for a file already in memory.
func Decode(content []byte) (*Checkpoint, error) {
	if npz.Is(content) {
		return nil, errors.New("a zip archive, not a checkpoint; if it is an npz file of a checkpoint's weights, " + importAdvice)
	}
	fields, err := readFields(content)
	if err != nil {
		return nil, err
	}
	if fields.format < 1 {
		return nil, errors.New("a safetensors file with no Footfall format version; name a file that `footfall train` wrote or, " +
			"if this is one that was saved again from Python, " + importAdvice)
	}
	if at := checksumOffset(content); at < 0 || checksum(content, at) != fields.checksum {
		return nil, errors.New("its checksum does not match, so it was changed or damaged; if you edited it or saved it again, " +
			"`footfall import FILE --out NEW` takes it back, and otherwise restore it from a copy")
	}
	c := &Checkpoint{}
	if err := json.Unmarshal([]byte(fields.metadata), &c.Metadata); err != nil {
		return nil, damaged(err)
	}
	if c.Tensors, err = decodeTensors(content); err != nil {
		return nil, damaged(err)
	}
	return c, nil
}

// headerFields is Footfall's part of a safetensors header. A field that is absent is zero.
type headerFields struct {
	format             int
	checksum, metadata string
}

func readFields(content []byte) (f headerFields, err error) {
	if len(content) < 9 || content[8] != '{' {
		return f, errors.New("not a checkpoint, or a damaged one: it has no safetensors header; name a file that `footfall train` wrote")
	}
	_, header, err := safetensors.ReadMetadata(content)
	if err != nil {
		return f, damaged(err)
	}
	values := header.Metadata()
	f.format, _ = strconv.Atoi(values[versionKey]) // 0 if it is no number
	f.checksum = values[checksumKey]
	f.metadata = values[metadataKey]
	if f.format > latestFormat {
		return f, fmt.Errorf("the checkpoint has format %d, newer than the %d that this build reads; upgrade footfall", f.format, latestFormat)
	}
	return f, nil
}

// floatTypes are the types that tensors may have. Footfall itself writes only F32.
var floatTypes = map[safetensors.DType]func(raw []byte) float32{
	safetensors.F32:  func(raw []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(raw)) },
	safetensors.F64:  func(raw []byte) float32 { return float32(math.Float64frombits(binary.LittleEndian.Uint64(raw))) },
	safetensors.F16:  func(raw []byte) float32 { return float32(npz.Half(binary.LittleEndian.Uint16(raw))) },
	safetensors.BF16: func(raw []byte) float32 { return math.Float32frombits(uint32(binary.LittleEndian.Uint16(raw)) << 16) },
}

func decodeTensors(content []byte) ([]Tensor, error) {
	file, err := safetensors.Deserialize(content)
	if err != nil {
		return nil, err
	}
	var tensors []Tensor
	for _, named := range file.Tensors() {
		view := named.TensorView
		value := floatTypes[view.DType()]
		if value == nil {
			return nil, fmt.Errorf("tensor %s is %v, not floating-point", named.Name, view.DType())
		}
		raw := view.Data()
		width := int(view.DType().Size())
		t := Tensor{Name: named.Name, Values: make([]float32, len(raw)/width)}
		for _, n := range view.Shape() {
			t.Shape = append(t.Shape, int(n))
		}
		for i := range t.Values {
			t.Values[i] = value(raw[width*i:])
		}
		if err := t.checkFinite(); err != nil {
			return nil, err
		}
		tensors = append(tensors, t)
	}
	return tensors, nil
}
