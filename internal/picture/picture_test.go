package picture

import (
	"bytes"
	"image"
	"image/gif" // which registers itself, as other formats do through the plotting library
	"image/jpeg"
	"image/png"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestOnlyPNGAndJPEGAreDecoded(t *testing.T) {
	blank := image.NewGray(image.Rect(0, 0, 3, 2))
	var asPNG, asJPEG, asGIF bytes.Buffer
	testkit.Check(t, png.Encode(&asPNG, blank))
	testkit.Check(t, jpeg.Encode(&asJPEG, blank, nil))
	testkit.Check(t, gif.Encode(&asGIF, blank, nil))
	read := func(content string) (image.Image, error) {
		return Read(testkit.Write(t, t.TempDir(), "map.png", content))
	}
	for _, content := range []string{asPNG.String(), asJPEG.String()} {
		testkit.Near(t, "the width", float64(testkit.Must(read(content)).Bounds().Dx()), 3, 0)
	}
	_, err := read(asGIF.String())
	testkit.WantError(t, err, "map.png", "PNG or JPEG")
	_, err = read(asPNG.String()[:40])
	testkit.WantError(t, err, "damaged")
}
