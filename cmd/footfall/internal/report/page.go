package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"

	"github.com/footfall/footfall/internal/table"
)

//go:embed page.html
var pageSource string

// page lays out the content of either kind of comparison.
var page = template.Must(template.New("page").Funcs(template.FuncMap{
	// An SVG inside an img element can run no script.
	"source": func(svg []byte) template.URL {
		return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
	},
}).Parse(pageSource))

// Origin is how a report was made.
type Origin struct {
	Checkpoint string // its name
	Seed       uint64
	Version    string // of Footfall
	Command    string // that made the report
	// Eval starts the command that scores one row, and GuestCommand is the whole one for a user's own forecasts.
	Eval, GuestCommand string
	// Caveat says why those commands give other figures than the page, if they do.
	Caveat string
}

// content is what the page shows.
type content struct {
	Data, Heading string
	Lead          string // the answer, in two sentences
	Origin        Origin
	Guest         *table.Table // of a user's own forecasts, above the main table; may be nil
	Rows          []explained
	Main          table.Table
	Findings      []string
	More          []table.Table // those of a benchmark
	Sections      []section
}

// section is a grid of pictures under a heading and a paragraph. The page leaves out one that has no pictures.
type section struct {
	Title, Text string
	Pictures    []Picture
	Captioned   bool // whether captions are shown, besides serving as the pictures' alternative text
	Wide        bool // whether the grid has wider columns
}

// explained is a row as a page explains it.
type explained struct {
	Name, Meaning, Command string
	Colour                 string // as CSS
}

// explain says what each row is, and which command scores it alone.
func (o Origin) explain(rows []Row) (all []explained) {
	for _, r := range rows {
		kind := kindOf(r.Model)
		command := o.Eval + " " + kind.flags
		if kind.flags == "" {
			command = o.GuestCommand
		}
		all = append(all, explained{Name: r.Model, Meaning: kind.meaning, Command: command, Colour: hex(kind.colour)})
	}
	return all
}

// pictures renders figures, with their titles as captions.
func pictures(figures ...Figure) (all []Picture) {
	for _, f := range figures {
		all = append(all, Picture{Caption: f.plot.Title.Text, SVG: f.SVG()})
	}
	return all
}

// WriteHTML writes the comparison, with any further tables, as one page that needs no other file.
func (c *Comparison) WriteHTML(w io.Writer, origin Origin, more ...table.Table) error {
	shown := content{
		Data:     c.Data,
		Heading:  "Learned against online-fitted parameters",
		Lead:     c.Answer,
		Origin:   origin,
		Rows:     origin.explain(c.Rows),
		Main:     c.Table(),
		Findings: c.Findings,
		More:     more,
		Sections: c.sections(),
	}
	if c.Guest != "" {
		shown.Heading = "Your forecasts beside Footfall's"
		shown.Guest = new(c.GuestTable())
	}
	return page.Execute(w, shown)
}

// sections draws the part of the page that follows the tables.
func (c *Comparison) sections() []section {
	var parameters, training []Figure
	for _, p := range c.Parameters {
		parameters = append(parameters, parameterChart(p))
	}
	for _, stage := range c.Training {
		training = append(training, lossChart(stage))
	}

	return []section{
		{
			Title: "Where the error comes from",
			Text: "Budget and history are scored on an even share of the frames, " +
				"the same for every point of a chart.",
			Pictures: pictures(c.errorCharts()...),
		},
		{
			Title: "Parameters",
			Text: "Each person is fitted once, at their first window. Weights are relative to damping. " +
				"A parameter counts as identified " +
				"if both halving and doubling it raise the training loss by more than 0.1%; " +
				"otherwise its learned value is arbitrary, or at a bound.",
			Pictures: pictures(parameters...),
		},
		{
			Title:     "Example scenes",
			Text:      "People who share a colour other than blue were found to walk together.",
			Pictures:  c.Pictures,
			Captioned: true,
			Wide:      true,
		},
		{
			Title:    "Training",
			Text:     "Training batches are augmented and validation batches are not.",
			Pictures: pictures(training...),
		},
	}
}

// errorCharts draws the error against each thing that it depends on.
func (c *Comparison) errorCharts() []Figure {
	var horizon []Series
	for _, r := range withSamples(c.Rows, c.Rows[0].Samples) {
		s := Series{Name: r.Model}
		for step, distance := range r.ByStep {
			secondsAhead := float64(step+1) * r.StepSeconds
			s.Points = append(s.Points, [2]float64{secondsAhead, distance})
		}
		horizon = append(horizon, s)
	}

	// These are named after their methods, and need the names of rows to get those rows' colours.
	var convergence []Series
	for _, s := range c.Convergence {
		convergence = append(convergence, Series{Name: "learned by " + s.Name, Points: s.Points})
	}

	unit := c.Rows[0].Unit
	ade := "ADE (" + unit + ")"
	return []Figure{
		modelChart("Error against swarm budget", "energy fits tried for each person", ade, true, c.Budget),
		modelChart("Error against history", "points observed", ade, false, c.History),
		modelChart("Error against horizon", "seconds ahead", "error ("+unit+")", false, horizon),
		modelChart("Convergence of the offline fits", "passes over the training examples", "ADE (m)",
			true, convergence),
	}
}
