package main

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/data"
)

// converter is the command convert, and the part of track that writes.
type converter struct {
	settings
	format string // "" to go by the ending of --out
}

func (c *converter) addFlags() {
	c.addReading()
	c.addOut("a file (default: standard output)")
	choice(c.cmd, &c.format, "format", "", "what to write (default: by the ending of --out, or csv)",
		"txt", "csv", "trajnetpp")
	c.cmd.Flags().Var(number(&c.step, 0, stepRange), "step",
		"seconds between points, with frame numbers 10 apart (default: keep the rows)")
}

func convertCommand() *cobra.Command {
	c := &converter{}
	c.define(&cobra.Command{
		Use:   "convert FILE",
		Short: "Write tracks as txt, CSV or TrajNet++, in metres",
		Example: examples(
			"footfall convert annotations.txt --unit 0.037 --class Pedestrian --step 0.4 --out tracks.txt"),
		Args: cobra.ExactArgs(1),
	}, c.convert)
	c.addFlags()
	return c.cmd
}

func (c *converter) convert(_ *cobra.Command, args []string) error {
	tracks, err := c.readTable(args[0])
	if err != nil {
		return err
	}
	return c.write(tracks)
}

// formatOf returns the word of --format that the ending of a file's name implies.
func formatOf(path string) string {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".txt", ".tsv":
		return "txt"
	case ".ndjson", ".jsonl":
		return "trajnetpp"
	}
	return "csv"
}

func (c *converter) write(tracks *data.Table) (err error) {
	format := cmp.Or(c.format, formatOf(c.out))
	if format == "trajnetpp" && tracks.Clock.Timestamps && c.step == 0 {
		warn(c.cmd, "TrajNet++ needs frame numbers, so the tracks are resampled to 0.4 s; --step changes that")
		c.step = data.StandardStep
	}
	if c.step > 0 {
		tracks, err = tracks.AtStep(c.step)
		if err != nil {
			return err
		}
	}
	return output(c.cmd, c.out, func(w io.Writer) error {
		switch format {
		case "txt":
			return data.WriteText(w, tracks.Clock, tracks.Rows())
		case "trajnetpp":
			return tracks.WriteTrajNet(w)
		}
		return data.WriteCSV(w, tracks.Clock, tracks.Rows())
	})
}
