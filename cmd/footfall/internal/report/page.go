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

var page = template.Must(template.New("page").Funcs(template.FuncMap{
	// An SVG inside an img element can run no script.
	"source": func(svg []byte) template.URL {
		return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
	},
}).Parse(pageSource))

// Origin is how a report was made.
type Origin struct {
	Checkpoint string
	Seed       uint64
	Version    string
	Command    string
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
	Guest         *table.Table
	Rows          []explained
	Main          table.Table
	Findings      []string
	More          []table.Table
	Sections      []section
}

type section struct {
	Title, Text string
	Pictures    []Picture
	Captioned   bool
	Wide        bool
}

func pictures(figures ...Figure) (all []Picture) {
	for _, f := range figures {
		all = append(all, Picture{f.plot.Title.Text, f.SVG()})
	}
	return all
}

// WriteHTML writes the comparison, with any further tables, as one page that needs no other file.
func (c *Comparison) WriteHTML(w io.Writer, origin Origin, more ...table.Table) error {
	ade := "ADE (" + c.Rows[0].Unit + ")"
	var horizon []Series
	for _, r := range withSamples(c.Rows, c.Rows[0].Samples) {
		s := Series{Name: r.Model}
		for t, e := range r.ByStep {
			s.Points = append(s.Points, [2]float64{float64(t+1) * r.StepSeconds, e})
		}
		horizon = append(horizon, s)
	}
	var parameters, training []Figure
	for _, p := range c.Parameters {
		parameters = append(parameters, parameterChart(p))
	}
	for _, stage := range c.Training {
		training = append(training, lossChart(stage))
	}
	var convergence []Series
	for _, s := range c.Convergence {
		convergence = append(convergence, Series{"learned by " + s.Name, s.Points})
	}
	shown := content{
		Data: c.Data, Heading: "Learned against online-fitted parameters", Lead: c.Answer, Origin: origin,
		Main: c.Table(), Rows: origin.explain(c.Rows), Findings: c.Findings, More: more,
	}
	if c.Guest != "" {
		shown.Heading = "Your forecasts beside Footfall's"
		shown.Guest = new(c.GuestTable())
	}
	shown.Sections = []section{
		{
			Title: "Where the error comes from",
			Text:  "Budget and history are scored on an even share of the frames, the same for every point of a chart.",
			Pictures: pictures(
				modelChart("Error against swarm budget", "energy fits tried for each person", ade, true, c.Budget),
				modelChart("Error against history", "points observed", ade, false, c.History),
				modelChart("Error against horizon", "seconds ahead", "error ("+c.Rows[0].Unit+")", false, horizon),
				modelChart("Convergence of the offline fits", "passes over the training examples", "ADE (m)", true, convergence),
			),
		},
		{
			Title: "Parameters", Pictures: pictures(parameters...),
			Text: "Each person is fitted once, at their first window. Weights are relative to damping. " +
				"A parameter counts as identified if both halving and doubling it raise the training loss by more than 0.1%; " +
				"otherwise its learned value is arbitrary, or at a bound.",
		},
		{
			Title: "Example scenes", Pictures: c.Pictures, Captioned: true, Wide: true,
			Text: "People who share a colour other than blue were found to walk together.",
		},
		{Title: "Training", Text: "Training batches are augmented and validation batches are not.", Pictures: pictures(training...)},
	}
	return page.Execute(w, shown)
}
