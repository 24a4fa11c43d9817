package data

import "math"

// briskShare defines the brisk speed, as the one that nine steps in ten stay below.
// Unlike the median, it shows how fast people walk even where most of them stand.
const briskShare = 0.9

// pace is how people move in the rows up to the present.
type pace struct {
	median   float64 // m/s
	brisk    float64 // m/s
	directed bool    // people keep their way, unlike the jitter of those who stand
}

// paceUntil measures the rows up to a time in ticks.
func (t *Table) paceUntil(present float64) pace {
	speeds := t.speeds(present, nil)
	return pace{
		median:   quantile(speeds, 0.5),
		brisk:    quantile(speeds, briskShare),
		directed: t.isDirected(present),
	}
}

// speeds returns people's speeds in m/s, up to a time in ticks. If chosen is set, only those whom it accepts count.
// Each is measured over about a standard step or more, so that jitter at a high rate does not count.
func (t *Table) speeds(until float64, chosen func(person int32) bool) []float64 {
	const (
		longestLag = 1e4     // rows; it keeps an absurd rate from overflowing an int
		mostSpeeds = 200_000 // a larger table is thinned to about so many, to keep the sort short
	)
	rowsInStep := math.Round(StandardStep * t.Clock.Rate / t.Clock.Period)
	usualLag := int(min(max(1, rowsInStep), longestLag))
	every := 1 + len(t.rows)/mostSpeeds

	var speeds []float64
	for rows := range t.people() {
		if chosen != nil && !chosen(rows[0].person) {
			continue
		}
		lag := min(usualLag, len(rows)-1)
		for i := lag; lag > 0 && i < len(rows) && rows[i].time <= until; i += every {
			metres := rows[i].position.Dist(rows[i-lag].position)
			ticks := rows[i].time - rows[i-lag].time
			speeds = append(speeds, metres*t.Clock.Rate/ticks)
		}
	}
	return speeds
}

// isDirected reports whether people keep their way up to a time in ticks. It cuts their rows into short stretches,
// and compares the distance walked along those with the distance from end to end.
func (t *Table) isDirected(present float64) bool {
	const (
		stretch         = 5   // steps from row to row
		fewestStretches = 3   // fewer may be straight by chance
		straight        = 0.8 // the share of the way walked that must show from end to end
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
	return stretches >= fewestStretches && advanced > straight*walked
}
