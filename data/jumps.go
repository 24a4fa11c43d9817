package data

// A jump is a row that nobody could have reached, so that the tracker must have erred. Smaller limits would cut
// the tracks of people who run or turn sharply, and larger ones would let more errors through as velocities.
const (
	jumpDistance = 3.0  // m; a row may be this far from where it is expected, however soon it comes
	jumpSpeed    = 6.0  // m/s; that distance grows at this speed with the time since the last row
	topSpeed     = 25.0 // m/s; it grows at this one for someone's first step, which may be a cyclist's
)

// restarts reports whether a row starts its track afresh. That is kept as the sign of its line, since rows are
// many and another field would make each larger.
func (r row) restarts() bool { return r.line < 0 }

// cutJumps keeps a tracker's errors from becoming velocities. A row at exactly 0, 0 that nobody could have
// reached is a lost position, and is dropped. After any other jump the track starts afresh. Only earlier rows decide.
//
// Most large recordings have a few jumps, so those get a note only if they are common, or shortly before the
// present, which is in ticks.
func (t *Table) cutJumps(present float64) {
	const (
		common  = 0.01 // share of the rows
		shortly = 4    // s
	)
	_, last := t.Span()
	present = min(present, last)
	origin := t.ToMetres(Vec{})
	gap := newResampler(t.Clock, StandardStep).gap

	var zeros, jumps tally
	recent := false
	kept := t.rows[:0]
	start := 0 // the index in kept at which the current track starts
	for _, r := range t.rows {
		track := kept[start:]
		switch {
		case len(track) == 0 || track[0].person != r.person || r.time-track[len(track)-1].time > gap:
			start = len(kept)
		case !t.isJump(track, r): // the track goes on
		case r.position == origin:
			zeros.add(int(r.line))
			continue
		default:
			jumps.add(int(r.line))
			if r.time <= present && present-r.time < shortly*t.Clock.Rate {
				recent = true
			}
			start = len(kept)
			r.line = -r.line // see restarts
		}
		kept = append(kept, r)
	}
	t.rows = kept

	if zeros.count > 0 {
		t.notef("%d rows at 0, 0 are too far from the row before, and count as not observed (the first is line %d)",
			zeros.count, zeros.firstLine)
	}
	if recent || float64(jumps.count) >= common*float64(len(kept)) {
		t.notef("%d rows jump further than anyone could go, and start their track afresh (the first is line %d)",
			jumps.count, jumps.firstLine)
	}
}

// isJump reports whether a row is too far both from the end of its track and from where the track's last
// velocity leads.
func (t *Table) isJump(track []row, r row) bool {
	last := track[len(track)-1]
	seconds := (r.time - last.time) / t.Clock.Rate
	allowed := jumpDistance + jumpSpeed*seconds
	stride := r.position.Sub(last.position)
	switch {
	case stride.Len() <= allowed:
		return false
	case len(track) == 1:
		return stride.Len() > jumpDistance+topSpeed*seconds
	}

	before := track[len(track)-2]
	lastStride := last.position.Sub(before.position)
	expected := lastStride.Scale((r.time - last.time) / (last.time - before.time))
	return stride.Dist(expected) > allowed
}
