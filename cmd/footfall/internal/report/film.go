package report

import (
	"bytes"
	_ "embed"
	"errors"
	"html/template"
	"image/png"
	"io"
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
)

var (
	//go:embed film.html
	filmSource string
	//go:embed film.js
	filmScript string

	filmPage = template.Must(template.New("film").Parse(filmSource))
)

// shortestGap, in s, thins the rows of a fast sensor, which would only make the page heavy.
const shortestGap = 0.099

// Film is a stretch of a recording with its forecasts, for a page that plays it.
type Film struct {
	Title    string
	Origin   Origin
	Coverage float64 // of the regions; 0 if there are none

	tracks  *data.Table
	from    float64  // ticks
	corner  data.Vec // of the view, in m
	people  map[string]int
	numbers int // in the forecasts so far
	reel    reel
}

// reel is what the page's script reads. Times are seconds from the start of the
// stretch, and lengths whole centimetres from the lower left corner of the view.
type reel struct {
	Size   [2]int      `json:"size"`
	Behind float64     `json:"behind"` // s of the past to draw
	Ahead  float64     `json:"ahead"`  // s that a forecast covers
	Map    []byte      `json:"map"`    // a PNG of the view, or nil
	People []filmTrack `json:"people"`
	Frames []filmFrame `json:"frames"`
}

type filmTrack struct {
	ID     string    `json:"id"`
	Times  []float64 `json:"times"`
	Points [][2]int  `json:"points"`
}

type filmFrame struct {
	Time      float64        `json:"time"`
	Label     string         `json:"label"`
	Forecasts []filmForecast `json:"forecasts"`
}

type filmForecast struct {
	Person  int        `json:"person"` // index in reel.People
	At      [2]int     `json:"at"`
	Samples [][][2]int `json:"samples"`
	Weights []float64  `json:"weights"`
	// Region is the last step's: x, y, the two semi-axes, and the angle in degrees.
	Region *[5]int `json:"region,omitempty"`
}

// NewFilm starts a film of the rows between two times, in ticks. There must be some.
func NewFilm(tracks *data.Table, from, to float64, w models.Window) *Film {
	const margin = 2 // m
	f := &Film{tracks: tracks, from: from, people: map[string]int{}}
	f.reel.Behind = float64(w.Observed-1) * w.Step
	f.reel.Ahead = float64(w.Horizon) * w.Step
	rows := tracks.Rows()
	var shown data.Path
	for _, r := range rows {
		if r.Time >= from && r.Time <= to {
			shown = append(shown, r.Position)
			f.person(r.ID)
		}
	}
	low, high := shown.Bounds()
	f.corner = low.Sub(data.Vec{X: margin, Y: margin})
	high = high.Add(data.Vec{X: margin, Y: margin})
	f.reel.Size = f.point(high)
	if tracks.Map != nil {
		var picture bytes.Buffer
		_ = png.Encode(&picture, Scene{Map: tracks.Map}.background(f.corner, high.Sub(f.corner))) // a buffer cannot fail
		f.reel.Map = picture.Bytes()
	}
	for _, r := range rows {
		time := f.seconds(r.Time)
		index, inFilm := f.people[r.ID]
		if !inFilm || time < -f.reel.Behind || time > f.seconds(to)+f.reel.Ahead {
			continue
		}
		own := &f.reel.People[index]
		if n := len(own.Times); n == 0 || time-own.Times[n-1] >= shortestGap {
			own.Times = append(own.Times, time)
			own.Points = append(own.Points, f.point(r.Position))
		}
	}
	return f
}

// person returns someone's index, and adds them if they are new.
func (f *Film) person(id string) int {
	if _, known := f.people[id]; !known {
		f.people[id] = len(f.reel.People)
		f.reel.People = append(f.reel.People, filmTrack{ID: shortLabel(id)})
	}
	return f.people[id]
}

func thousandths(v float64) float64 { return math.Round(v*1000) / 1000 }

func centimetres(metres float64) int { return int(math.Round(100 * metres)) }

func (f *Film) seconds(ticks float64) float64 {
	return thousandths((ticks - f.from) / f.tracks.Clock.Rate)
}

func (f *Film) point(p data.Vec) [2]int {
	return [2]int{centimetres(p.X - f.corner.X), centimetres(p.Y - f.corner.Y)}
}

// Add takes the answer to a frame, whose time is in ticks. It passes over one before the stretch, or too soon after the last.
func (f *Film) Add(ticks float64, people []data.Sighting, answer eval.Answer) error {
	const mostNumbers = 20_000_000 // about 100 MB of page
	frame := filmFrame{Time: f.seconds(ticks), Label: f.tracks.Clock.Format(ticks)}
	if n := len(f.reel.Frames); ticks < f.from || n > 0 && frame.Time-f.reel.Frames[n-1].Time < shortestGap {
		return nil
	}
	for i, prediction := range answer.Forecast {
		own := filmForecast{Person: f.person(people[i].ID), At: f.point(people[i].Position)}
		for k, path := range prediction.Samples {
			var points [][2]int
			for _, p := range path {
				points = append(points, f.point(p))
			}
			own.Samples = append(own.Samples, points)
			own.Weights = append(own.Weights, thousandths(prediction.Weights[k]))
			f.numbers += 2 * len(points)
		}
		if answer.Regions != nil {
			last := answer.Regions[i][len(answer.Regions[i])-1]
			centre := f.point(last.Centre)
			degrees := int(math.Round(last.Angle * 180 / math.Pi))
			own.Region = &[5]int{centre[0], centre[1], centimetres(last.Along), centimetres(last.Across), degrees}
		}
		frame.Forecasts = append(frame.Forecasts, own)
	}
	if f.numbers > mostNumbers {
		return errors.New("the page would be over 100 MB")
	}
	f.reel.Frames = append(f.reel.Frames, frame)
	return nil
}

// WriteHTML writes one page that needs no other file.
func (f *Film) WriteHTML(w io.Writer) error {
	return filmPage.Execute(w, struct {
		*Film
		Reel    reel
		Percent float64
		Script  template.JS
	}{f, f.reel, thousandths(100 * f.Coverage), template.JS(filmScript)})
}
