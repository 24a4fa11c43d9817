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
// It is just under a tenth of a second, so that every row of a 10 Hz sensor is kept despite rounding.
const shortestGap = 0.099

// Film is a stretch of a recording with its forecasts, for a page that plays it.
type Film struct {
	Title    string
	Origin   Origin
	Coverage float64 // the probability that a region holds its person; 0 if there are none

	tracks  *data.Table
	from    float64        // the start of the stretch, in the recording's ticks
	corner  data.Vec       // the lower left of the view, in m
	people  map[string]int // the index in reel.People of each id
	numbers int            // coordinates in the forecasts so far
	reel    reel
}

// reel is what the page's script reads. Times are seconds from the start of the
// stretch, and lengths whole centimetres from the lower left corner of the view.
type reel struct {
	Size   [2]int      `json:"size"`   // the width and height of the view
	Behind float64     `json:"behind"` // s of the past to draw
	Ahead  float64     `json:"ahead"`  // s that a forecast covers
	Map    []byte      `json:"map"`    // a PNG of the view, or nil
	People []filmTrack `json:"people"`
	Frames []filmFrame `json:"frames"`
}

// filmTrack is where one person really was, from which the script draws both their past and their true future.
type filmTrack struct {
	ID     string    `json:"id"`
	Times  []float64 `json:"times"`
	Points [][2]int  `json:"points"` // x and y at each time
}

// filmFrame is the forecasts that were made at one time.
type filmFrame struct {
	Time      float64        `json:"time"`
	Label     string         `json:"label"` // the frame as the recording numbers it
	Forecasts []filmForecast `json:"forecasts"`
}

// filmForecast is one person's part of a frame.
type filmForecast struct {
	Person  int        `json:"person"`  // index in reel.People
	At      [2]int     `json:"at"`      // their present x and y
	Samples [][][2]int `json:"samples"` // [sample][step], each as x and y
	Weights []float64  `json:"weights"`
	// Region is the last step's: x, y, the two semi-axes, and the angle in degrees.
	Region *[5]int `json:"region,omitempty"`
}

// NewFilm starts a film of the rows between two times, in ticks. There must be some.
func NewFilm(tracks *data.Table, from, to float64, w models.Window) *Film {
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

	f.setView(shown)
	f.addTracks(rows, to)
	return f
}

// setView puts the view around some positions, and paints the map under it.
func (f *Film) setView(shown data.Path) {
	const margin = 2 // m on every side

	low, high := shown.Bounds()
	f.corner = low.Sub(data.Vec{X: margin, Y: margin})
	farCorner := high.Add(data.Vec{X: margin, Y: margin})
	f.reel.Size = f.point(farCorner)

	if f.tracks.Map != nil {
		ground := Scene{Map: f.tracks.Map}.background(f.corner, farCorner.Sub(f.corner))
		var picture bytes.Buffer
		_ = png.Encode(&picture, ground) // a buffer cannot fail
		f.reel.Map = picture.Bytes()
	}
}

// addTracks keeps the rows of the film's people, from the past of its first frame to the future of its last,
// which is at the tick to.
func (f *Film) addTracks(rows []data.Row, to float64) {
	earliest := -f.reel.Behind
	latest := f.seconds(to) + f.reel.Ahead
	for _, r := range rows {
		time := f.seconds(r.Time)
		index, inFilm := f.people[r.ID]
		if !inFilm || time < earliest || time > latest {
			continue
		}

		track := &f.reel.People[index]
		if n := len(track.Times); n == 0 || time-track.Times[n-1] >= shortestGap {
			track.Times = append(track.Times, time)
			track.Points = append(track.Points, f.point(r.Position))
		}
	}
}

// person returns someone's index, and adds them if they are new.
func (f *Film) person(id string) int {
	if _, known := f.people[id]; !known {
		f.people[id] = len(f.reel.People)
		f.reel.People = append(f.reel.People, filmTrack{ID: shortLabel(id)})
	}
	return f.people[id]
}

// thousandths rounds to three decimal places, which keeps the page small.
func thousandths(v float64) float64 { return math.Round(v*1000) / 1000 }

func centimetres(metres float64) int { return int(math.Round(100 * metres)) }

// seconds turns a time of the recording into one of the reel.
func (f *Film) seconds(ticks float64) float64 {
	return thousandths((ticks - f.from) / f.tracks.Clock.Rate)
}

// point turns a position of the recording into one of the reel.
func (f *Film) point(p data.Vec) [2]int {
	return [2]int{centimetres(p.X - f.corner.X), centimetres(p.Y - f.corner.Y)}
}

// Add takes the answer to a frame, whose time is in ticks.
// It passes over a frame that is before the stretch, or too soon after the last.
func (f *Film) Add(ticks float64, people []data.Sighting, answer eval.Answer) error {
	const mostNumbers = 20_000_000 // about 100 MB of page

	frame := filmFrame{Time: f.seconds(ticks), Label: f.tracks.Clock.Format(ticks)}
	frames := f.reel.Frames
	tooSoon := len(frames) > 0 && frame.Time-frames[len(frames)-1].Time < shortestGap
	if ticks < f.from || tooSoon {
		return nil
	}

	for i, prediction := range answer.Forecast {
		forecast := f.forecast(people[i], prediction)
		if answer.Regions != nil {
			regions := answer.Regions[i]
			forecast.Region = f.region(regions[len(regions)-1])
		}
		frame.Forecasts = append(frame.Forecasts, forecast)
	}
	if f.numbers > mostNumbers {
		return errors.New("the page would be over 100 MB")
	}
	f.reel.Frames = append(f.reel.Frames, frame)
	return nil
}

// forecast turns someone's samples into the reel's units, and counts them towards the size of the page.
func (f *Film) forecast(who data.Sighting, prediction data.Prediction) filmForecast {
	forecast := filmForecast{Person: f.person(who.ID), At: f.point(who.Position)}
	for k, path := range prediction.Samples {
		var points [][2]int
		for _, p := range path {
			points = append(points, f.point(p))
		}
		forecast.Samples = append(forecast.Samples, points)
		forecast.Weights = append(forecast.Weights, thousandths(prediction.Weights[k]))
		f.numbers += 2 * len(points)
	}
	return forecast
}

// region turns an ellipse into the numbers of a filmForecast's Region.
func (f *Film) region(r data.Region) *[5]int {
	centre := f.point(r.Centre)
	degrees := int(math.Round(r.Angle * 180 / math.Pi))
	return &[5]int{centre[0], centre[1], centimetres(r.Along), centimetres(r.Across), degrees}
}

// WriteHTML writes one page that needs no other file.
func (f *Film) WriteHTML(w io.Writer) error {
	return filmPage.Execute(w, struct {
		*Film
		Reel    reel
		Percent float64 // the coverage
		Script  template.JS
	}{
		Film:    f,
		Reel:    f.reel,
		Percent: thousandths(100 * f.Coverage),
		Script:  template.JS(filmScript),
	})
}
