package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
	"github.com/footfall/footfall/sfm/planner"
)

// adviser is the command plan.
type adviser struct {
	settings
	planner     planner.Planner
	constraints []string // formulas, as the user wrote them

	// For one decision.
	user       string // an id
	companions []string
	waypoint   string // X,Y

	// For a replay.
	replays   int
	groupSize int
	picture   string
}

// advice is what plan prints of one decision.
type advice struct {
	Move        planner.Move    `json:"move"`
	Stop        bool            `json:"stop"`
	Probability float64         `json:"probability"`
	Interval    [2]float64      `json:"interval"`
	Runs        int             `json:"runs"`
	Constraints string          `json:"constraints"`
	Members     []memberAdvice  `json:"members"`
	Verdict     planner.Verdict `json:"requirement,omitempty"`
	TestRuns    int             `json:"requirement_runs,omitempty"`
}

// memberAdvice is the velocity, in m/s, that one member of the group should take.
type memberAdvice struct {
	ID      string  `json:"id"`
	VX      float64 `json:"vx"`
	VY      float64 `json:"vy"`
	Speed   float64 `json:"speed"`
	Heading float64 `json:"heading_degrees"`
}

func planCommand() *cobra.Command {
	a := &adviser{}
	a.define(&cobra.Command{
		Use:   "plan FILE",
		Short: "Advise a group on its next move through a crowd",
		Example: examples(
			"footfall plan tracks.txt --at 400 --user 7 --waypoint 12,3",
			"footfall plan data/eth-ucy/biwi_hotel.txt --replay 100 --plot run.png"),
		Args: cobra.ExactArgs(1),
	}, a.run)
	a.addReading()
	a.addModel(sfm.HelbingName)
	a.addCoverage("put each person anywhere in the region that holds them with this probability; " +
		"the default model is then nsp")
	a.listUnder(modelHeading, "coverage")
	a.addJSON()
	a.addGroupFlags()
	a.addAdviceFlags()
	a.addReplayFlags()

	a.cmd.MarkFlagsOneRequired("user", "replay")
	a.cmd.MarkFlagsRequiredTogether("user", "waypoint")
	a.exclude("user", "replay", "plot")
	a.showOnlyWithout("user", "group-size")
	a.showOnlyWithout("replay", "at", "with", "waypoint")
	return a.cmd
}

// addGroupFlags adds the flags that say who is advised, and when.
func (a *adviser) addGroupFlags() {
	flags := a.cmd.Flags()
	flags.StringVar(&a.user, "user", "", "the `id` of the person who is advised")
	flags.StringSliceVar(&a.companions, "with", nil,
		"ids of the others in their group (default: those found to walk with them)")
	flags.StringVar(&a.waypoint, "waypoint", "", "where the group is going, as `X,Y` in the file's units")
	a.addAt()
	a.listUnder(mainHeading, "user", "with", "grouping", "waypoint", "at")
	a.showAlways("grouping") // here it also finds the user's companions, whatever the model
}

func (a *adviser) addAdviceFlags() {
	const (
		usualEpsilon = 0.1
		usualDelta   = 0.05
	)
	flags := a.cmd.Flags()
	a.addSpeed(&a.planner.Speed)
	flags.StringArrayVar(&a.constraints, "constraints", planner.DefaultConstraints(),
		"a `formula` over clearance, distance, progress and spread that a move should meet; repeat it to add fallbacks")
	flags.Var(number(&a.planner.Epsilon, usualEpsilon, between(0.01, 0.49)), "epsilon",
		"half the width of a probability's interval; halving it takes four times the runs")
	flags.Var(number(&a.planner.Delta, usualDelta, between(1e-6, 0.49)), "delta",
		"the chance that the interval, or a verdict, is wrong; less takes more runs")
	flags.Var(number(&a.planner.Require, 0, between(0.01, 0.99)), "require",
		"test whether the move succeeds with at least this probability")
	a.listUnder(adviceHeading, "speed", "constraints", "epsilon", "delta", "require")
}

func (a *adviser) addReplayFlags() {
	const usualGroupSize = 3
	flags := a.cmd.Flags()
	flags.Var(number(&a.replays, 0, between(1, 100_000)), "replay",
		"walk this many simulated groups through the recording, with and without advice")
	flags.Var(number(&a.groupSize, usualGroupSize, between(1, 20)), "group-size", "people in each simulated group")
	a.addPicture(&a.picture)
	a.listUnder(replayHeading, "replay", "group-size", "plot")
}

func (a *adviser) run(_ *cobra.Command, args []string) error {
	for _, text := range a.constraints {
		formula, err := planner.ParseFormula(text)
		if err != nil {
			return misusef("--constraints: %w", err)
		}
		a.planner.Constraints = append(a.planner.Constraints, formula)
	}
	if err := checkPicturePath(a.picture); err != nil {
		return err
	}
	if err := a.chooseCrowd(); err != nil {
		return err
	}
	tracks, err := a.readTable(args[0])
	if err != nil {
		return err
	}
	a.planner.Seed = a.seed
	if a.replays > 0 {
		return a.replay(tracks)
	}
	return a.decide(tracks)
}

// checkpointHasNSP reports whether --checkpoint was given and holds nsp.
func (a *adviser) checkpointHasNSP() bool {
	if a.checkpoint == "" {
		return false
	}
	from, err := source.Open(a.checkpoint) // whose error is reported when the model is built
	return err == nil && from.Has(nsp.Name)
}

// chooseCrowd sets what moves the people around the group.
func (a *adviser) chooseCrowd() error {
	if !a.cmd.Flags().Changed("model") && (a.coverage != 0 || a.checkpointHasNSP()) {
		a.model = nsp.Name
	}
	crowd, model, err := a.predictor()
	if err != nil {
		return err
	}
	if forces, physical := crowd.(sfm.Helbing); physical {
		a.planner.Forces = forces
	} else {
		a.planner.Crowd = crowd
	}
	if a.coverage == 0 {
		return nil
	}
	withRegions, err := a.withRegions(crowd, model)
	a.planner.Crowd = anywhereInRegions{withRegions}
	return err
}

// members returns the indices of the advised group in an observation, with the user first.
func (a *adviser) members(o data.Observation) (members []int, err error) {
	for _, id := range append([]string{a.user}, a.companions...) {
		i := indexOf(o, id)
		if i < 0 {
			return nil, fmt.Errorf("id %q is not present at this frame; `footfall groups` lists who is", id)
		}
		if !slices.Contains(members, i) {
			members = append(members, i)
		}
	}
	if a.companions != nil {
		return members, nil
	}

	user := members[0]
	labels := a.options.Group(o)
	for i, label := range labels {
		if label == labels[user] && i != user {
			members = append(members, i)
		}
	}
	return members, nil
}

// decide prints the best move for the user's group at --at.
func (a *adviser) decide(tracks *data.Table) error {
	waypoint, err := parsePoint("waypoint", a.waypoint)
	if err != nil {
		return err
	}
	_, o, err := a.observe(tracks)
	if err != nil {
		return err
	}
	members, err := a.members(o)
	if err != nil {
		return err
	}
	decision, err := a.planner.Decide(o, members, tracks.ToMetres(waypoint))
	if err != nil {
		return err
	}

	result := advice{
		Move:        decision.Move,
		Stop:        decision.Move.Speed == 0,
		Probability: decision.Probability,
		Interval:    decision.Interval,
		Runs:        decision.Runs,
		Constraints: decision.Constraint.String(),
		Verdict:     decision.Verdict,
		TestRuns:    decision.TestRuns,
	}
	for k, v := range decision.Velocities {
		result.Members = append(result.Members, memberAdvice{
			ID:      o.People[members[k]].ID,
			VX:      v.X,
			VY:      v.Y,
			Speed:   v.Len(),
			Heading: math.Atan2(v.Y, v.X) * 180 / math.Pi,
		})
	}
	if a.json {
		return printJSON(a.cmd, result)
	}
	return result.table(a.planner.Require).Write(a.cmd.OutOrStdout(), table.Text)
}

// table lays the advice out for a reader. required is the probability that the verdict is about.
func (a advice) table(required float64) table.Table {
	t := table.Table{Title: describeMove(a.Move), Header: []string{"id", "speed (m/s)", "heading (° from x)"}}
	for _, m := range a.Members {
		t.Add(m.ID, fmt.Sprintf("%.2f", m.Speed), fmt.Sprintf("%.0f", m.Heading))
	}
	t.Notes = []string{fmt.Sprintf("With probability %.2f (%.2f to %.2f, from %d runs): %s",
		a.Probability, a.Interval[0], a.Interval[1], a.Runs, a.Constraints)}
	if a.Verdict != "" {
		verdict := fmt.Sprintf("A probability of %g: %s, after %d more runs.", required, a.Verdict, a.TestRuns)
		t.Notes = append(t.Notes, verdict)
	}
	return t
}

func describeMove(m planner.Move) string {
	switch {
	case m.Speed == 0:
		return "Stop."
	case m.Turn > 0:
		return fmt.Sprintf("Walk %.0f° left of the waypoint at %.2f m/s.", m.Turn, m.Speed)
	case m.Turn < 0:
		return fmt.Sprintf("Walk %.0f° right of the waypoint at %.2f m/s.", -m.Turn, m.Speed)
	}
	return fmt.Sprintf("Walk straight for the waypoint at %.2f m/s.", m.Speed)
}
