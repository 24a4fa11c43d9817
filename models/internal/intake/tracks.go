package intake

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/data"
)

// baseline is the least time, in s, over which a velocity is measured, so that a sensor's jitter counts for little.
const baseline = 0.35

// Track is an unbroken run of believable positions under one id.
type Track struct {
	ID string
	// Key names the track to the predictor. It is the id, until that id has made a jump.
	Key      string
	Began    float64  // s, when it was first seen
	Seen     float64  // s, when it was last seen
	Position data.Vec // m, where it was last seen

	velocity data.Vec // m/s
	measured bool     // whether the track has lasted long enough to have a velocity
	// The next velocity is measured from the anchor, once a baseline has passed.
	anchor     data.Vec
	anchoredAt float64 // s

	// earlier is the track that this one broke away from. If the jump was one wild row, the next goes back to it.
	earlier *Track
}

// Tracks follows everyone's id. The zero value knows nobody.
type Tracks struct {
	byID   map[string]*Track
	jumps  int     // so far, by anyone; the count makes each new key unique
	time   float64 // s, of the last frame
	period float64 // s between frames
}

// These two must agree with data.Stream, which keeps the pasts of the same people.
const (
	// periodGrowth is the factor by which the period may grow in a frame. It follows a slower sensor, but not a pause.
	periodGrowth = 1.1
	// periodsRemembered is how long someone may go unseen, where that is longer than data.MaxHidden.
	periodsRemembered = 1.5
)

// Follow takes the next frame, and returns each person's track. An impossible jump starts a new one.
func (t *Tracks) Follow(time float64, people []data.Sighting) []*Track {
	if t.byID == nil {
		t.byID = map[string]*Track{}
		t.period = data.StandardStep
	} else {
		t.period = min(time-t.time, periodGrowth*t.period)
	}
	t.time = time
	maps.DeleteFunc(t.byID, func(_ string, track *Track) bool { return !t.remembers(track) })

	tracks := make([]*Track, len(people))
	for i, p := range people {
		tracks[i] = t.trackFor(p)
		tracks[i].move(time, p.Position)
		t.byID[p.ID] = tracks[i]
	}
	return tracks
}

// remembers reports whether a track was seen recently enough to go on.
func (t *Tracks) remembers(track *Track) bool {
	return t.time-track.Seen <= max(data.MaxHidden, periodsRemembered*t.period)
}

// trackFor returns the track that a sighting continues: its id's last one, the one before a jump, or else a new one.
func (t *Tracks) trackFor(p data.Sighting) *Track {
	last := t.byID[p.ID]
	fresh := &Track{ID: p.ID, Key: p.ID, Began: t.time, anchor: p.Position, anchoredAt: t.time}
	switch {
	case last == nil:
		return fresh
	case last.canReach(t.time, p.Position):
		return last
	case last.earlier != nil && t.remembers(last.earlier) && last.earlier.canReach(t.time, p.Position):
		return last.earlier
	}

	t.jumps++
	fresh.Key += "\x00" + strconv.Itoa(t.jumps) // with a character that no id has
	fresh.earlier = last
	last.earlier = nil
	return fresh
}

// canReach reports whether the person could be at a position by a time in s.
// It allows for a noisy sensor, and for someone who turns on their heel.
func (track *Track) canReach(time float64, position data.Vec) bool {
	const (
		jitter  = 1.2 // m that a sensor may be out by
		fastest = 12  // m/s, for cyclists
		swerve  = 3   // m/s by which a velocity can change at once
	)
	elapsed := time - track.Seen
	if !track.measured {
		return position.Dist(track.Position) <= jitter+fastest*elapsed
	}

	// They may have stopped anywhere on their course.
	course := data.Segment{From: track.Position, To: track.Position.Add(track.velocity.Scale(elapsed))}
	return position.Dist(course.Nearest(position)) <= jitter+swerve*elapsed
}

// move extends the track to a position at a time in s.
func (track *Track) move(time float64, position data.Vec) {
	track.Seen = time
	track.Position = position

	if elapsed := time - track.anchoredAt; elapsed >= baseline {
		track.velocity = position.Sub(track.anchor).Scale(1 / elapsed)
		track.measured = true
		track.anchor = position
		track.anchoredAt = time
	}
}

// Hidden returns those who were not in the last frame, but were seen within some seconds of it, in order of id.
func (t *Tracks) Hidden(seconds float64) (hidden []*Track) {
	const slack = 1e-6 // s, for rounding in the times

	for _, track := range t.byID {
		if unseen := t.time - track.Seen; unseen > 0 && unseen <= seconds+slack {
			hidden = append(hidden, track)
		}
	}
	slices.SortFunc(hidden, func(a, b *Track) int { return strings.Compare(a.ID, b.ID) })
	return hidden
}
