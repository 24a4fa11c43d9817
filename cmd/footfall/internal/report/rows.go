package report

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
)

// Row is one model's result, with the fields that [eval.Result] keeps out of JSON.
type Row struct {
	Model string `json:"model"`
	eval.Result
	// Time is the result's Milliseconds: the mean time to forecast a frame.
	Time float64 `json:"ms_per_frame"`
	// Bootstrap is its Replicates: the ADE and the FDE of each resampling of the people, for paired intervals.
	Bootstrap [2][]float64 `json:"replicates,omitzero"`
}

// NewRow wraps a result.
func NewRow(model string, r eval.Result) Row {
	return Row{Model: model, Result: r, Time: r.Milliseconds, Bootstrap: r.Replicates}
}

// Whole returns the result as it was scored, even after a trip through JSON.
func (r Row) Whole() eval.Result {
	r.Milliseconds = r.Time
	r.Replicates = r.Bootstrap
	return r.Result
}

// resultOf returns the result of a model, which must be among the rows.
func resultOf(rows []Row, model string) eval.Result {
	i := slices.IndexFunc(rows, func(r Row) bool { return r.Model == model })
	return rows[i].Whole()
}

// withSamples returns the rows that were scored with a number of samples. Only such rows can fairly be compared.
func withSamples(rows []Row, samples int) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Samples != samples })
}

// The rows of a comparison that its findings refer to; rowKinds says what each is. "All priors" are the energy prior
// and the goal sampler's routes, and RowNotFitted has both but fits nobody.
const (
	RowCV        = "cv"
	RowAutodiff  = "learned by autodiff"
	RowSSA       = "learned by SSA"
	RowCold      = "online, no prior"
	RowPrior     = "online, parameter prior"
	RowNotFitted = "all priors, not fitted"
	RowOnline    = "online, all priors"
	RowNSP       = "nsp"
)

// The rows of a live comparison. Each adds a level of learning to the one before.
const (
	RowFrozen     = "the checkpoint alone"
	RowParameters = "+ the site's parameters"
	RowNetwork    = "+ the network"
	RowMemory     = "+ the memory"
	RowPerson     = "+ the person"
)

// bestOf stands between a row's name and its number of samples.
const bestOf = ", best of "

// BestOf names a row that is scored with some number of samples.
func BestOf(row string, samples int) string {
	if samples == 1 {
		return row
	}
	return fmt.Sprint(row, bestOf, samples)
}

// rowKind is what a report knows of a row.
type rowKind struct {
	name    string
	colour  color.NRGBA // the same in every chart
	flags   string      // with which `footfall eval` scores that row alone
	meaning string      // as the page explains it
}

var rowKinds = []rowKind{
	{
		name:    RowCV,
		colour:  grey,
		flags:   "--model cv",
		meaning: "Constant velocity: everyone carries on as in their last step.",
	},
	{
		name:   RowAutodiff,
		colour: vermilion,
		flags:  "--model energy --fit autodiff",
		meaning: "At each step, people take the velocity of least energy. " +
			"All share one set of parameters, learned from the training rows by gradient descent.",
	},
	{
		name:    RowSSA,
		colour:  green,
		flags:   "--model energy --fit ssa",
		meaning: "The same, learned by the salp swarm algorithm (SSA), which needs no gradient.",
	},
	{
		name:    RowCold,
		colour:  purple,
		flags:   "--model online-cold",
		meaning: "The energy, with parameters that a swarm fits to each person's observed steps. It uses no training.",
	},
	{
		name:    RowPrior,
		colour:  sky,
		flags:   "--model online --fit autodiff --no-goal-sampler",
		meaning: "That fit, started at the learned parameters and pulled towards them.",
	},
	{
		name:   RowNotFitted,
		colour: orange,
		flags:  "--model online --fit autodiff --no-fit",
		meaning: "The learned parameters, " +
			"with each person's heading and speed taken from the route that the goal sampler, a network, proposes.",
	},
	{
		name:    RowOnline,
		colour:  blue,
		flags:   "--model online --fit autodiff",
		meaning: "Those routes, and the parameters fitted to each person.",
	},
	{
		name:    RowNSP,
		colour:  ink,
		flags:   "--model nsp",
		meaning: "Neural Social Physics: the same routes, walked under forces whose strengths come from networks.",
	},

	// The rows of a live comparison have a page of their own, and so take some of the same colours.
	{
		name:    RowFrozen,
		colour:  blue,
		flags:   "--model online --no-adapt",
		meaning: "The online predictor as it was trained. It learns nothing of this place.",
	},
	{
		name:   RowParameters,
		colour: purple,
		flags:  "--model online --no-network --no-memory --no-person",
		meaning: "It also fits a few numbers to this place, " +
			"which scale each route and blend it with the person's own velocity.",
	},
	{
		name:    RowNetwork,
		colour:  green,
		flags:   "--model online --no-memory --no-person",
		meaning: "A small network also learns to correct routes from their past misses.",
	},
	{
		name:    RowMemory,
		colour:  orange,
		flags:   "--model online --no-person",
		meaning: "It also remembers how it missed others at the same spot and velocity.",
	},
	{
		name:    RowPerson,
		colour:  vermilion,
		flags:   "--model online",
		meaning: "It also corrects for how it has missed this very person. This is the whole live predictor.",
	},
}

// kindOf describes one of rowKinds, with any number of samples, or any model of the catalogue.
// Another name is a user's own forecasts, which have no flags.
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

	// The catalogue's models take the spare colours in turn, apart from the two that have colours of their own.
	// If those run out, the remaining models share the last.
	unused := spareColours
	for _, m := range models.All() {
		if m.Name == row {
			return rowKind{
				name:    row,
				colour:  unused[0],
				flags:   "--model " + m.Name,
				meaning: "The model " + m.Name + ": " + m.Summary + ".",
			}
		}
		if m.Name != RowCV && m.Name != RowNSP && len(unused) > 1 {
			unused = unused[1:]
		}
	}
	return rowKind{name: row, colour: magenta, meaning: "Your own forecasts, read from a file."}
}
