package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/sfm"
)

type simulator struct {
	settings
	walkerFile, picture string
	people              int
	seconds, speed      float64
}

type simulationResult struct {
	Model   string  `json:"model"`
	People  int     `json:"people"`
	Arrived float64 `json:"arrived"`
	// CollisionRate is the mean over three spans of 4.8 s, as in the NSP paper's appendix A.1.
	CollisionRate float64 `json:"collision_rate"`
	// These two also count people who touch between steps.
	Between  float64 `json:"collision_rate_between_steps"`
	WholeRun float64 `json:"collision_rate_whole_run"`
}

func (s *settings) addSpeed(speed *float64) {
	s.cmd.Flags().Var(number(speed, 1.2, 0.1, 10), "speed", "preferred walking speed in m/s")
}

func (s *settings) addPicture(path *string) {
	s.cmd.Flags().StringVar(path, "plot", "", "also draw it in this .png or .svg `file`")
}

func simulateCommand() *cobra.Command {
	s := &simulator{}
	s.cmd = newCommand("simulate [FILE]", "Walk people from starts to goals, on the map or the area of a track file",
		"  footfall simulate --people 30 --plot crossing.png\n  footfall simulate data/sdd/test/coupa_0.txt --people 100 --out walks.csv", cobra.MaximumNArgs(1), s.run)
	s.addReading()
	s.addModel("nsp")
	s.addJSON()
	s.addOut("a CSV file of the tracks")
	s.addPicture(&s.picture)
	s.addSpeed(&s.speed)
	f := s.cmd.Flags()
	f.Var(number(&s.people, 50, 1, 5000), "people", "how many cross the scene from random starts, at 1 to 1.6 m/s unless --speed is given")
	f.StringVar(&s.walkerFile, "walkers", "", "`file` of id,x,y,goal_x,goal_y in metres, in place of random people")
	f.Var(number(&s.seconds, 120, 1, 36000), "seconds", "when to stop, if some have not arrived")
	s.cmd.MarkFlagsMutuallyExclusive("people", "walkers")
	return s.cmd
}

// scene returns the map, which may be nil, and the box in which people start.
func (s *simulator) scene(args []string) (m *data.Map, low, high data.Vec, err error) {
	high = data.Vec{X: 30, Y: 20}
	if len(args) == 0 {
		m, err = data.ReadMap(s.reading)
	} else if tracks, failure := s.readTable(args[0]); failure != nil {
		err = failure
	} else {
		var points data.Path
		for _, r := range tracks.Rows() {
			points = append(points, r.Position)
		}
		m = tracks.Map
		low, high = points.Bounds()
	}
	if m != nil && (len(args) == 0 || m.Walls() == nil) {
		low, high = m.Bounds()
	}
	return m, low, high, err
}

func (s *simulator) walkers(m *data.Map, low, high data.Vec) (walkers []sfm.Walker, err error) {
	if s.walkerFile == "" {
		walkers, err = sfm.Crossing(m, low, high, s.people, rand.New(rand.NewPCG(s.seed, 0)))
		for i := 0; s.cmd.Flags().Changed("speed") && i < len(walkers); i++ {
			walkers[i].Speed = s.speed
		}
		return walkers, err
	}
	entries, err := textfile.ReadList(s.walkerFile, s.reading.Encoding, "x", "y", "goal_x", "goal_y")
	lines := map[string]int{}
	for _, e := range entries {
		w := sfm.Walker{ID: textfile.NormalID(e.ID), Start: data.Vec{X: e.Values[0], Y: e.Values[1]}, Goal: data.Vec{X: e.Values[2], Y: e.Values[3]}, Speed: s.speed}
		if lines[w.ID] > 0 || !w.Start.InRange() || !w.Goal.InRange() {
			return nil, fmt.Errorf("%s:%d: the id is used twice or a position is beyond ±1e9; correct the row", s.walkerFile, e.Line)
		}
		walkers, lines[w.ID] = append(walkers, w), e.Line
	}
	return walkers, err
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
	m, low, high, err := s.scene(args)
	if err != nil {
		return err
	}
	walkers, err := s.walkers(m, low, high)
	if err != nil {
		return err
	}
	trips, err := sfm.Simulation{Model: model, Map: m, Step: s.step, Seconds: s.seconds}.Run(cmd.Context(), walkers)
	if err != nil {
		return err
	}
	if err := s.save(m, walkers, trips); err != nil {
		return err
	}
	r := simulationResult{Model: s.model, People: len(trips), WholeRun: sfm.CollisionRate(trips, 0, math.MaxInt, true)}
	for _, start := range []float64{3.2, 7.2, 11.2} {
		from, to := int(math.Round(start/s.step)), int(math.Round((start+4.8)/s.step))
		r.CollisionRate += sfm.CollisionRate(trips, from, to, false) / 3
		r.Between += sfm.CollisionRate(trips, from, to, true) / 3
	}
	for _, trip := range trips {
		if trip.Arrived {
			r.Arrived++
		}
	}
	if r.Arrived /= float64(len(trips)); s.json {
		return printJSON(cmd, r)
	}
	return table.Table{Title: fmt.Sprintf("%d simulated people, moved by %s", r.People, r.Model), Rows: [][]string{
		{"arrived", report.Percent(r.Arrived)},
		{"pairs that collide in 4.8 s", fmt.Sprintf("%.3f%%", 100*r.CollisionRate)},
		{"the same, between steps too", fmt.Sprintf("%.3f%%", 100*r.Between)},
		{"pairs that ever collide", fmt.Sprintf("%.3f%%", 100*r.WholeRun)},
	}}.Write(cmd.OutOrStdout(), table.Text)
}

func (s *simulator) save(m *data.Map, walkers []sfm.Walker, trips []sfm.Trip) error {
	var rows []data.Row
	scene := report.Scene{Title: fmt.Sprintf("%d simulated people, moved by %s", len(trips), s.model), Map: m, PastName: "walk"}
	for i, trip := range trips {
		for t, p := range trip.Path {
			rows = append(rows, data.Row{Time: float64(10 * t), ID: walkers[i].ID, Position: p})
		}
		scene.People, scene.Goals = append(scene.People, report.Walker{Past: trip.Path, Colour: i}), append(scene.Goals, walkers[i].Goal)
	}
	if s.picture != "" {
		if err := writePicture(s.picture, scene); err != nil {
			return err
		}
	}
	if s.out == "" {
		return nil
	}
	return output(s.cmd, s.out, func(w io.Writer) error { return data.WriteCSV(w, data.Clock{Rate: 10 / s.step, Period: 10}, rows) })
}
