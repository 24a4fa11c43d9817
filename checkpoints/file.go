package checkpoints

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/nlpodyssey/safetensors"

	"github.com/footfall/footfall/internal/npz"
	"github.com/footfall/footfall/internal/safefile"
)

// These are Footfall's keys in the metadata of a safetensors header.
const (
	formatKey   = "footfall.format"
	metadataKey = "footfall.metadata"
	checksumKey = "footfall.sha256"
)

const (
	// maxFileBytes, 1 GiB, keeps Load from reading some huge file into memory by mistake.
	maxFileBytes = 1 << 30
	// headerStart is the offset of the JSON header. The bytes before it give its length.
	headerStart = 8
)

// blankChecksum stands in the checksum's own place while the whole file is hashed. It has two digits for each byte.
var blankChecksum = strings.Repeat("0", 2*sha256.Size)

// Save writes the checkpoint. If it fails, a file already at path is unharmed.
func (c *Checkpoint) Save(path string) error {
	content, err := c.encode()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return safefile.WriteBytes(path, content)
}

// encode returns the content of the checkpoint's file.
func (c *Checkpoint) encode() ([]byte, error) {
	views := map[string]safetensors.TensorView{}
	for _, t := range c.Tensors {
		view, err := t.encode()
		if err != nil {
			return nil, err
		}
		views[t.Name] = view
	}
	metadata, err := json.Marshal(c.Metadata)
	if err != nil {
		return nil, err
	}

	content, err := safetensors.Serialize(views, map[string]string{
		formatKey:   strconv.Itoa(c.Format()),
		metadataKey: string(metadata),
		checksumKey: blankChecksum,
	})
	if err != nil {
		return nil, err
	}
	at := checksumOffset(content)
	copy(content[at:], checksum(content, at))
	return content, nil
}

// checksumOffset is where the checksum's digits start, or -1 if the file has no room for them or no such key.
func checksumOffset(content []byte) int {
	marker := []byte(`"` + checksumKey + `":"`)
	at := bytes.Index(content, marker)
	if at < 0 {
		return -1
	}
	digits := at + len(marker)
	if digits+len(blankChecksum) > len(content) {
		return -1
	}
	return digits
}

// checksum returns the SHA-256 of a file, in hexadecimal, with blankChecksum in place of the digits at an offset.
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
		return nil, fmt.Errorf("%s: %d bytes is past the limit of 1 GiB for a checkpoint; check the path",
			path, info.Size())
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

// damaged adds advice to an error from parsing a file.
func damaged(cause error) error {
	return fmt.Errorf("the checkpoint is damaged or cut short (%w); "+
		"restore it from a copy, or train it again", cause)
}

// importAdvice ends the error about a file that has tensors, but not the rest of a checkpoint.
const importAdvice = "`footfall import FILE --checkpoint ORIGINAL --out NEW` takes its tensors back"

// Decode is Load for a file already in memory.
func Decode(content []byte) (*Checkpoint, error) {
	if npz.Is(content) {
		return nil, errors.New("a zip archive, not a checkpoint; " +
			"if it is an npz file of a checkpoint's weights, " + importAdvice)
	}
	fields, err := readFields(content)
	if err != nil {
		return nil, err
	}
	if fields.format <= 0 {
		return nil, errors.New("a safetensors file with no Footfall format version; " +
			"name a file that `footfall train` wrote or, " +
			"if this is one that was saved again from Python, " + importAdvice)
	}

	at := checksumOffset(content)
	if at < 0 || checksum(content, at) != fields.checksum {
		return nil, errors.New("its checksum does not match, so it was changed or damaged; " +
			"if you edited it or saved it again, `footfall import FILE --out NEW` takes it back, " +
			"and otherwise restore it from a copy")
	}

	c := &Checkpoint{}
	if err := json.Unmarshal([]byte(fields.metadata), &c.Metadata); err != nil {
		return nil, damaged(err)
	}
	c.Tensors, err = decodeTensors(content)
	if err != nil {
		return nil, damaged(err)
	}
	return c, nil
}

// headerFields is Footfall's part of a safetensors header. A field that is absent is zero.
type headerFields struct {
	format   int
	checksum string
	metadata string // a Metadata, as JSON
}

// readFields reads the header of a safetensors file, and refuses a format that is too new for this build.
func readFields(content []byte) (headerFields, error) {
	if len(content) <= headerStart || content[headerStart] != '{' {
		return headerFields{}, errors.New("not a checkpoint, or a damaged one: it has no safetensors header; " +
			"name a file that `footfall train` wrote")
	}
	_, header, err := safetensors.ReadMetadata(content)
	if err != nil {
		return headerFields{}, damaged(err)
	}

	values := header.Metadata()
	format, _ := strconv.Atoi(values[formatKey]) // 0 if it is no number
	if format > latestFormat {
		return headerFields{}, fmt.Errorf("the checkpoint has format %d, newer than the %d that this build reads; "+
			"upgrade footfall", format, latestFormat)
	}
	return headerFields{format: format, checksum: values[checksumKey], metadata: values[metadataKey]}, nil
}
