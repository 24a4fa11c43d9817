package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

const (
	unitMetre  = "m"
	unitPixel  = "px"
	unitDegree = "deg"

	metresPerDegree = 111_000 // roughly, of latitude
)

// The lengths of other units, in m.
const (
	centimetre = 0.01
	millimetre = 0.001
	foot       = 0.3048
	inch       = 0.0254
)

// lengthUnit returns a unit's short name and its metres, which are 0 for pixels and degrees.
// The name is empty if the word is no unit of length.
func lengthUnit(word string) (name string, metres float64) {
	british := strings.Replace(strings.ToLower(word), "meter", "metre", 1)
	singular := strings.TrimSuffix(british, "s")
	switch singular {
	case "m", "metre":
		return unitMetre, 1
	case "cm", "centimetre":
		return "cm", centimetre
	case "mm", "millimetre":
		return "mm", millimetre
	case "ft", "feet":
		return "ft", foot
	case "in", "inch":
		return "in", inch
	case "deg", "degree":
		return unitDegree, 0
	case "px", "pixel":
		return unitPixel, 0
	}
	return "", 0
}

// parseUnit is lengthUnit for Options.Unit, where an empty word means metres, and a number is the metres in a pixel.
func parseUnit(word string) (name string, metres float64, err error) {
	const (
		smallest = 1e-9 // m
		largest  = 1e6  // m
	)
	name, metres = lengthUnit(cmp.Or(word, unitMetre))
	if name != "" {
		return name, metres, nil
	}

	metres, _ = textfile.Number(word, false)
	if !(metres >= smallest && metres <= largest) {
		return "", 0, fmt.Errorf("unknown Options.Unit %q; "+
			"use m, cm, mm, ft, in, px, deg, or a number of metres per unit", word)
	}
	return unitPixel, metres, nil
}

// MetresPerUnit returns the length of the options' Unit, for positions that come from no file.
//
// Deprecated: It is exported only for Footfall's own packages.
func (o Options) MetresPerUnit() (float64, error) {
	_, metres, err := parseUnit(o.Unit)
	if err == nil && metres == 0 {
		err = errors.New("pixels and degrees have no one length; " +
			"give Options.Unit METRES_PER_PIXEL, or project the positions first")
	}
	return metres, err
}

// settleUnit converts the rows to metres, and reports whether the user or the file named the unit.
func (t *Table) settleUnit(o Options) (stated bool, err error) {
	word := cmp.Or(o.Unit, t.Unit)
	// A homography shows that rows with no unit are pixels. It also replaces the Edinburgh Forum's fixed scale.
	mayBePixels := word == "" || t.Format == formatEdinburgh && o.Unit == ""
	if mayBePixels && o.homographyIsForTracks() {
		word = unitPixel
	}
	name, metres, err := parseUnit(word)
	if err != nil {
		return false, err
	}

	t.Unit = name
	switch {
	case name == unitDegree:
		t.toMetres, err = t.projection()
	case metres == 0:
		t.toMetres, err = t.pixelHomography(o)
	default:
		t.toMetres = scaling(metres)
	}
	if err != nil {
		return false, err
	}
	t.toFile = t.toMetres.inverse()

	for i := range t.rows {
		r := &t.rows[i]
		r.position = t.toMetres.apply(r.position)
		if !r.position.InRange() {
			return false, fmt.Errorf("%s:%d: the position has no place on the ground; "+
				"check Options.Homography and Options.Unit", t.Path, r.line)
		}
	}
	return word != "", nil
}

// pixelHomography returns what takes the rows' pixels to metres: the user's homography, or the H.txt beside splines.
func (t *Table) pixelHomography(o Options) (homography, error) {
	path := o.Homography
	beside := filepath.Join(filepath.Dir(t.Path), "H.txt")
	if path == "" && t.Format == formatSpline && exists(beside) {
		path = beside
	}
	if path == "" {
		return homography{}, fmt.Errorf("%s: the positions are pixels; "+
			"give Options.Unit METRES_PER_PIXEL or Options.Homography FILE", t.Path)
	}

	h, err := readHomography(path)
	if o.SwapMapAxes {
		h = h.swapped()
	}
	return h, err
}

// projection takes longitude and latitude to metres east and north of the first position. It is a
// tangent plane, whose scale is wrong by under 0.1% within 5 km at middle latitudes.
func (t *Table) projection() (homography, error) {
	const (
		mostLatitude  = 89  // degrees; at a pole, a degree of longitude has no length
		mostLongitude = 360 // degrees; some files count from 0 to 360

		// The Earth's shape, by the standard WGS 84.
		equatorialRadius    = 6_378_137 // m
		squaredEccentricity = 0.00669438
	)
	first := slices.MinFunc(t.rows, func(a, b row) int { return cmp.Compare(a.time, b.time) })
	origin := first.position
	if math.Abs(origin.Y) > mostLatitude || math.Abs(origin.X) > mostLongitude {
		return homography{}, fmt.Errorf("%s:%d: (%g, %g) is no longitude and latitude; "+
			"if y is the longitude, exchange the two with Options.Columns", t.Path, first.line, origin.X, origin.Y)
	}

	// The metres in a degree follow from the Earth's two radii of curvature at the origin's latitude:
	// the one across the meridian, and the one along it.
	sin, cos := math.Sincos(origin.Y * math.Pi / 180)
	flattening := 1 - squaredEccentricity*sin*sin
	across := equatorialRadius / math.Sqrt(flattening) * math.Pi / 180
	east := across * cos                                     // m in a degree of longitude
	north := across * (1 - squaredEccentricity) / flattening // m in a degree of latitude
	return homography{
		east, 0, -east * origin.X,
		0, north, -north * origin.Y,
		0, 0, 1,
	}, nil
}
