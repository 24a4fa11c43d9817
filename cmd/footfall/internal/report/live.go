package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
)

// levels are the rows of a live comparison, in the order in which they are switched on.
var levels = []string{RowFrozen, RowParameters, RowNetwork, RowMemory, RowPerson}

// LiveComparison is what watching a place adds to a checkpoint.
type LiveComparison struct {
	Data      string   `json:"data"`             // its name
	Simulated bool     `json:"simulated"`        // whether the crowd is not a real one
	Seen      bool     `json:"seen_in_training"` // whether the checkpoint was trained on the rows that are scored
	Rows      []Row    `json:"models"`
	Verdict   string   `json:"verdict"`  // on all the levels together
	Findings  []string `json:"findings"` // on each level
	// Watched names one recording. Site is what had been learned by its end, History how that went, and Map its map.
	Watched string      `json:"watched"`
	Site    models.Site `json:"site"`
	History []Reading   `json:"history"`
	Map     *data.Map   `json:"-"`
}

// Reading is a site's parameters and trust after some minutes.
type Reading struct {
	Minutes float64            `json:"minutes"`
	Values  []models.SiteValue `json:"values"` // the parameters, and then the trust
}

// Conclude writes the verdict on all the learning, and a finding on each level.
func (c *LiveComparison) Conclude() {
	frozen := resultOf(c.Rows, RowFrozen)
	all := resultOf(c.Rows, RowPerson)
	percent := 100 * (all.ADE/frozen.ADE - 1)
	c.Verdict = finding("Learning the place", all, frozen) +
		fmt.Sprintf(" That is %+.1f%%, from %.3f to %.3f %s.", percent, frozen.ADE, all.ADE, all.Unit)

	c.Findings = nil
	for i, level := range levels[1:] {
		change := "Adding" + strings.TrimPrefix(level, "+")
		below := levels[i]
		c.Findings = append(c.Findings, finding(change, resultOf(c.Rows, level), resultOf(c.Rows, below)))
	}
}

// Table lists each row's error, and what each level adds.
func (c *LiveComparison) Table() table.Table {
	t := table.Table{
		Title: c.Data + ": " + Describe(c.Rows[0].Result),
		Header: []string{
			"model", "ADE", "FDE", "ADE less the row above's (paired 95%)", "ADE less the first row's", "ms a frame",
		},
		Notes: cautions(c.Simulated, c.Seen),
	}
	for _, r := range c.Rows {
		added := ""
		if i := slices.Index(levels, r.Model); i > 0 {
			added = Signed(eval.Subtract(r.Whole(), resultOf(c.Rows, levels[i-1])))
		}
		t.Add(
			r.Model,
			fmt.Sprintf("%.3f", r.ADE),
			fmt.Sprintf("%.3f", r.FDE),
			added,
			Signed(eval.Subtract(r.Whole(), resultOf(c.Rows, RowFrozen))),
			fmt.Sprintf("%.2f", r.Time),
		)
	}
	return t
}

// WriteHTML writes the comparison as one page that needs no other file.
func (c *LiveComparison) WriteHTML(w io.Writer, origin Origin) error {
	var parameters, trust []Figure
	for i, value := range slices.Concat(c.Site.Parameters, c.Site.Trust) {
		if i < len(c.Site.Parameters) {
			parameters = append(parameters, c.historyChart(i, value))
		} else {
			trust = append(trust, c.historyChart(i, value))
		}
	}

	sections := []section{
		{
			Title: "Error against minutes watched",
			Text: "Each point is a twelfth of the windows. Every forecast was made before its truth was known. " +
				"The crowd changes over time, " +
				"so the second chart, which divides by the checkpoint's error, shows the learning best.",
			Pictures: pictures(c.learningCurves()...),
			Wide:     true,
		},
		{
			Title: "The flow that was learned",
			Text: "The memory at the end of " + c.Watched + ". " +
				"Blue shows the way that people go at each spot, and a dot where they stand. " +
				"Orange shows where they ended, less where the site's parameters put them: " +
				"a turn, a slowing or a stop that belongs to that spot.",
			Pictures: pictures(c.flowMap()),
			Wide:     true,
		},
		{
			Title: "The site's parameters",
			Text: "Refitted by the salp swarm as " + c.Watched + " plays, " +
				"beside the centre and spread that training stored.",
			Pictures: pictures(parameters...),
		},
		{
			Title: "Trust in each level",
			Text: "The share of each level's proposal that is followed, judged on its earlier forecasts. " +
				"A level that adds nothing here sinks towards 0.",
			Pictures: pictures(trust...),
		},
	}
	return page.Execute(w, content{
		Data:     c.Data,
		Heading:  "What watching a place adds",
		Lead:     c.Verdict,
		Origin:   origin,
		Rows:     origin.explain(c.Rows),
		Main:     c.Table(),
		Findings: c.Findings,
		Sections: sections,
	})
}
