package data

// A row may lie further than this from where the person's last step would have taken them only if the tracker has erred.
const (
	jumpDistance = 3.0  // m
	jumpSpeed    = 6.0  // m/s, over the time since the last row
	topSpeed     = 25.0 // m/s, for someone's first step, which may be a cyclist's
)

// restarts reports whether a row starts its track afresh. That is kept as the sign of its line, since rows are many.
func (r row) restarts() bool { return r.line < 0 }

// cutJumps keeps a tracker's errors from becoming velocities. A row at exactly 0, 0 that nobody could have
// reached is a lost position, and is dropped. After any other jump the track starts afresh. Only earlier rows decide.
//
// Most large recordings have a few jumps, so those get a note only if they are common, or shortly before the present.
func (t *Table) cutJumps(present float64) {
	const common, shortly = 0.01, 4 // share of the rows; s
	var zeros, jumps tally
	_, last := t.Span()
	present = min(present, last)
	recent := false
	origin, gap := t.ToMetres(Vec{}), newResampler(t.Clock, StandardStep).gap
	kept := t.rows[:0]
	start := 0 // of the present track, in kept
	for _, r := range t.rows {
		track := kept[start:]
		switch {
		case len(track) == 0 || track[0].person != r.person || r.time-track[len(track)-1].time > gap:
			start = len(kept)
		case !t.isJump(track, r):
		case r.position == origin:
			zeros.add(int(r.line))
			continue
		default:
			jumps.add(int(r.line))
			recent = recent || r.time <= present && present-r.time < shortly*t.Clock.Rate
			start, r.line = len(kept), -r.line
		}
		kept = append(kept, r)
	}
	t.rows = kept
	if zeros.count > 0 {
		t.notef("%d rows at 0, 0 are too far from the row before, and count as not observed (the first is line %d)", zeros.count, zeros.firstLine)
	}
	if recent || float64(jumps.count) >= common*float64(len(kept)) {
		t.notef("%d rows jump further than anyone could go, and start their track afresh (the first is line %d)", jumps.count, jumps.firstLine)
	}
}

func (t *Table) isJump(track []row, r row) bool {
	last := track[len(track)-1]
	seconds := (r.time - last.time) / t.Clock.Rate
	allowed, stride := jumpDistance+jumpSpeed*seconds, r.position.Sub(last.position)
	switch {
	case stride.Len() <= allowed:
		return false
	case len(track) == 1:
		return stride.Len() > jumpDistance+topSpeed*seconds
	}
	before := track[len(track)-2]
	expected := last.position.Sub(before.position).Scale((r.time - last.time) / (last.time - before.time))
	return stride.Dist(expected) > allowed
}
