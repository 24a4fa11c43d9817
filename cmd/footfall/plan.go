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

type adviser struct {
	settings
	planner                 planner.Planner
	user, waypoint, picture string
	constraints, companions []string
	replays, groupSize      int
}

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

type memberAdvice struct {
	ID      string  `json:"id"`
	VX      float64 `json:"vx"`
	VY      float64 `json:"vy"`
	Speed   float64 `json:"speed"`
	Heading float64 `json:"heading_degrees"`
}

func planCommand() *cobra.Command {
	a := &adviser{}
	a.cmd = newCommand("plan FILE", "Advise a group on its next move through a crowd",
		"  footfall plan tracks.txt --at 400 --user 7 --waypoint 12,3\n  footfall plan data/eth-ucy/biwi_hotel.txt --replay 100 --plot run.png", cobra.ExactArgs(1), a.run)
	a.addReading()
	a.addModel(sfm.HelbingName)
	a.addCoverage("put each person anywhere in the region that holds them with this probability; the default model is then nsp")
	a.addAt()
	a.addJSON()
	a.addSpeed(&a.planner.Speed)
	a.addPicture(&a.picture)
	f := a.cmd.Flags()
	f.StringVar(&a.user, "user", "", "the `id` of the person who is advised")
	f.StringSliceVar(&a.companions, "with", nil, "ids of the others in their group (default: those found to walk with them)")
	f.StringVar(&a.waypoint, "waypoint", "", "where the group is going, as `X,Y` in the file's units")
	f.StringArrayVar(&a.constraints, "constraints", planner.DefaultConstraints(), "a bounded temporal `formula` over clearance, distance, progress and spread; repeat it to add fallbacks")
	f.Var(number(&a.planner.Epsilon, 0.1, 0.01, 0.49), "epsilon", "half the width of a probability's interval")
	f.Var(number(&a.planner.Delta, 0.05, 1e-6, 0.49), "delta", "the chance that the interval, or a verdict, is wrong")
	f.Var(number(&a.planner.Require, 0, 0.01, 0.99), "require", "test whether the move succeeds with at least this probability")
	f.Var(number(&a.replays, 0, 1, 100_000), "replay", "walk this many simulated groups through the recording, with and without advice")
	f.Var(number(&a.groupSize, 3, 1, 20), "group-size", "people in each simulated group")
	a.cmd.MarkFlagsOneRequired("user", "replay")
	a.cmd.MarkFlagsMutuallyExclusive("user", "replay")
	a.cmd.MarkFlagsRequiredTogether("user", "waypoint")
	a.cmd.MarkFlagsMutuallyExclusive("user", "plot")
	return a.cmd
}

func (a *adviser) run(cmd *cobra.Command, args []string) (err error) {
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
	if a.checkpoint != "" && !cmd.Flags().Changed("model") {
		if from, err := source.Open(a.checkpoint); err == nil && from.Has("nsp") {
			a.model = "nsp"
		}
	}
	if err := a.chooseCrowd(); err != nil {
		return err
	}
	tracks, err := a.readTable(args[0])
	if err != nil {
		return err
	}
	if a.planner.Seed = a.seed; a.replays > 0 {
		return a.replay(tracks)
	}
	return a.decide(tracks)
}

// chooseCrowd sets what moves the people around the group.
func (a *adviser) chooseCrowd() error {
	if a.coverage != 0 && !a.cmd.Flags().Changed("model") {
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
	sure, err := a.withRegions(crowd, model)
	a.planner.Crowd = anywhereInRegions{sure}
	return err
}

func (a *adviser) members(o data.Observation) (members []int, err error) {
	for _, id := range append([]string{a.user}, a.companions...) {
		if i := indexOf(o, id); i < 0 {
			return nil, fmt.Errorf("id %q is not present at this frame; `footfall groups` lists who is", id)
		} else if !slices.Contains(members, i) {
			members = append(members, i)
		}
	}
	if a.companions != nil {
		return members, nil
	}
	labels := a.options.Group(o)
	for i, label := range labels {
		if label == labels[members[0]] && i != members[0] {
			members = append(members, i)
		}
	}
	return members, nil
}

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
	d, err := a.planner.Decide(o, members, tracks.ToMetres(waypoint))
	if err != nil {
		return err
	}
	result := advice{d.Move, d.Move.Speed == 0, d.Probability, d.Interval, d.Runs, d.Constraint.String(), nil, d.Verdict, d.TestRuns}
	t := table.Table{Title: describeMove(d.Move), Header: []string{"id", "speed (m/s)", "heading (° from x)"}}
	for k, v := range d.Velocities {
		m := memberAdvice{o.People[members[k]].ID, v.X, v.Y, v.Len(), math.Atan2(v.Y, v.X) * 180 / math.Pi}
		result.Members = append(result.Members, m)
		t.Add(m.ID, fmt.Sprintf("%.2f", m.Speed), fmt.Sprintf("%.0f", m.Heading))
	}
	if a.json {
		return printJSON(a.cmd, result)
	}
	t.Notes = []string{fmt.Sprintf("With probability %.2f (%.2f to %.2f, from %d runs): %s", d.Probability, d.Interval[0], d.Interval[1], d.Runs, d.Constraint)}
	if d.Verdict != "" {
		t.Notes = append(t.Notes, fmt.Sprintf("A probability of %g: %s, after %d more runs.", a.planner.Require, d.Verdict, d.TestRuns))
	}
	return t.Write(a.cmd.OutOrStdout(), table.Text)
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
