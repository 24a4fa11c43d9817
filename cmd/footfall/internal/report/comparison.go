package report

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

// Comparison is learned against online-fitted parameters, on the same windows.
type Comparison struct {
	Data      string `json:"data"`             // its name
	Simulated bool   `json:"simulated"`        // whether the crowd is not a real one
	Seen      bool   `json:"seen_in_training"` // whether the checkpoint was trained on the rows that are scored
	Rows      []Row  `json:"models"`
	// Budget is ADE against the fits that the salp swarm tries for each person, on a share of the frames.
	Budget []Series `json:"error_by_budget"`
	// History is ADE against the number of points observed, on the same frames.
	History []Series `json:"error_by_history"`
	// Convergence is the energy's training loss, an ADE in m, against the passes over its examples, for each method.
	Convergence []Series    `json:"convergence"`
	Parameters  []Parameter `json:"parameters"`
	Training    []Stage     `json:"training_curves,omitempty"`
	Pictures    []Picture   `json:"pictures,omitempty"` // example scenes, and then one person's energy
	// Answer is the two sentences that the report opens with, and Findings has one for each question that it asks.
	Answer   string   `json:"answer"`
	Findings []string `json:"findings"`
	// Guest names the row of a user's own forecasts, if there is one. Only then may some rows have several samples.
	Guest string `json:"predictions,omitempty"`
}

// Stage is the loss curves of one stage of training.
type Stage struct {
	Name   string   `json:"name"`
	Curves []Series `json:"curves"`
}

// Picture is a finished drawing.
type Picture struct {
	Caption string `json:"caption"`
	SVG     []byte `json:"svg"`
}

// Table lists the models' errors. It leaves out rows that have another number of samples than the first.
func (c *Comparison) Table() table.Table {
	t := table.Table{
		Title: c.Data + ": " + Describe(c.Rows[0].Result),
		Header: []string{
			"model", "ADE", "95% interval", "FDE", "ADE less cv's (paired 95%)", "collisions", "ms a frame",
		},
		Notes: cautions(c.Simulated, c.Seen),
	}
	for _, r := range withSamples(c.Rows, c.Rows[0].Samples) {
		time := fmt.Sprintf("%.2f", r.Time)
		if r.Model == c.Guest {
			time = "-" // those forecasts were made elsewhere
		}
		t.Add(
			r.Model,
			fmt.Sprintf("%.3f", r.ADE),
			fmt.Sprintf("%.3f to %.3f", r.ADEInterval[0], r.ADEInterval[1]),
			fmt.Sprintf("%.3f", r.FDE),
			Signed(eval.Subtract(r.Whole(), resultOf(c.Rows, RowCV))),
			Percent(r.CollisionRate),
			time,
		)
	}
	return t
}

// GuestTable sets the guest's row against each one that has as many samples.
func (c *Comparison) GuestTable() table.Table {
	const differencesColumn = 2 // after the model and its ADE/FDE

	guest := resultOf(c.Rows, c.Guest)
	rows := withSamples(c.Rows, guest.Samples)

	t := FieldTable(rows)
	t.Title = "Your forecasts: " + Describe(guest)
	t.Header = slices.Insert(t.Header, differencesColumn, "your ADE less its (paired 95%)", "your FDE less its")
	for i, r := range rows {
		inADE := eval.Subtract(guest, r.Whole())
		inFDE := eval.Subtract(finals(guest), finals(r.Whole()))
		t.Rows[i] = slices.Insert(t.Rows[i], differencesColumn, Signed(inADE), Signed(inFDE))
	}
	return t
}

// finals puts a result's FDE in the place of its ADE, which is what eval.Subtract reads.
func finals(r eval.Result) eval.Result {
	const (
		adeReplicates = 0
		fdeReplicates = 1
	)
	r.ADE = r.FDE
	r.Replicates[adeReplicates] = r.Replicates[fdeReplicates]
	return r
}

// cautions returns the notes that go under a table whose figures could mislead.
func cautions(simulated, seen bool) (notes []string) {
	if simulated {
		notes = append(notes, "This crowd is simulated: the figures say nothing about real pedestrians.")
	}
	if seen {
		notes = append(notes, "The checkpoint was trained on these rows, so the learned models' figures are too good.")
	}
	return notes
}
