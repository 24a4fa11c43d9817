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

// lengthUnit returns a unit's short name and its metres, which are 0 for pixels and degrees.
func lengthUnit(word string) (name string, metres float64) {
	switch strings.TrimSuffix(strings.Replace(strings.ToLower(word), "meter", "metre", 1), "s") {
	case "m", "metre":
		return unitMetre, 1
	case "cm", "centimetre":
		return "cm", 0.01
	case "mm", "millimetre":
		return "mm", 0.001
	case "ft", "feet":
		return "ft", 0.3048
	case "in", "inch":
		return "in", 0.0254
	case "deg", "degree":
		return unitDegree, 0
	case "px", "pixel":
		return unitPixel, 0
	}
	return "", 0
}

// parseUnit also takes a number of metres for a pixel, and takes no word for metres.
func parseUnit(word string) (name string, metres float64, err error) {
	name, metres = lengthUnit(cmp.Or(word, unitMetre))
	if name != "" {
		return name, metres, nil
	}
	metres, _ = textfile.Number(word, false)
	if !(metres >= 1e-9 && metres <= 1e6) {
		return "", 0, fmt.Errorf("unknown Options.Unit %q; use m, cm, mm, ft, in, px, deg, or a number of metres per unit", word)
	}
	return unitPixel, metres, nil
}

// MetresPerUnit returns the length of the options' Unit, for positions that come from no file.
//
// Deprecated: It is exported only for Footfall's own packages.
func (o Options) MetresPerUnit() (float64, error) {
	_, metres, err := parseUnit(o.Unit)
	if err == nil && metres == 0 {
		err = errors.New("pixels and degrees have no one length; give Options.Unit METRES_PER_PIXEL, or project the positions first")
	}
	return metres, err
}

// settleUnit converts the rows to metres, and reports whether the user or the file named the unit.
func (t *Table) settleUnit(o Options) (stated bool, err error) {
	word := cmp.Or(o.Unit, t.Unit)
	if (word == "" || t.Format == formatEdinburgh && o.Unit == "") && o.Homography != "" && o.Map == "" {
		word = unitPixel
	}
	name, metres, err := parseUnit(word)
	if err != nil {
		return false, err
	}
	t.Unit, t.toMetres = name, scaling(metres)
	if name == unitDegree {
		if t.toMetres, err = t.projection(); err != nil {
			return false, err
		}
	} else if metres == 0 {
		path := o.Homography
		if beside := filepath.Join(filepath.Dir(t.Path), "H.txt"); path == "" && t.Format == formatSpline && exists(beside) {
			path = beside
		}
		if path == "" {
			return false, fmt.Errorf("%s: the positions are pixels; give Options.Unit METRES_PER_PIXEL or Options.Homography FILE", t.Path)
		}
		if t.toMetres, err = readHomography(path); err != nil {
			return false, err
		}
		if o.SwapMapAxes {
			t.toMetres = t.toMetres.swapped()
		}
	}
	t.toFile = t.toMetres.inverse()
	for i := range t.rows {
		r := &t.rows[i]
		if r.position = t.toMetres.apply(r.position); !r.position.InRange() {
			return false, fmt.Errorf("%s:%d: the position has no place on the ground; check Options.Homography and Options.Unit", t.Path, r.line)
		}
	}
	return word != "", nil
}

// projection takes longitude and latitude to metres east and north of the first position. It is a
// tangent plane, whose scale is wrong by under 0.1% within 5 km at middle latitudes.
func (t *Table) projection() (homography, error) {
	first := slices.MinFunc(t.rows, func(a, b row) int { return cmp.Compare(a.time, b.time) })
	origin := first.position
	if math.Abs(origin.Y) > 89 || math.Abs(origin.X) > 360 {
		return homography{}, fmt.Errorf("%s:%d: (%g, %g) is no longitude and latitude; if y is the longitude, exchange the two with Options.Columns",
			t.Path, first.line, origin.X, origin.Y)
	}
	// The Earth's radii of curvature, by WGS 84.
	const equator, squaredEccentricity = 6_378_137, 0.00669438 // m
	sin, cos := math.Sincos(origin.Y * math.Pi / 180)
	flattening := 1 - squaredEccentricity*sin*sin
	across := equator / math.Sqrt(flattening) * math.Pi / 180
	east, north := across*cos, across*(1-squaredEccentricity)/flattening
	return homography{east, 0, -east * origin.X, 0, north, -north * origin.Y, 0, 0, 1}, nil
}
