package intake

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/data"
)

// Track is an unbroken run of believable positions under one id.
type Track struct {
	ID string
	// Key names the track to the predictor. It is the id, until that id has made a jump.
	Key         string
	Began, Seen float64 // s
	Position    data.Vec

	// The velocity is measured from an anchor, over long enough for noise not to count.
	velocity   data.Vec
	measured   bool
	anchor     data.Vec
	anchoredAt float64
	// earlier is the track that this one broke away from. If the jump was one wild row, the next goes back to it.
	earlier *Track
}

// Tracks follows everyone's id. The zero value knows nobody.
type Tracks struct {
	byID   map[string]*Track
	jumps  int
	time   float64
	period float64 // s between the last two frames
}

// Follow takes the next frame, and returns each person's track. An impossible jump starts a new one.
func (t *Tracks) Follow(time float64, people []data.Sighting) []*Track {
	if t.byID == nil {
		t.byID = map[string]*Track{}
		t.period = data.StandardStep
	} else {
		t.period = min(time-t.time, 1.1*t.period) // as in data.Stream, which keeps their pasts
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

func (t *Tracks) remembers(track *Track) bool {
	return t.time-track.Seen <= max(data.MaxHidden, 1.5*t.period)
}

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

// canReach allows for a noisy sensor, and for someone who turns on their heel.
func (track *Track) canReach(time float64, position data.Vec) bool {
	const (
		jitter  = 1.2 // m
		fastest = 12  // m/s, for cyclists
		swerve  = 3   // m/s by which a velocity can change at once
	)
	elapsed := time - track.Seen
	if !track.measured {
		return position.Dist(track.Position) <= jitter+fastest*elapsed
	}
	ahead := data.Segment{From: track.Position, To: track.Position.Add(track.velocity.Scale(elapsed))}
	return position.Dist(ahead.Nearest(position)) <= jitter+swerve*elapsed
}

func (track *Track) move(time float64, position data.Vec) {
	const baseline = 0.35 // s
	track.Seen, track.Position = time, position
	if elapsed := time - track.anchoredAt; elapsed >= baseline {
		track.velocity = position.Sub(track.anchor).Scale(1 / elapsed)
		track.measured = true
		track.anchor, track.anchoredAt = position, time
	}
}

// Hidden returns those who were not in the last frame, but were seen within some seconds of it, in order of id.
func (t *Tracks) Hidden(seconds float64) (hidden []*Track) {
	const slack = 1e-6 // s
	for _, track := range t.byID {
		if unseen := t.time - track.Seen; unseen > 0 && unseen <= seconds+slack {
			hidden = append(hidden, track)
		}
	}
	slices.SortFunc(hidden, func(a, b *Track) int { return strings.Compare(a.ID, b.ID) })
	return hidden
}
