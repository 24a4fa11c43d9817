package main

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/fetch"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
)

type converter struct {
	settings
	format string
}

func (c *converter) addFlags() {
	c.addReading()
	c.addOut("a file (default: standard output)")
	choice(c.cmd, &c.format, "format", "", "what to write (default: by the ending of --out, or csv)", "txt", "csv", "trajnetpp")
	c.cmd.Flags().Var(number(&c.step, 0, 0.01, 60), "step", "seconds between points, with frame numbers 10 apart (default: keep the rows)")
}

func convertCommand() *cobra.Command {
	c := &converter{}
	c.cmd = newCommand("convert FILE", "Write tracks as txt, CSV or TrajNet++, in metres",
		"  footfall convert annotations.txt --unit 0.037 --class Pedestrian --step 0.4 --out tracks.txt", cobra.ExactArgs(1),
		func(_ *cobra.Command, args []string) error {
			tracks, err := c.readTable(args[0])
			if err != nil {
				return err
			}
			return c.write(tracks)
		})
	c.addFlags()
	return c.cmd
}

func (c *converter) write(tracks *data.Table) (err error) {
	switch ending := strings.ToLower(filepath.Ext(c.out)); {
	case c.format != "":
	case ending == ".txt" || ending == ".tsv":
		c.format = "txt"
	case ending == ".ndjson" || ending == ".jsonl":
		c.format = "trajnetpp"
	}
	if c.format == "trajnetpp" && tracks.Clock.Timestamps && c.step == 0 {
		warn(c.cmd, "TrajNet++ needs frame numbers, so the tracks are resampled to 0.4 s; --step changes that")
		c.step = data.StandardStep
	}
	if c.step > 0 {
		if tracks, err = tracks.AtStep(c.step); err != nil {
			return err
		}
	}
	return output(c.cmd, c.out, func(w io.Writer) error {
		switch c.format {
		case "txt":
			return data.WriteText(w, tracks.Clock, tracks.Rows())
		case "trajnetpp":
			return tracks.WriteTrajNet(w)
		}
		return data.WriteCSV(w, tracks.Clock, tracks.Rows())
	})
}

func fetchCommand() *cobra.Command {
	s, downloader := &settings{}, fetch.Downloader{Pause: time.Second / 2}
	s.cmd = newCommand("fetch eth-ucy|sdd|eth-ucy-original|crowds", "Download a public data set", "  footfall fetch eth-ucy",
		cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs), func(cmd *cobra.Command, args []string) error {
			folder := cmp.Or(s.out, filepath.Join("data", args[0]))
			progress.Printf(cmd.OutOrStdout(), "%s", fetch.Credit(args[0]))
			downloader.Log = cmd.ErrOrStderr()
			downloaded, kept, err := downloader.Get(cmd.Context(), args[0], folder)
			if err == nil {
				progress.Printf(cmd.OutOrStdout(), "%d files downloaded, %d already there. Use them with --data %s", downloaded, kept, folder)
			}
			return err
		})
	s.cmd.ValidArgs = []string{"eth-ucy", "sdd", "eth-ucy-original", "crowds"}
	s.addOut("a folder (default: data/NAME)")
	s.cmd.Flags().StringVar(&downloader.Server, "mirror", fetch.GitHub, "a server that has each file at /REPOSITORY/COMMIT/PATH")
	return s.cmd
}
