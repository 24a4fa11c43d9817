package report

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/footfall/footfall/models"
)

// The rows of a comparison that its findings refer to.
const (
	RowCV           = "cv"
	RowAutodiff     = "learned by autodiff"
	RowSSA          = "learned by SSA"
	RowCold         = "online, no prior"
	RowPrior        = "online, parameter prior"
	RowGuidedNotFit = "all priors, not fitted"
	RowOnline       = "online, all priors"
	RowNSP          = "nsp"
)

// The rows of a live comparison. Each adds a level of learning to the one before.
const (
	RowFrozen     = "the checkpoint alone"
	RowParameters = "+ the site's parameters"
	RowNetwork    = "+ the network"
	RowMemory     = "+ the memory"
	RowPerson     = "+ the person"
)

const bestOf = ", best of "

// BestOf names a row that is scored with some number of samples.
func BestOf(row string, samples int) string {
	if samples == 1 {
		return row
	}
	return fmt.Sprint(row, bestOf, samples)
}

// rowKind is what a report knows of a row. Its colour is the same in every chart.
type rowKind struct {
	name    string
	colour  color.NRGBA
	flags   string // of eval
	meaning string
}

var rowKinds = []rowKind{
	{RowCV, grey, "--model cv", "Constant velocity: everyone carries on as in their last step."},
	{RowAutodiff, vermilion, "--model energy --fit autodiff",
		"At each step, people take the velocity of least energy. All share one set of parameters, learned from the training rows by gradient descent."},
	{RowSSA, green, "--model energy --fit ssa", "The same, learned by the salp swarm algorithm (SSA), which needs no gradient."},
	{RowCold, purple, "--model online-cold", "The energy, with parameters that a swarm fits to each person's observed steps. It uses no training."},
	{RowPrior, sky, "--model online --fit autodiff --no-goal-prior", "That fit, started at the learned parameters and pulled towards them."},
	{RowGuidedNotFit, orange, "--model online --fit autodiff --no-fit",
		"The learned parameters, with each person's heading and speed taken from the route that the goal sampler, a network, proposes."},
	{RowOnline, blue, "--model online --fit autodiff", "Those routes, and the parameters fitted to each person."},
	{RowNSP, ink, "--model nsp", "Neural Social Physics: the same routes, walked under forces whose strengths come from networks."},

	{RowFrozen, blue, "--model online --no-adapt", "The online predictor as it was trained. It learns nothing of this place."},
	{RowParameters, purple, "--model online --no-network --no-memory --no-person",
		"It also fits a few numbers to this place, which scale each route and blend it with the person's own velocity."},
	{RowNetwork, green, "--model online --no-memory --no-person", "A small network also learns to correct routes from their past misses."},
	{RowMemory, orange, "--model online --no-person", "It also remembers how it missed others at the same spot and velocity."},
	{RowPerson, vermilion, "--model online", "It also corrects for how it has missed this very person. This is the whole live predictor."},
}

// kindOf also knows any model of the catalogue. Another name is a user's own forecasts, which have no flags.
func kindOf(row string) rowKind {
	name, samples, several := strings.Cut(row, bestOf)
	if i := slices.IndexFunc(rowKinds, func(k rowKind) bool { return k.name == name }); i >= 0 {
		kind := rowKinds[i]
		if several {
			kind.flags += " --samples " + samples
			kind.meaning = fmt.Sprintf("As “%s”, but each person is scored by the best of %s samples.", name, samples)
		}
		return kind
	}
	unused := spareColours
	for _, m := range models.All() {
		if m.Name == row {
			return rowKind{row, unused[0], "--model " + m.Name, "The model " + m.Name + ": " + m.Summary + "."}
		}
		if m.Name != RowCV && m.Name != RowNSP && len(unused) > 1 {
			unused = unused[1:]
		}
	}
	return rowKind{name: row, colour: magenta, meaning: "Your own forecasts, read from a file."}
}

// explained is a row as a page explains it.
type explained struct {
	Name, Meaning, Command string
	Colour                 string // as CSS
}

func (o Origin) explain(rows []Row) (all []explained) {
	for _, r := range rows {
		kind := kindOf(r.Model)
		command := o.Eval + " " + kind.flags
		if kind.flags == "" {
			command = o.GuestCommand
		}
		all = append(all, explained{r.Model, kind.meaning, command, hex(kind.colour)})
	}
	return all
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
