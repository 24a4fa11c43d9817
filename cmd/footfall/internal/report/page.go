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

// content is what the page shows.
type content struct {
	Data, Heading string
	Lead          string // the answer, if it can be put briefly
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
func (c *Comparison) WriteHTML(w io.Writer, more ...table.Table) error {
	ade := "ADE (" + c.Rows[0].Unit + ")"
	var horizon []Series
	for _, r := range c.Rows {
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
		training = append(training, lineChart("Stage: "+stage.Name, "step", "loss", false, stage.Curves))
	}
	return page.Execute(w, content{Data: c.Data, Heading: "Learned against online-fitted parameters", Main: c.Table(), Findings: c.Findings, More: more, Sections: []section{
		{Title: "Where the error comes from", Text: "Budget and history are scored on an even share of the frames, the same for every point of a chart.", Pictures: pictures(
			lineChart("Error against swarm budget", "energy fits tried for each person", ade, true, c.Budget),
			lineChart("Error against history", "points observed", ade, false, c.History),
			lineChart("Error against horizon", "seconds ahead", "error ("+c.Rows[0].Unit+")", false, horizon),
			lineChart("Convergence of the offline fits", "passes over the training examples", "ADE (m)", true, c.Convergence),
		)},
		{Title: "Parameters", Pictures: pictures(parameters...), Text: "Each person is fitted once, at their first window. Weights are relative to damping. " +
			"A parameter counts as identified if both halving and doubling it raise the training loss by more than 0.1%; otherwise its learned value is arbitrary, or at a bound."},
		{Title: "Example scenes", Text: "People who share a colour other than blue were found to walk together.", Pictures: c.Pictures, Captioned: true, Wide: true},
		{Title: "Training", Text: "Training batches are augmented and validation batches are not.", Pictures: pictures(training...)},
	}})
}
