package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

const (
	unitMetre = "m"
	unitPixel = "px"
)

// lengthUnit returns a unit's short name and its metres, which are 0 for pixels.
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
		return "", 0, fmt.Errorf("unknown Options.Unit %q; use m, cm, mm, ft, in, px, or a number of metres per unit", word)
	}
	return unitPixel, metres, nil
}

// MetresPerUnit returns the length of the options' Unit, for positions that come from no file.
//
// Deprecated: It is exported only for Footfall's own packages.
func (o Options) MetresPerUnit() (float64, error) {
	_, metres, err := parseUnit(o.Unit)
	if err == nil && metres == 0 {
		err = errors.New("pixels have no one length; give Options.Unit METRES_PER_PIXEL")
	}
	return metres, err
}

// settleUnit converts the rows to metres, and reports whether the user or the file named the unit.
func (t *Table) settleUnit(o Options) (stated bool, err error) {
	word := cmp.Or(o.Unit, t.Unit)
	if word == "" && o.Homography != "" && o.Map == "" {
		word = unitPixel
	}
	name, metres, err := parseUnit(word)
	if err != nil {
		return false, err
	}
	t.Unit, t.toMetres = name, scaling(metres)
	if metres == 0 {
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

// The speed that nine steps in ten stay below, in m/s. Cyclists bring it to about 7.
const (
	slowestBrisk = 0.7
	fastestBrisk = 4
	impossible   = 12
)

// settleRate takes rows with no stated rate to be 0.4 s apart, as in the
// benchmarks, but only if people then move at a walking pace.
func (t *Table) settleRate(o Options, unitStated bool) error {
	c := &t.Clock
	assumed := c.Rate == 0
	if assumed {
		c.Rate = c.Period / StandardStep
	}
	if !(c.Rate > 0 && c.Rate < 1e10) || c.Period/c.Rate < 1e-4 || c.Period/c.Rate > 10 && t.RowsRead > len(t.ids) && len(t.ids) < len(t.rows) {
		return fmt.Errorf("at %g frames or time units a second, a person's rows are %.3g s apart; give the true rate with Options.FPS, or write a spreadsheet's day numbers as ISO 8601", c.Rate, c.Period/c.Rate)
	}
	present, limited := c.Parse(o.Present)
	if !limited {
		present = math.Inf(1)
	}
	brisk := quantile(t.speeds(present), 0.9)
	conventional := !c.Timestamps && (c.Period == 10 || c.Period == 12 || t.Format == formatObsmat)
	switch {
	case !unitStated && brisk > impossible:
		fix := "give Options.Unit cm, Options.Unit mm, Options.Unit METRES_PER_PIXEL or Options.Homography FILE"
		if assumed {
			fix += ", and the frame rate with Options.FPS"
		}
		return fmt.Errorf("read as metres, people move at %.0f m/s, which suggests centimetres or pixels; %s", brisk, fix)
	case !assumed || conventional:
		return nil
	case o.Detections || t.Format == formatMOT || t.Format == formatPeTrack:
		return errors.New("the file does not state its frame rate; give Options.FPS")
	case brisk > 0 && (brisk < slowestBrisk || brisk > fastestBrisk):
		return fmt.Errorf("the file does not state its frame rate, and at the usual 0.4 s between rows people would move at %.2g m/s; give Options.FPS", brisk)
	}
	t.notef("no frame rate is stated, so rows are taken to be 0.4 s apart (people then move at up to %.1f m/s); if they are not, give Options.FPS", brisk)
	return nil
}

// speeds are measured over a standard step or more, so that jitter at a high rate does not count.
func (t *Table) speeds(until float64) []float64 {
	lag := int(min(max(1, math.Round(StandardStep*t.Clock.Rate/t.Clock.Period)), 1e4))
	var speeds []float64
	every := 1 + len(t.rows)/200_000
	for rows := range t.people() {
		own := min(lag, len(rows)-1)
		for i := own; own > 0 && i < len(rows) && rows[i].time <= until; i += every {
			speeds = append(speeds, rows[i].position.Dist(rows[i-own].position)*t.Clock.Rate/(rows[i].time-rows[i-own].time))
		}
	}
	return speeds
}
