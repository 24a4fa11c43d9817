package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/nsp"
)

// forecaster is the command predict, and what plot shares with it.
type forecaster struct {
	settings
	goalFile string
	explain  bool
	format   string

	// For a stream.
	stream     bool
	savePath   string
	keepHidden float64 // s
	latest     bool

	// These are set by open.
	chosen chosen
	built  eval.Predictor
	tracks *data.Table
}

// prediction is a forecast with what it was made from.
type prediction struct {
	at       float64 // the present, in the file's own frame numbers or times
	seen     data.Observation
	goals    []data.Goal // for each person; nil without --goals
	forecast data.Forecast
	why      nsp.Explanation // nil without --explain
	regions  [][]data.Region // for each person and step; nil without --coverage
}

func (f *forecaster) addFlags(samples int) {
	f.addReading()
	f.addWindow()
	f.addModel("nsp")
	f.addSamples(samples)
	f.addAt()
	f.addCoverage("add, for each step, an ellipse that holds the person with this probability")

	flags := f.cmd.Flags()
	flags.StringVar(&f.goalFile, "goals", "", "`file` of id,x,y: where people will be at the last step")
	flags.BoolVar(&f.explain, "explain", false,
		"add what lies behind the forecast: nsp's forces or, in a stream, groups and fitted parameters")
	f.exclude("coverage", "goals")
	f.showOnlyWith("model", modelNames(takesGoals), "goals")
}

func predictCommand() *cobra.Command {
	f := &forecaster{}
	f.define(&cobra.Command{
		Use:   "predict FILE | --stream",
		Short: "Forecast everyone present at one frame, or at each frame of a stream",
		Example: examples(
			"footfall predict tracks.txt",
			"footfall predict tracks.txt --at 5000 --model online --checkpoint zara1.safetensors",
			`echo '{"t": 0, "people": [{"id": 1, "x": 0, "y": 0}]}' | footfall predict --stream`),
		Args: cobra.MaximumNArgs(1),
	}, f.predict)
	f.addFlags(1)
	f.addOut("a file (default: standard output)")
	choice(f.cmd, &f.format, "format", "csv", "what to write", "csv", "trajnetpp")
	f.addStreamFlags()
	return f.cmd
}

func (f *forecaster) predict(cmd *cobra.Command, args []string) error {
	if f.stream == (len(args) == 1) {
		return misusef("give either a track file or --stream")
	}
	if f.stream {
		return f.serve()
	}

	if f.savePath != "" {
		return misusef("--save goes with --stream; `footfall adapt` learns from a file")
	}
	if f.keepHidden != 0 || f.latest {
		return misusef("--keep-hidden and --latest go with --stream")
	}
	if f.format == "trajnetpp" && f.coverage != 0 {
		return misusef("TrajNet++ has no place for regions; leave out --coverage, or use --format csv")
	}

	if err := f.open(args[0]); err != nil {
		return err
	}
	if f.format == "trajnetpp" {
		return output(cmd, f.out, f.writeTrajNet)
	}
	p, err := f.forecast()
	if err != nil {
		return err
	}
	return output(cmd, f.out, func(w io.Writer) error { return f.writeCSV(w, p) })
}

// open builds the model, checks that it can do what the flags ask, and reads the tracks.
func (f *forecaster) open(path string) (err error) {
	f.built, f.chosen, err = f.predictor()
	if err != nil {
		return err
	}
	if f.goalFile != "" && !f.chosen.TakesGoals {
		return misusef("%s cannot be given --goals; %s", f.chosen.Name, useOneOf(takesGoals))
	}
	if f.explain && !f.hasForces() {
		return misusef("--explain shows forces, which this model does not have; %s", useOneOf(hasForces))
	}
	f.tracks, err = f.readTable(path)
	return err
}

func (f *forecaster) hasForces() bool {
	if !f.chosen.HasForces {
		return false
	}
	variant := f.built.(nsp.Predictor).Variant
	return variant != nsp.Waypoints && variant != nsp.Straight
}

// forecast predicts everyone who is present at --at.
func (f *forecaster) forecast() (p prediction, err error) {
	p.at, p.seen, err = f.observe(f.tracks)
	if err != nil {
		return p, err
	}
	p.goals, err = f.readGoals(p.seen)
	if err != nil {
		return p, err
	}

	// open has checked that the model has the method that is needed.
	switch {
	case f.explain:
		p.forecast, p.why, err = f.built.(nsp.Predictor).Explain(p.seen, p.goals, f.request())
	case p.goals != nil:
		p.forecast, err = f.built.(eval.GoalPredictor).PredictToward(p.seen, p.goals, f.request())
	default:
		p.forecast, err = f.built.Predict(p.seen, f.request())
	}
	if err != nil || f.coverage == 0 {
		return p, err
	}

	withRegions, err := f.withRegions(f.built, f.chosen)
	if err != nil {
		return p, err
	}
	p.regions, err = withRegions.Regions(p.seen, f.request())
	return p, err
}

// indexOf returns the place in an observation of the person whose id a user typed, or -1.
func indexOf(o data.Observation, id string) int {
	id = textfile.NormalID(id)
	return slices.IndexFunc(o.People, func(p data.Person) bool { return p.ID == id })
}

// readGoals returns a goal for each person of an observation, or nil without --goals.
func (f *forecaster) readGoals(o data.Observation) ([]data.Goal, error) {
	if f.goalFile == "" {
		return nil, nil
	}
	entries, err := textfile.ReadList(f.goalFile, f.reading.Encoding, "x", "y")
	if err != nil {
		return nil, err
	}
	goals := make([]data.Goal, len(o.People))
	for _, e := range entries {
		position := data.Vec{X: e.Values[0], Y: e.Values[1]}
		goal := data.Goal{Position: f.tracks.ToMetres(position), Known: true}
		i := indexOf(o, e.ID)
		switch {
		case i < 0:
			warn(f.cmd, fmt.Sprintf("%s:%d: id %q is not present at this frame", f.goalFile, e.Line, e.ID))
		case goals[i].Known && goals[i] != goal:
			return nil, fmt.Errorf("%s:%d: id %q already has another goal; keep one", f.goalFile, e.Line, e.ID)
		default:
			goals[i] = goal
		}
	}
	return goals, nil
}
