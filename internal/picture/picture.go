// Package picture opens PNG and JPEG files of a bounded size, such as maps and photographs of a scene.
//
// A small file can claim a huge image, so [Read] checks the size in the header before it decodes any pixel.
// It tells the format by the first bytes, whatever the file's name.
package picture

import (
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"strings"

	"github.com/footfall/footfall/internal/safefile"
)

// maxPixels bounds the memory that a decoded image takes.
const maxPixels = 100_000_000

// format is a decoder that is called by name. image.Decode would reach any that a dependency has registered.
type format struct {
	magic  string // the bytes that a file starts with
	header func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

var formats = []format{
	{magic: "\x89PNG", header: png.DecodeConfig, decode: png.Decode},
	{magic: "\xff\xd8\xff", header: jpeg.DecodeConfig, decode: jpeg.Decode},
}

// longestMagic is in bytes.
const longestMagic = 4

// Read decodes an image, refusing an oversized one from its header alone.
func Read(path string) (image.Image, error) {
	safefile.NoteInput(path)
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; check the path", err)
	}
	defer func() { _ = file.Close() }()

	var start [longestMagic]byte
	_, _ = file.ReadAt(start[:], 0) // a shorter file matches no format
	for _, f := range formats {
		if strings.HasPrefix(string(start[:]), f.magic) {
			return f.read(path, file)
		}
	}
	return nil, fmt.Errorf("%s is not a PNG or JPEG image; save it as one", path)
}

// read decodes an open file of this format. path is only for messages.
func (f format) read(path string, file *os.File) (image.Image, error) {
	damaged := func(err error) error { return fmt.Errorf("%s: the image is damaged (%w); copy it again", path, err) }

	header, err := f.header(file)
	if err != nil {
		return nil, damaged(err)
	}
	if pixels := int64(header.Width) * int64(header.Height); pixels == 0 || pixels > maxPixels {
		return nil, fmt.Errorf("%s: %d×%d is outside the limit of 1 to 100 million pixels; scale it",
			path, header.Width, header.Height)
	}

	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	decoded, err := f.decode(file)
	if err != nil {
		return nil, damaged(err)
	}
	return decoded, nil
}
