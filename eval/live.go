package eval

import (
	"cmp"
	"errors"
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

// ScoreLive scores under the [Live] protocol. Each recording is played to a new Player from start,
// which may be called concurrently. The settings Oracle, SocialGAN, History and Every must be left unset.
func ScoreLive(start func() (Player, error), recordings []*data.Recording, s Settings) (Result, error) {
	if s.History != 0 || s.Every > 1 {
		return Result{}, errors.New("the live protocol plays every row as it is; " +
			"leave out Settings.History, and score every frame")
	}
	if s.Oracle != "" || s.SocialGAN {
		return Result{}, errors.New("the live protocol plays every row as it is; " +
			"leave out Settings.Oracle and Settings.SocialGAN")
	}
	s.Protocol = Live
	if err := s.resolve(); err != nil {
		return Result{}, err
	}

	plays := make([]*play, len(recordings))
	frames := 0
	for i, r := range recordings {
		plays[i] = newPlay(r, &s)
		frames += len(plays[i].frames)
	}

	bar := progress.NewBar(s.Log, "playing", frames)
	defer bar.Close()
	scores := make([][]frameScore, len(plays))
	err := parallel.For(allThreads, len(plays), func(_, i int) error {
		player, err := start()
		if err != nil {
			return err
		}
		scores[i], err = plays[i].run(player, bar)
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
	points   data.Path // one for each time
	scoredAt float64   // s; when the person was last scored, or −∞
}

// end is the time of the last row, in s.
func (s *stay) end() float64 { return s.times[len(s.times)-1] }

// at returns the position on the straight line between the rows around a time.
func (s *stay) at(time float64) data.Vec {
	next := sort.SearchFloat64s(s.times, time)
	next = min(max(next, 1), len(s.times)-1) // beyond either end, the line through the two nearest rows goes on
	share := (time - s.times[next-1]) / (s.times[next] - s.times[next-1])
	return s.points[next-1].Lerp(s.points[next], share)
}

// liveFrame is the rows that share a time.
type liveFrame struct {
	ticks  float64 // that time, by the clock of the recording's table
	people []data.Sighting
	stays  []*stay // one for each of the people
}

// play is one recording under the live protocol.
type play struct {
	*Settings
	recording *data.Recording
	frames    []liveFrame
}

// longestGap returns the most seconds between two rows of one stay. The truth is not interpolated across more.
func longestGap(clock data.Clock) float64 {
	const (
		usual = 1.2 // s
		// Where rows are further apart than that anyway, so many of their periods allow a late row but no missing one.
		periodsIfSparse = 1.5
	)
	if period := clock.Period / clock.Rate; period > usual {
		return periodsIfSparse * period
	}
	return usual
}

// newPlay sorts a recording's rows into frames and stays.
func newPlay(r *data.Recording, s *Settings) *play {
	clock := r.Table.Clock
	gap := longestGap(clock)
	p := &play{Settings: s, recording: r}
	stays := map[string]*stay{} // the latest of each id
	for _, row := range r.Table.Rows() {
		now := row.Time / clock.Rate
		own := stays[row.ID]
		if own == nil || now-own.end() > gap {
			own = &stay{scoredAt: math.Inf(-1)}
			stays[row.ID] = own
		}
		own.times = append(own.times, now)
		own.points = append(own.points, row.Position)

		if len(p.frames) == 0 || p.frames[len(p.frames)-1].ticks != row.Time {
			p.frames = append(p.frames, liveFrame{ticks: row.Time})
		}
		frame := &p.frames[len(p.frames)-1]
		frame.people = append(frame.people, data.Sighting{ID: row.ID, Position: row.Position})
		frame.stays = append(frame.stays, own)
	}
	return p
}

// run sends every frame to a player, and returns the scores of those at which somebody is due.
func (p *play) run(player Player, bar progress.Bar) (scores []frameScore, err error) {
	table := p.recording.Table
	rng := rand.New(rand.NewPCG(p.Seed, 0))
	for _, frame := range p.frames {
		// The player is sent noisy positions, and the metrics use the exact ones.
		exact := data.Observation{
			Step: p.recording.Step,
			Time: frame.ticks / table.Clock.Rate,
			Map:  p.recording.MapAt(frame.ticks),
		}
		sent := slices.Clone(frame.people)
		for i, person := range frame.people {
			exact.People = append(exact.People, data.Person{ID: person.ID, Past: data.Path{person.Position}})
			noise := data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(p.Noise)
			sent[i].Position = person.Position.Add(noise)
		}

		start := time.Now()
		answer, err := player(exact.Time, sent, exact.Map)
		elapsed := time.Since(start)
		err = cmp.Or(err, p.checkShape(answer.Forecast, len(sent)))
		if err != nil {
			return nil, atFrame(table, frame.ticks, err)
		}

		if truths := p.truthsDue(frame, exact.Time); len(truths) > 0 {
			score := p.measure(p.recording, frame.ticks, exact, truths, answer.Forecast)
			if answer.Regions != nil {
				score.regions, err = p.measureRegions(exact, truths, answer.Regions)
				if err != nil {
					return nil, err
				}
			}
			score.elapsed = elapsed
			score.watched = (frame.ticks - p.frames[0].ticks) / table.Clock.Rate
			scores = append(scores, score)
		}
		bar.Advance()
	}
	return scores, nil
}

// truthsDue returns the futures of those who are scored at a frame, and notes that they were. They have a full
// past, they stay for the horizon, and their last score is about a step ago or more. now is in s.
func (p *play) truthsDue(frame liveFrame, now float64) (truths []truth) {
	const (
		// slack, in s, lets a stay of just the right length count, though its times are rounded.
		slack = 1e-3
		// early is the share of a step by which a score may come early, since timestamps are uneven.
		early = 0.05
	)
	step := p.recording.Step
	for i, own := range frame.stays {
		hasPast := own.times[0]+float64(p.Observed-1)*step-slack <= now
		hasFuture := now <= own.end()-float64(p.Horizon)*step+slack
		tooSoon := now-own.scoredAt < (1-early)*step
		if !hasPast || !hasFuture || tooSoon {
			continue
		}

		own.scoredAt = now
		path := make(data.Path, p.Horizon)
		for t := range path {
			path[t] = own.at(now + float64(t+1)*step)
		}
		truths = append(truths, truth{person: i, path: path})
	}
	return truths
}

// Period is a stretch of the windows of a live result, by how long the place had been watched.
type Period struct {
	Minutes float64 `json:"minutes"` // watched, on average
	Windows int     `json:"windows"`
	ADE     float64 `json:"ade"`
}

// periods cuts the frames into stretches with about equally many windows, to show whether a player learns.
// windows is how many the frames have in all.
func periods(scores []frameScore, windows int, unit string) (all []Period) {
	const (
		mostPeriods    = 12
		secondsAMinute = 60
	)
	scores = slices.Clone(scores)
	slices.SortStableFunc(scores, func(a, b frameScore) int { return cmp.Compare(a.watched, b.watched) })

	done := 0 // windows
	for _, frame := range scores {
		// Another period starts once those so far hold their share of the windows.
		if done*mostPeriods >= len(all)*windows {
			all = append(all, Period{})
		}
		period := &all[len(all)-1]
		for _, w := range frame.windows {
			// Minutes and ADE are running means.
			period.Windows++
			period.Minutes += (frame.watched/secondsAMinute - period.Minutes) / float64(period.Windows)
			period.ADE += (frame.scale(unit)*w.ade - period.ADE) / float64(period.Windows)
		}
		done += len(frame.windows)
	}
	return all
}
