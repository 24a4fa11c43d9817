package eval

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/internal/progress"
)

// Player answers a recording's frames, one by one and in order of time, which is in seconds. It may learn as it goes.
type Player func(time float64, people []data.Sighting, ground *data.Map) (Answer, error)

// Answer is what a Player says to one frame.
type Answer struct {
	Forecast data.Forecast
	Regions  [][]data.Region // by person and step; may be nil
}

// ScoreLive scores under the [Live] protocol. Each recording is played to a new Player from start, which may be called concurrently.
func ScoreLive(start func() (Player, error), recordings []*data.Recording, s Settings) (Result, error) {
	if s.Oracle != "" || s.SocialGAN || s.History != 0 || s.Every > 1 {
		return Result{}, errors.New("the live protocol plays every row as it is; leave out Settings.Oracle and Settings.SocialGAN")
	}
	s.Protocol = Live
	if err := s.resolve(); err != nil {
		return Result{}, err
	}
	plays, frames := make([]*play, len(recordings)), 0
	for i, r := range recordings {
		plays[i] = newPlay(r, &s)
		frames += len(plays[i].frames)
	}
	bar := progress.NewBar(s.Log, "playing", frames)
	defer bar.Close()
	scores := make([][]frameScore, len(plays))
	err := parallel.For(0, len(plays), func(_, i int) error {
		player, err := start()
		if err == nil {
			scores[i], err = plays[i].run(player, bar)
		}
		return err
	})
	if err != nil {
		return Result{}, err
	}
	all := slices.Concat(scores...)
	if len(all) == 0 {
		return Result{}, s.tooShort()
	}
	return s.summarise(all), nil
}

// stay is one person's rows, without a gap.
type stay struct {
	times    []float64 // s
	points   data.Path
	scoredAt float64
}

// at returns the position on the straight line between the rows around a time.
func (s *stay) at(time float64) data.Vec {
	next := min(max(sort.SearchFloat64s(s.times, time), 1), len(s.times)-1)
	share := (time - s.times[next-1]) / (s.times[next] - s.times[next-1])
	return s.points[next-1].Lerp(s.points[next], share)
}

// liveFrame is the rows that share a time.
type liveFrame struct {
	ticks  float64
	people []data.Sighting
	stays  []*stay
}

// play is one recording under the live protocol.
type play struct {
	*Settings
	recording *data.Recording
	frames    []liveFrame
}

func newPlay(r *data.Recording, s *Settings) *play {
	clock := r.Table.Clock
	longestGap := 1.2 // s, which ends a stay
	if period := clock.Period / clock.Rate; period > longestGap {
		longestGap = 1.5 * period
	}
	p, stays := &play{Settings: s, recording: r}, map[string]*stay{}
	for _, row := range r.Table.Rows() {
		now, own := row.Time/clock.Rate, stays[row.ID]
		if own == nil || now-own.times[len(own.times)-1] > longestGap {
			own = &stay{scoredAt: math.Inf(-1)}
			stays[row.ID] = own
		}
		own.times = append(own.times, now)
		own.points = append(own.points, row.Position)
		if len(p.frames) == 0 || p.frames[len(p.frames)-1].ticks != row.Time {
			p.frames = append(p.frames, liveFrame{ticks: row.Time})
		}
		f := &p.frames[len(p.frames)-1]
		f.people = append(f.people, data.Sighting{ID: row.ID, Position: row.Position})
		f.stays = append(f.stays, own)
	}
	return p
}

func (p *play) run(player Player, bar progress.Bar) (scores []frameScore, err error) {
	table, rng := p.recording.Table, rand.New(rand.NewPCG(p.Seed, 0))
	for _, f := range p.frames {
		seen := data.Observation{Step: p.recording.Step, Time: f.ticks / table.Clock.Rate, Map: p.recording.MapAt(f.ticks)}
		sent := slices.Clone(f.people)
		for i, person := range f.people {
			seen.People = append(seen.People, data.Person{ID: person.ID, Past: data.Path{person.Position}})
			sent[i].Position = person.Position.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(p.Noise))
		}
		start := time.Now()
		answer, err := player(seen.Time, sent, seen.Map)
		elapsed := time.Since(start)
		if err = cmp.Or(err, p.checkShape(answer.Forecast, len(sent))); err != nil {
			return nil, fmt.Errorf("%s, frame %s: %w", table.Path, table.Clock.Format(f.ticks), err)
		}
		if truths := p.truthsDue(f, seen.Time); len(truths) > 0 {
			score := p.measure(p.recording, f.ticks, seen, truths, answer.Forecast)
			if answer.Regions != nil {
				score.regions, err = p.measureRegions(seen, truths, answer.Regions)
			}
			if err != nil {
				return nil, err
			}
			score.elapsed = elapsed
			score.watched = (f.ticks - p.frames[0].ticks) / table.Clock.Rate
			scores = append(scores, score)
		}
		bar.Advance()
	}
	return scores, nil
}

// truthsDue returns the futures of those who are scored at a frame: they have a full
// past, they stay for the horizon, and their last score is about a step ago or more.
func (p *play) truthsDue(f liveFrame, now float64) (truths []truth) {
	const slack, early = 1e-3, 0.05 // s; a share of the step
	step := p.recording.Step
	for i, own := range f.stays {
		hasPast := own.times[0]+float64(p.Observed-1)*step-slack <= now
		hasFuture := now <= own.times[len(own.times)-1]-float64(p.Horizon)*step+slack
		if !hasPast || !hasFuture || now-own.scoredAt < (1-early)*step {
			continue
		}
		own.scoredAt = now
		path := make(data.Path, p.Horizon)
		for t := range path {
			path[t] = own.at(now + float64(t+1)*step)
		}
		truths = append(truths, truth{i, path})
	}
	return truths
}

// Period is a stretch of the windows of a live result, by how long the place had been watched.
type Period struct {
	Minutes float64 `json:"minutes"` // watched, on average
	Windows int     `json:"windows"`
	ADE     float64 `json:"ade"`
}

// periods cuts the frames into stretches with about equally many windows.
func periods(scores []frameScore, windows int, unit string) (all []Period) {
	const count = 12
	scores = slices.Clone(scores)
	slices.SortStableFunc(scores, func(a, b frameScore) int { return cmp.Compare(a.watched, b.watched) })
	done := 0
	for _, f := range scores {
		if done*count >= len(all)*windows {
			all = append(all, Period{})
		}
		p := &all[len(all)-1]
		for _, w := range f.windows {
			p.Windows++
			p.Minutes += (f.watched/60 - p.Minutes) / float64(p.Windows)
			p.ADE += (f.scale(unit)*w.ade - p.ADE) / float64(p.Windows)
		}
		done += len(f.windows)
	}
	return all
}
