package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
)

func inspectCommand() *cobra.Command {
	s := &settings{}
	s.define(&cobra.Command{
		Use:     "inspect FILE",
		Short:   "Say what was understood of a track file, a folder of them, a checkpoint or builtin",
		Example: examples("footfall inspect tracks.csv", "footfall inspect zara1.safetensors --json"),
		Args:    cobra.ExactArgs(1),
	}, s.inspect)
	s.addReading()
	s.addWindow()
	s.addJSON()
	return s.cmd
}

// folderSummary is what inspect prints of a folder of track files.
type folderSummary struct {
	Data    string         `json:"data"`
	Folds   []string       `json:"folds,omitempty"`
	Rows    int            `json:"rows"`
	Agents  int            `json:"agents"`
	Windows int            `json:"windows"`
	Files   []data.Summary `json:"files"`
}

func (s *settings) inspect(_ *cobra.Command, args []string) error {
	if source.IsCheckpoint(args[0]) {
		return s.inspectCheckpoint(args[0])
	}
	return s.inspectTracks(args[0])
}

func (s *settings) inspectTracks(fileOrFolder string) error {
	dataset, err := data.Open(fileOrFolder, s.reading)
	if err != nil {
		return err
	}
	if err := s.settleWindow(nil); err != nil {
		return err
	}
	paths, err := dataset.Files()
	if err != nil {
		return err
	}

	all := folderSummary{Data: dataset.Version, Folds: dataset.Folds}
	t := table.Table{Title: dataset.Version, Header: []string{"file", "format", "rows", "agents", "windows", "map"}}
	for _, path := range paths {
		f, err := s.inspectFile(path)
		if err != nil {
			return err
		}
		all.Rows += f.Rows
		all.Agents += f.Agents
		all.Windows += f.Windows
		all.Files = append(all.Files, f)
		t.Add(path, f.Format, fmt.Sprint(f.Rows), fmt.Sprint(f.Agents), fmt.Sprint(f.Windows), yesNo(f.HasMap))
	}

	isFile := paths[0] == fileOrFolder
	switch {
	case isFile && s.json:
		return printJSON(s.cmd, all.Files[0])
	case s.json:
		return printJSON(s.cmd, all)
	case isFile:
		t = s.describeTracks(all.Files[0])
	case len(dataset.Folds) > 0:
		t.Notes = []string{"folds: " + strings.Join(dataset.Folds, ", ")}
	}
	return t.Write(s.cmd.OutOrStdout(), table.Text)
}

// inspectFile summarises one track file, and warns of what is doubtful in it.
func (s *settings) inspectFile(path string) (data.Summary, error) {
	f, err := data.Inspect(path, s.reading, s.step, s.observed, s.horizon)
	if err != nil {
		return f, err
	}
	f.Problem = asFlags(f.Problem)
	for i, note := range f.Notes {
		f.Notes[i] = asFlags(note)
	}
	warn(s.cmd, f.Notes...)
	if f.Problem != "" {
		warn(s.cmd, f.Problem)
	}
	return f, nil
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func (s *settings) describeTracks(f data.Summary) (t table.Table) {
	t.Add("format", f.Format)
	for _, c := range f.Columns {
		t.Add("  "+c.Role, fmt.Sprintf("column %s: %s", c.Column, c.Why))
	}
	t.Add("rows", fmt.Sprint(f.Rows))
	t.Add("agents", fmt.Sprint(f.Agents))
	t.Add("frames", f.First+" to "+f.Last)
	t.Add("gaps", fmt.Sprint(f.Gaps))
	if f.Problem != "" {
		t.Add("not usable yet", f.Problem)
		return t
	}
	if f.Recordings > 0 {
		t.Add("scenes", fmt.Sprintf("%d, each a recording of its own", f.Recordings))
	}
	t.Add("rate", fmt.Sprintf("%.6g a second; a person's rows are %.4g s apart", f.FPS, f.RowSeconds))
	t.Add("unit", f.Unit)
	t.Add("speeds", fmt.Sprintf("median %.2f m/s, nine in ten below %.2f", f.MedianSpeed, f.BriskSpeed))
	t.Add("windows", fmt.Sprintf("%d of %d + %d steps of %g s, in %d tracks",
		f.Windows, s.observed, s.horizon, s.step, f.Tracks))
	if f.Jumps > 0 {
		t.Add("jumps", fmt.Sprintf("%d, after each of which a track starts afresh", f.Jumps))
	}
	t.Add("map", yesNo(f.HasMap))
	return t
}

// checkpointSummary is what inspect prints of a checkpoint.
type checkpointSummary struct {
	Format   int  `json:"format_version"`
	Finished bool `json:"finished"`
	Tensors  int  `json:"tensors"`
	Weights  int  `json:"weights"`
	checkpoints.Metadata
}

func (s *settings) inspectCheckpoint(path string) error {
	from, err := source.Open(path)
	if err != nil {
		return err
	}
	learned, err := models.Describe(from.Checkpoint)
	if err != nil {
		return from.Blame(err)
	}
	c := checkpointSummary{
		Format:   from.Format(),
		Finished: from.Resume == nil,
		Tensors:  len(from.Tensors),
		Metadata: from.Metadata,
	}
	for _, t := range from.Tensors {
		c.Weights += len(t.Values)
	}
	c.Data = slices.Clone(c.Data)
	for i := range c.Data {
		c.Data[i].Sketch = nil // hundreds of hashes, which tell a reader nothing
	}
	if s.json {
		return printJSON(s.cmd, c)
	}
	return describeCheckpoint(c, learned).Write(s.cmd.OutOrStdout(), table.Text)
}

func describeCheckpoint(c checkpointSummary, learned []models.Fact) (t table.Table) {
	var names []string
	for _, m := range c.Models {
		names = append(names, m.Name)
	}
	t.Add("checkpoint", fmt.Sprintf("format %d, %d tensors, %d values", c.Format, c.Tensors, c.Weights))
	t.Add("models", strings.Join(names, ", "))
	t.Add("finished", yesNo(c.Finished))
	t.Add("settings", fmt.Sprintf("preset %s, seed %d, steps of %g s", c.Preset, c.Seed, c.StepSeconds))
	for _, d := range c.Data {
		t.Add(d.Role+" rows", fmt.Sprintf("%s: %d windows, SHA-256 %.12s", d.Name, d.Windows, d.SHA256))
	}
	for _, score := range c.Scores {
		t.Add("validation loss", fmt.Sprintf("%s: %.4f at step %d", score.Stage, score.Value, score.Step))
	}
	for _, fact := range learned {
		t.Add(fact.Name, fact.Value)
	}
	return t
}
