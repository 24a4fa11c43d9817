package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/sfm"
)

// simulator is the command simulate.
type simulator struct {
	settings
	walkerFile string
	people     int
	speed      float64 // m/s
	seconds    float64
	picture    string
}

// simulationResult is what simulate prints. A collision rate is the share of all pairs of people that collide.
type simulationResult struct {
	Model   string  `json:"model"`
	People  int     `json:"people"`
	Arrived float64 `json:"arrived"` // as a share of the people
	// CollisionRate is the mean over three spans of 4.8 s, looking at the steps only, as the NSP paper does.
	CollisionRate float64 `json:"collision_rate"`
	// These two also count people who touch between steps.
	Between  float64 `json:"collision_rate_between_steps"`
	WholeRun float64 `json:"collision_rate_whole_run"`
}

func simulateCommand() *cobra.Command {
	const (
		usualPeople  = 50
		usualSeconds = 120
	)
	s := &simulator{}
	s.define(&cobra.Command{
		Use:   "simulate [FILE]",
		Short: "Walk people from starts to goals, on the map or the area of a track file",
		Example: examples(
			"footfall simulate --people 30 --plot crossing.png",
			"footfall simulate data/sdd/test/coupa_0.txt --people 100 --out walks.csv"),
		Args: cobra.MaximumNArgs(1),
	}, s.run)
	s.addReading()
	s.addModel("nsp")
	s.addJSON()
	s.addOut("a CSV file of the tracks")
	s.addPicture(&s.picture)
	s.addSpeed(&s.speed)

	flags := s.cmd.Flags()
	flags.Var(number(&s.people, usualPeople, between(1, 5000)), "people",
		"how many cross the scene from random starts, at 1 to 1.6 m/s unless --speed is given")
	flags.StringVar(&s.walkerFile, "walkers", "", "`file` of id,x,y,goal_x,goal_y in metres, in place of random people")
	flags.Var(number(&s.seconds, usualSeconds, between(1, maxSimulated)), "seconds",
		"when to stop, if some have not arrived")
	s.exclude("people", "walkers")
	s.listUnder(mainHeading, "people", "walkers", "speed", "seconds")

	// Only models that take goals can be simulated, with one sample and no sensor.
	s.cmd.Long = s.cmd.Short + modelHelp(takesGoals)
	s.cmd.Flag("model").Usage = "what moves people: " + strings.Join(modelNames(takesGoals), ", ")
	s.hide(slices.Concat(energyFlags, brvoFlags, []string{"no-cvae", "sensor-noise"})...)
	return s.cmd
}

// ground is where a simulation takes place.
type ground struct {
	obstacles *data.Map // nil for open ground
	low, high data.Vec  // corners of the box in which random people start, in m
}

// ground returns that of a track file if one is named, and otherwise that of --map or an open field.
func (s *simulator) ground(args []string) (ground, error) {
	if len(args) == 0 {
		openField := data.Vec{X: 30, Y: 20}
		m, err := data.ReadMap(s.reading)
		g := ground{obstacles: m, high: openField}
		if m != nil {
			g.low, g.high = m.Bounds()
		}
		return g, err
	}

	tracks, err := s.readTable(args[0])
	if err != nil {
		return ground{}, err
	}
	g := ground{obstacles: tracks.Map}
	// An image shows the whole scene. Walls may be only a part of it, so the tracks say more.
	if isImage := tracks.Map != nil && tracks.Map.Walls() == nil; isImage {
		g.low, g.high = tracks.Map.Bounds()
		return g, nil
	}
	var points data.Path
	for _, r := range tracks.Rows() {
		points = append(points, r.Position)
	}
	g.low, g.high = points.Bounds()
	return g, nil
}

// walkers returns those of --walkers, or else random ones.
func (s *simulator) walkers(g ground) ([]sfm.Walker, error) {
	if s.walkerFile != "" {
		return s.readWalkers()
	}
	walkers, err := sfm.Crossing(g.obstacles, g.low, g.high, s.people, rand.New(rand.NewPCG(s.seed, 0)))
	if s.cmd.Flags().Changed("speed") {
		for i := range walkers {
			walkers[i].Speed = s.speed
		}
	}
	return walkers, err
}

func (s *simulator) readWalkers() ([]sfm.Walker, error) {
	entries, err := textfile.ReadList(s.walkerFile, s.reading.Encoding, "x", "y", "goal_x", "goal_y")
	if err != nil {
		return nil, err
	}
	var walkers []sfm.Walker
	taken := map[string]bool{}
	for _, e := range entries {
		w := sfm.Walker{
			ID:    textfile.NormalID(e.ID),
			Start: data.Vec{X: e.Values[0], Y: e.Values[1]},
			Goal:  data.Vec{X: e.Values[2], Y: e.Values[3]},
			Speed: s.speed,
		}
		if taken[w.ID] || !w.Start.InRange() || !w.Goal.InRange() {
			return nil, fmt.Errorf("%s:%d: the id is used twice or a position is beyond ±1e9; correct the row",
				s.walkerFile, e.Line)
		}
		taken[w.ID] = true
		walkers = append(walkers, w)
	}
	return walkers, nil
}

func (s *simulator) run(cmd *cobra.Command, args []string) error {
	if err := checkPicturePath(s.picture); err != nil {
		return err
	}
	p, _, err := s.predictor()
	if err != nil {
		return err
	}
	model, steers := p.(sfm.Steerer)
	if !steers {
		return misusef("%s cannot walk to goals; %s", s.model, useOneOf(takesGoals))
	}
	g, err := s.ground(args)
	if err != nil {
		return err
	}
	walkers, err := s.walkers(g)
	if err != nil {
		return err
	}

	simulation := sfm.Simulation{Model: model, Map: g.obstacles, Step: s.step, Seconds: s.seconds}
	trips, err := simulation.Run(cmd.Context(), walkers)
	if err != nil {
		return err
	}
	result := s.summarise(trips)
	if s.picture != "" {
		if err := writePicture(s.picture, drawTrips(result.title(), g, walkers, trips)); err != nil {
			return err
		}
	}
	if s.out != "" {
		if err := s.writeTracks(walkers, trips); err != nil {
			return err
		}
	}
	if s.json {
		return printJSON(cmd, result)
	}
	return result.table().Write(cmd.OutOrStdout(), table.Text)
}

func (s *simulator) summarise(trips []sfm.Trip) simulationResult {
	// These are the spans in which the NSP paper counts collisions (its appendix A.1), in s.
	const spanLength = 4.8
	spanStarts := []float64{3.2, 7.2, 11.2}

	r := simulationResult{
		Model:    s.model,
		People:   len(trips),
		WholeRun: sfm.CollisionRate(trips, 0, math.MaxInt, true),
	}
	spans := float64(len(spanStarts))
	for _, start := range spanStarts {
		from := int(math.Round(start / s.step))
		to := int(math.Round((start + spanLength) / s.step))
		r.CollisionRate += sfm.CollisionRate(trips, from, to, false) / spans
		r.Between += sfm.CollisionRate(trips, from, to, true) / spans
	}
	for _, trip := range trips {
		if trip.Arrived {
			r.Arrived++
		}
	}
	r.Arrived /= float64(len(trips))
	return r
}

func (r simulationResult) title() string {
	return fmt.Sprintf("%d simulated people, moved by %s", r.People, r.Model)
}

func (r simulationResult) table() table.Table {
	return table.Table{Title: r.title(), Rows: [][]string{
		{"arrived", report.Percent(r.Arrived)},
		{"pairs that collide in 4.8 s", fmt.Sprintf("%.3f%%", 100*r.CollisionRate)},
		{"the same, between steps too", fmt.Sprintf("%.3f%%", 100*r.Between)},
		{"pairs that ever collide", fmt.Sprintf("%.3f%%", 100*r.WholeRun)},
	}}
}

func drawTrips(title string, g ground, walkers []sfm.Walker, trips []sfm.Trip) report.Scene {
	scene := report.Scene{Title: title, Map: g.obstacles, PastName: "walk"}
	for i, trip := range trips {
		scene.People = append(scene.People, report.Walker{Past: trip.Path, Colour: i})
		scene.Goals = append(scene.Goals, walkers[i].Goal)
	}
	return scene
}

func (s *simulator) writeTracks(walkers []sfm.Walker, trips []sfm.Trip) error {
	const framesPerStep = 10 // as in the benchmarks' files
	var rows []data.Row
	for i, trip := range trips {
		for t, p := range trip.Path {
			rows = append(rows, data.Row{Time: float64(framesPerStep * t), ID: walkers[i].ID, Position: p})
		}
	}
	clock := data.Clock{Rate: framesPerStep / s.step, Period: framesPerStep}
	return output(s.cmd, s.out, func(w io.Writer) error { return data.WriteCSV(w, clock, rows) })
}
