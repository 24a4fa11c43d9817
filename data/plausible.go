package data

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// The checks here ask whether a table, as it was read, shows people walking.

// The speed that nine steps in ten stay below, in m/s. Cyclists bring it to about 7.
const (
	slowestBrisk = 0.7
	fastestBrisk = 4
	impossible   = 12
	// creeping is slower than any crowd that is going somewhere.
	creeping = 0.1
)

// pace is how people move in the rows up to the present.
type pace struct {
	median, brisk float64 // m/s
	// directed says that people keep their way, unlike the jitter of those who stand.
	directed bool
}

// speeds are measured over a standard step or more, so that jitter at a high rate does not count. Only some people's are, if chosen is set.
func (t *Table) speeds(until float64, chosen func(person int32) bool) []float64 {
	lag := int(min(max(1, math.Round(StandardStep*t.Clock.Rate/t.Clock.Period)), 1e4))
	var speeds []float64
	every := 1 + len(t.rows)/200_000
	for rows := range t.people() {
		if chosen != nil && !chosen(rows[0].person) {
			continue
		}
		own := min(lag, len(rows)-1)
		for i := own; own > 0 && i < len(rows) && rows[i].time <= until; i += every {
			speeds = append(speeds, rows[i].position.Dist(rows[i-own].position)*t.Clock.Rate/(rows[i].time-rows[i-own].time))
		}
	}
	return speeds
}

func (t *Table) paceUntil(present float64) pace {
	const (
		stretch, fewestStretches = 5, 3 // rows; runs of them
		straight                 = 0.8  // the share of the way walked that shows from end to end
	)
	var walked, advanced float64
	stretches := 0
	for rows := range t.people() {
		for ; len(rows) > stretch && rows[stretch].time <= present; rows = rows[stretch:] {
			for i := range stretch {
				walked += rows[i].position.Dist(rows[i+1].position)
			}
			advanced += rows[0].position.Dist(rows[stretch].position)
			stretches++
		}
	}
	speeds := t.speeds(present, nil)
	return pace{quantile(speeds, 0.5), quantile(speeds, 0.9), stretches >= fewestStretches && advanced > straight*walked}
}

// presentIn returns the tick after which rows are left out of the checks.
func (t *Table) presentIn(o Options) float64 {
	if present, limited := t.Clock.Parse(o.Present); limited {
		return present
	}
	return math.Inf(1)
}

// settleRate takes rows with no stated rate to be 0.4 s apart, as in the benchmarks, and checks the speeds that follow.
// It reports whether they are those of people.
func (t *Table) settleRate(o Options, unitStated bool) (plausible bool, err error) {
	c := &t.Clock
	assumed := c.Rate == 0
	if assumed {
		c.Rate = c.Period / StandardStep
	}
	if !(c.Rate > 0 && c.Rate < 1e10) {
		return false, t.wrongInterval(pace{})
	}
	present := t.presentIn(o)
	p := t.paceUntil(present)
	if err := t.checkClock(p, o); err != nil {
		return false, err
	}
	if !unitStated {
		if err := t.checkMetres(p, present, assumed); err != nil {
			return false, err
		}
	}
	if conventional := !c.Timestamps && (c.Period == 10 || c.Period == 12 || t.Format == formatObsmat); assumed && !conventional {
		if err := t.checkAssumedRate(p, o); err != nil {
			return false, err
		}
	}
	t.warnOfOddMotion(p, unitStated)
	return p.brisk <= impossible, nil
}

// checkClock refuses rows that lie too close or too far apart in time, as they do if milliseconds are taken for seconds.
func (t *Table) checkClock(p pace, o Options) error {
	const shortest, longest, suspect = 1e-4, 10, 2 // s between rows
	interval, followed := t.Clock.Period/t.Clock.Rate, t.RowsRead > len(t.ids) && len(t.ids) < len(t.rows)
	tooSlow := o.FPS == 0 && t.Clock.Timestamps && interval >= suspect && p.directed && p.brisk < creeping/5
	if interval < shortest || interval > longest && followed || tooSlow {
		return t.wrongInterval(p)
	}
	return nil
}

func (t *Table) wrongInterval(p pace) error {
	c := t.Clock
	problem := fmt.Sprintf("at %g frames or time units a second, a person's rows are %.3g s apart", c.Rate, c.Period/c.Rate)
	for _, unit := range []struct {
		name string
		rate float64
	}{{"milliseconds", 1e3}, {"microseconds", 1e6}, {"nanoseconds", 1e9}} {
		if speed := p.brisk * unit.rate / c.Rate; speed > creeping && speed < impossible {
			return fmt.Errorf("%s; in %s, people would move at %.1f m/s, so give Options.FPS %.0f", problem, unit.name, speed, unit.rate)
		}
	}
	return fmt.Errorf("%s; give the true rate with Options.FPS, or write a spreadsheet's day numbers as ISO 8601", problem)
}

// checkMetres refuses positions that were taken for metres only for want of a unit, and cannot be.
func (t *Table) checkMetres(p pace, present float64, rateAssumed bool) error {
	if speed := p.brisk * metresPerDegree; speed > creeping && speed < 4*impossible && t.fitsOnTheGlobe() {
		return errors.New("the positions hardly change and look like degrees, which must be projected to metres; " +
			"if x is the longitude and y the latitude, Options.Unit deg does that")
	}
	if p.brisk <= impossible {
		return nil
	}
	if people := t.walkingClasses(present); len(people) > 0 {
		return fmt.Errorf("some of it moves at %.0f m/s, as vehicles do; to keep the classes that move like people, give Options.Classes %s",
			p.brisk, strings.Join(people, ","))
	}
	fix := "give Options.Unit cm, Options.Unit mm, Options.Unit METRES_PER_PIXEL or Options.Homography FILE"
	if p.brisk > 100*fastestBrisk {
		fix = "give Options.Unit mm, Options.Unit METRES_PER_PIXEL or Options.Homography FILE"
	}
	if rateAssumed {
		fix += ", and the frame rate with Options.FPS"
	}
	return fmt.Errorf("read as metres, people move at %.0f m/s, which suggests millimetres, centimetres or pixels; %s", p.brisk, fix)
}

func (t *Table) fitsOnTheGlobe() bool {
	return !slices.ContainsFunc(t.rows, func(r row) bool {
		x, y := math.Abs(r.position.X), math.Abs(r.position.Y)
		return max(x, y) > 180 || min(x, y) > 90
	})
}

// walkingClasses returns the classes that move at a person's pace, without those that stand, which they do in any unit.
func (t *Table) walkingClasses(present float64) (walking []string) {
	const mostClasses = 30
	classes := map[string]bool{}
	for _, class := range t.classes {
		classes[class] = true
	}
	delete(classes, "")
	if len(classes) > mostClasses {
		return nil
	}
	for _, class := range slices.Sorted(maps.Keys(classes)) {
		brisk := quantile(t.speeds(present, func(person int32) bool { return t.classes[person] == class }), 0.9)
		if brisk > creeping && brisk < fastestBrisk {
			walking = append(walking, class)
		}
	}
	return walking
}

func (t *Table) checkAssumedRate(p pace, o Options) error {
	switch {
	case o.Detections || t.Format == formatMOT || t.Format == formatPeTrack:
		return errors.New("the file does not state its frame rate; give Options.FPS")
	case p.brisk > 0 && (p.brisk < slowestBrisk || p.brisk > fastestBrisk):
		return fmt.Errorf("the file does not state its frame rate, and at the usual 0.4 s between rows people would move at %.2g m/s; give Options.FPS", p.brisk)
	}
	t.notef("no frame rate is stated, so rows are taken to be 0.4 s apart (people then move at up to %.1f m/s); if they are not, give Options.FPS", p.brisk)
	return nil
}

// warnOfOddMotion speaks of what is possible, but more often a misreading.
func (t *Table) warnOfOddMotion(p pace, unitStated bool) {
	const fewestPeople = 3 // fewer may well walk on one line
	switch {
	case p.brisk > impossible:
		t.notef("people move at up to %.0f m/s; check Options.Unit and Options.FPS, or leave vehicles out with Options.Classes", p.brisk)
	case p.median > fastestBrisk && !unitStated:
		t.notef("read as metres, most people move at %.1f m/s or more; unless they cycle, give Options.Unit, and check Options.FPS", p.median)
	case p.directed && p.brisk < creeping:
		t.notef("people keep their way, but at only %.2g m/s; if the positions are not metres, give Options.Unit, and check Options.FPS", p.brisk)
	}
	first := t.rows[0].position
	xChanges := slices.ContainsFunc(t.rows, func(r row) bool { return r.position.X != first.X })
	yChanges := slices.ContainsFunc(t.rows, func(r row) bool { return r.position.Y != first.Y })
	if xChanges != yChanges && len(t.ids) >= fewestPeople {
		t.notef("one coordinate is the same in every row; if it is not one of the ground's, choose the columns with Options.Columns")
	}
}

// checkIDs refuses a table in which nobody is seen twice, although it has many frames.
func (t *Table) checkIDs() error {
	const fewestFrames = 10
	if len(t.ids) < len(t.rows) || len(t.distinctTimes()) < fewestFrames {
		return nil
	}
	return errors.New("no id comes twice, so there are no tracks; choose another column with Options.Columns, or link the rows with `footfall track`")
}
