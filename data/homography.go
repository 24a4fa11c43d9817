package data

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/footfall/footfall/internal/textfile"
)

// homography is a projective map of the plane, such as from a camera's pixels to the ground. It is a 3×3 matrix,
// stored by rows, that takes (x, y, 1) to (X, Y, W). The resulting point is (X/W, Y/W).
type homography [9]float64

// The entries of a homography: hXy is the weight of y in X, hX1 is the constant in X, and so on.
const (
	hXx = 0
	hXy = 1
	hX1 = 2
	hYx = 3
	hYy = 4
	hY1 = 5
	hWx = 6
	hWy = 7
	hW1 = 8
)

// scaling multiplies both coordinates by k.
func scaling(k float64) homography { return homography{hXx: k, hYy: k, hW1: 1} }

func (h homography) apply(p Vec) Vec {
	w := h[hWx]*p.X + h[hWy]*p.Y + h[hW1]
	return Vec{
		X: (h[hXx]*p.X + h[hXy]*p.Y + h[hX1]) / w,
		Y: (h[hYx]*p.X + h[hYy]*p.Y + h[hY1]) / w,
	}
}

// matrix shares the homography's memory.
func (h *homography) matrix() *mat.Dense { return mat.NewDense(3, 3, h[:]) }

func (h homography) inverse() (inverse homography) {
	// A large offset gives an error that warns of the matrix's condition, but the inverse is still computed.
	_ = inverse.matrix().Inverse(h.matrix())
	return inverse
}

// swapped takes (y, x) where h takes (x, y).
func (h homography) swapped() homography {
	return homography{
		h[hXy], h[hXx], h[hX1],
		h[hYy], h[hYx], h[hY1],
		h[hWy], h[hWx], h[hW1],
	}
}

// readHomography reads nine numbers, as plain text or as NumPy, MATLAB or a spreadsheet would write them.
func readHomography(path string) (h homography, err error) {
	text, _, err := textfile.Read(path, "")
	if err != nil {
		return h, err
	}
	text = strings.NewReplacer("[", " ", "]", " ", ";", " ", `"`, " ").Replace(text)

	var cells []string
	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if textfile.IsComment(strings.TrimSpace(line)) {
			continue
		}
		// Otherwise the commas are decimal marks.
		commasSeparate := strings.Contains(line, ".") || len(strings.Fields(line)) == 1 || strings.Contains(line, ", ")
		if commasSeparate {
			line = strings.ReplaceAll(line, ",", " ")
		}
		for _, cell := range strings.Fields(line) {
			if _, ok := textfile.Number(cell, false); !ok {
				return h, fmt.Errorf("%s:%d: %q is not a number; a homography is three rows of three numbers",
					path, lines.Number, clip(cell))
			}
			cells = append(cells, cell)
		}
	}
	if len(cells) != len(h) {
		return h, fmt.Errorf("%s: found %d numbers; a homography is three rows of three", path, len(cells))
	}

	decimalComma := textfile.UsesDecimalComma(cells)
	for i, cell := range cells {
		h[i], _ = textfile.Number(cell, decimalComma)
	}
	if mat.Det(h.matrix()) == 0 {
		return h, fmt.Errorf("%s: the homography cannot be inverted; check its numbers", path)
	}
	return h, nil
}
