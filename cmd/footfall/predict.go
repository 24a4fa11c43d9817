package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/nsp"
)

// forecaster is what predict and plot share.
type forecaster struct {
	settings
	goalFile string
	explain  bool
	format   string
	stream   bool
	// These are for a stream.
	savePath   string
	keepHidden float64
	latest     bool

	chosen chosen
	model  eval.Predictor
	tracks *data.Table
}

// prediction is a forecast with what it was made from.
type prediction struct {
	at       float64
	seen     data.Observation
	goals    []data.Goal
	forecast data.Forecast
	why      nsp.Explanation // nil unless asked for
	regions  [][]data.Region // nil unless asked for
}

func (f *forecaster) addFlags(samples int) {
	f.addReading()
	f.addWindow()
	f.addModel("nsp")
	f.addSamples(samples)
	f.addAt()
	f.cmd.Flags().StringVar(&f.goalFile, "goals", "", "`file` of id,x,y: where people will be at the last step")
	f.addCoverage("add, for each step, an ellipse that holds the person with this probability")
	f.cmd.MarkFlagsMutuallyExclusive("coverage", "goals")
	f.cmd.Flags().BoolVar(&f.explain, "explain", false, "add what lies behind the forecast: nsp's forces or, in a stream, groups and fitted parameters")
}

func predictCommand() *cobra.Command {
	f := &forecaster{}
	f.cmd = newCommand("predict FILE | --stream", "Forecast everyone present at one frame, or at each frame of a stream",
		"  footfall predict tracks.txt\n  footfall predict tracks.txt --at 5000 --model online --checkpoint zara1.safetensors\n"+
			`  echo '{"t": 0, "people": [{"id": 1, "x": 0, "y": 0}]}' | footfall predict --stream`, cobra.MaximumNArgs(1), f.predict)
	f.addFlags(1)
	f.addLinker()
	f.addOut("a file (default: standard output)")
	choice(f.cmd, &f.format, "format", "csv", "what to write", "csv", "trajnetpp")
	f.cmd.Flags().BoolVar(&f.stream, "stream", false, "answer each JSON line on standard input; the default model is then online")
	f.cmd.Flags().StringVar(&f.savePath, "save", "", "stream: keep what is learned in this checkpoint `file`, every minute and on exit")
	f.addForce("--save")
	f.addNoAdapt()
	f.cmd.Flags().Var(number(&f.keepHidden, 0, 0, data.MaxHidden), "keep-hidden", "stream: go on forecasting someone who is out of view, for this many seconds")
	f.cmd.Flags().BoolVar(&f.latest, "latest", false, "stream: when frames are waiting, answer only the newest, and still learn from the rest")
	for _, other := range []string{"at", "goals", "out", "format", "columns", "class", "scene"} {
		f.cmd.MarkFlagsMutuallyExclusive("stream", other)
	}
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

func (f *forecaster) open(path string) (err error) {
	f.model, f.chosen, err = f.predictor()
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
	variant := f.model.(nsp.Predictor).Variant
	return variant != nsp.Waypoints && variant != nsp.Straight
}

func (f *forecaster) forecast() (p prediction, err error) {
	if p.at, p.seen, err = f.observe(f.tracks); err != nil {
		return p, err
	}
	if p.goals, err = f.readGoals(p.seen); err != nil {
		return p, err
	}
	switch {
	case f.explain:
		p.forecast, p.why, err = f.model.(nsp.Predictor).Explain(p.seen, p.goals, f.request())
	case p.goals != nil:
		p.forecast, err = f.model.(eval.GoalPredictor).PredictToward(p.seen, p.goals, f.request())
	default:
		p.forecast, err = f.model.Predict(p.seen, f.request())
	}
	if err != nil || f.coverage == 0 {
		return p, err
	}
	sure, err := f.withRegions(f.model, f.chosen)
	if err == nil {
		p.regions, err = sure.Regions(p.seen, f.request())
	}
	return p, err
}

func indexOf(o data.Observation, id string) int {
	id = textfile.NormalID(id)
	return slices.IndexFunc(o.People, func(p data.Person) bool { return p.ID == id })
}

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
		goal := data.Goal{Position: f.tracks.ToMetres(data.Vec{X: e.Values[0], Y: e.Values[1]}), Known: true}
		switch i := indexOf(o, e.ID); {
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

// timeOf returns the tick of a forecast's step t.
func (f *forecaster) timeOf(p prediction, t int) float64 {
	return p.at + float64(t+1)*f.step*f.tracks.Clock.Rate
}

const usualDecimals = 4

func fixed(v float64) string { return withDecimals(v, usualDecimals) }

func withDecimals(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// length writes a length in the file's unit, to a tenth of a millimetre even if that unit is a degree.
func (f *forecaster) length(v float64) string {
	metres := f.tracks.ToMetres(data.Vec{Y: 1}).Dist(f.tracks.ToMetres(data.Vec{}))
	if metres > 10 && metres < 1e9 {
		return withDecimals(v, usualDecimals+int(math.Log10(metres)))
	}
	return fixed(v)
}

func (f *forecaster) writeCSV(w io.Writer, p prediction) error {
	header := "frame id sample x y weight"
	if p.why != nil {
		header += " tau goal_x goal_y collision_x collision_y environment_x environment_y neighbours"
	}
	if p.regions != nil {
		header += " region_x region_y region_along region_across region_angle"
	}
	if p.why != nil {
		header += " guard_x guard_y"
	}
	rows := table.NewCSV(w, strings.Fields(header)...)
	for i, own := range p.forecast {
		for k, path := range own.Samples {
			for t, point := range path {
				point = f.tracks.ToFileUnit(point)
				row := []string{f.tracks.Clock.Format(f.timeOf(p, t)), p.seen.People[i].ID, strconv.Itoa(k), f.length(point.X), f.length(point.Y), fixed(own.Weights[k])}
				if p.why != nil {
					row = append(row, explanation(p.seen, p.why[i][k][t])...)
				}
				if p.regions != nil {
					r := inFileUnit(p.regions[i][t], f.tracks)
					row = append(row, f.length(r.Centre.X), f.length(r.Centre.Y), f.length(r.Along), f.length(r.Across), fixed(r.Angle))
				}
				if p.why != nil {
					guard := p.why[i][k][t].Guard
					row = append(row, fixed(guard.X), fixed(guard.Y))
				}
				rows.Add(row...)
			}
		}
	}
	return rows.Close()
}

func explanation(o data.Observation, forces nsp.Forces) []string {
	cells, pushes := []string{fixed(forces.Tau)}, []string{}
	for _, force := range []data.Vec{forces.Goal, forces.Collision, forces.Environment} {
		cells = append(cells, fixed(force.X), fixed(force.Y))
	}
	for _, push := range forces.Neighbours {
		pushes = append(pushes, o.People[push.Person].ID+":"+fixed(push.K))
	}
	return append(cells, strings.Join(pushes, " "))
}
