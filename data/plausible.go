package data

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// The checks here ask whether a table, as it was read, shows people walking. A wrong unit or rate shows as a wrong
// speed, which pace.go measures.

// Limits on a table's brisk speed, in m/s. Cyclists bring it to about 7.
const (
	creeping     = 0.1 // slower than any crowd that is going somewhere
	slowestBrisk = 0.7 // of people on foot
	fastestBrisk = 4   // of people on foot
	impossible   = 12  // even with cyclists among them
)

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
	const highestRate = 1e10 // ticks a second, which leaves room for nanoseconds
	c := &t.Clock
	assumed := c.Rate == 0
	if assumed {
		c.Rate = c.Period / StandardStep
	}
	if !(c.Rate > 0 && c.Rate < highestRate) {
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
	likeBenchmark := !c.Timestamps && (c.hasBenchmarkPeriod() || t.Format == formatObsmat)
	if assumed && !likeBenchmark {
		if err := t.checkAssumedRate(p, o); err != nil {
			return false, err
		}
	}

	t.warnOfOddMotion(p, unitStated)
	return p.brisk <= impossible, nil
}

// checkClock refuses rows that lie too close or too far apart in time, as when milliseconds are taken for seconds.
func (t *Table) checkClock(p pace, o Options) error {
	const (
		shortest = 1e-4 // s between rows
		longest  = 10   // s between rows
		suspect  = 2    // s between rows; from here on, the rows are refused if people also barely move

		barelyMoving = creeping / 5 // m/s
	)
	interval := t.Clock.Period / t.Clock.Rate
	someoneSeenTwice := t.RowsRead > len(t.ids) && len(t.ids) < len(t.rows)
	timesUnconfirmed := o.FPS == 0 && t.Clock.Timestamps

	tooClose := interval < shortest
	tooFar := interval > longest && someoneSeenTwice
	tooSlow := timesUnconfirmed && interval >= suspect && p.directed && p.brisk < barelyMoving
	if tooClose || tooFar || tooSlow {
		return t.wrongInterval(p)
	}
	return nil
}

// wrongInterval is the error for such rows. It names a unit of time in which people would walk, if there is one.
func (t *Table) wrongInterval(p pace) error {
	c := t.Clock
	problem := fmt.Sprintf("at %g frames or time units a second, a person's rows are %.3g s apart",
		c.Rate, c.Period/c.Rate)

	for _, unit := range []string{"milliseconds", "microseconds", "nanoseconds"} {
		rate := timeUnitRate(unit)
		speed := p.brisk * rate / c.Rate
		if speed > creeping && speed < impossible {
			return fmt.Errorf("%s; in %s, people would move at %.1f m/s, so give Options.FPS %.0f",
				problem, unit, speed, rate)
		}
	}
	return fmt.Errorf("%s; give the true rate with Options.FPS, or write a spreadsheet's day numbers as ISO 8601",
		problem)
}

// checkMetres refuses positions that were taken for metres only for want of a unit, and cannot be.
func (t *Table) checkMetres(p pace, present float64, rateAssumed bool) error {
	const (
		// m/s. It is generous, since a degree of longitude is shorter than metresPerDegree away from the equator.
		fastestInDegrees = 4 * impossible
		// cm/s. Anything faster is no walk in centimetres either.
		fastestInCentimetres = 100 * fastestBrisk
	)
	ifDegrees := p.brisk * metresPerDegree
	if ifDegrees > creeping && ifDegrees < fastestInDegrees && t.fitsOnTheGlobe() {
		return errors.New("the positions hardly change and look like degrees, which must be projected to metres; " +
			"if x is the longitude and y the latitude, Options.Unit deg does that")
	}
	if p.brisk <= impossible {
		return nil
	}

	if people := t.walkingClasses(present); len(people) > 0 {
		return fmt.Errorf("some of it moves at %.0f m/s, as vehicles do; "+
			"to keep the classes that move like people, give Options.Classes %s", p.brisk, strings.Join(people, ","))
	}

	fix := "give Options.Unit cm, Options.Unit mm, Options.Unit METRES_PER_PIXEL or Options.Homography FILE"
	if p.brisk > fastestInCentimetres {
		fix = "give Options.Unit mm, Options.Unit METRES_PER_PIXEL or Options.Homography FILE"
	}
	if rateAssumed {
		fix += ", and the frame rate with Options.FPS"
	}
	return fmt.Errorf("read as metres, people move at %.0f m/s, which suggests millimetres, centimetres or pixels; %s",
		p.brisk, fix)
}

// fitsOnTheGlobe reports whether every position could be a longitude and a latitude, in either order.
func (t *Table) fitsOnTheGlobe() bool {
	const (
		mostLongitude = 180 // degrees
		mostLatitude  = 90  // degrees
	)
	return !slices.ContainsFunc(t.rows, func(r row) bool {
		x := math.Abs(r.position.X)
		y := math.Abs(r.position.Y)
		return max(x, y) > mostLongitude || min(x, y) > mostLatitude
	})
}

// walkingClasses returns the classes that move at a person's pace.
// Those that stand still are left out, since they would do so in any unit.
func (t *Table) walkingClasses(present float64) (walking []string) {
	const mostClasses = 30 // each takes a pass over the rows
	classes := map[string]bool{}
	for _, class := range t.classes {
		classes[class] = true
	}
	delete(classes, "")
	if len(classes) > mostClasses {
		return nil
	}

	for _, class := range slices.Sorted(maps.Keys(classes)) {
		inClass := func(person int32) bool { return t.classes[person] == class }
		brisk := quantile(t.speeds(present, inClass), briskShare)
		if brisk > creeping && brisk < fastestBrisk {
			walking = append(walking, class)
		}
	}
	return walking
}

// checkAssumedRate accepts 0.4 s between rows, with a note, if people then walk.
// It never does for rows that come straight from a video, which has a rate of its own.
func (t *Table) checkAssumedRate(p pace, o Options) error {
	switch {
	case o.Detections || t.Format == formatMOT || t.Format == formatPeTrack:
		return errors.New("the file does not state its frame rate; give Options.FPS")
	case p.brisk > 0 && (p.brisk < slowestBrisk || p.brisk > fastestBrisk):
		return fmt.Errorf("the file does not state its frame rate, "+
			"and at the usual 0.4 s between rows people would move at %.2g m/s; give Options.FPS", p.brisk)
	}
	t.notef("no frame rate is stated, so rows are taken to be 0.4 s apart (people then move at up to %.1f m/s); "+
		"if they are not, give Options.FPS", p.brisk)
	return nil
}

// warnOfOddMotion notes motion that is possible, but more often comes from a misreading.
func (t *Table) warnOfOddMotion(p pace, unitStated bool) {
	const fewestPeople = 3 // fewer may well walk on one line
	switch {
	case p.brisk > impossible:
		t.notef("people move at up to %.0f m/s; "+
			"check Options.Unit and Options.FPS, or leave vehicles out with Options.Classes", p.brisk)
	case p.median > fastestBrisk && !unitStated:
		t.notef("read as metres, most people move at %.1f m/s or more; "+
			"unless they cycle, give Options.Unit, and check Options.FPS", p.median)
	case p.directed && p.brisk < creeping:
		t.notef("people keep their way, but at only %.2g m/s; "+
			"if the positions are not metres, give Options.Unit, and check Options.FPS", p.brisk)
	}

	first := t.rows[0].position
	xChanges := slices.ContainsFunc(t.rows, func(r row) bool { return r.position.X != first.X })
	yChanges := slices.ContainsFunc(t.rows, func(r row) bool { return r.position.Y != first.Y })
	if xChanges != yChanges && len(t.ids) >= fewestPeople {
		t.notef("one coordinate is the same in every row; " +
			"if it is not one of the ground's, choose the columns with Options.Columns")
	}
}

// checkIDs refuses a table in which nobody is seen twice, although it has many frames.
func (t *Table) checkIDs() error {
	const fewestFrames = 10 // in fewer, everyone may truly be seen only once
	if len(t.ids) < len(t.rows) || len(t.distinctTimes()) < fewestFrames {
		return nil
	}
	return errors.New("no id comes twice, so there are no tracks; " +
		"choose another column with Options.Columns, or link the rows with `footfall track`")
}
