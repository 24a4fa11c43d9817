package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
)

func importCommand() *cobra.Command {
	s := &settings{}
	s.define(&cobra.Command{
		Use:   "import FILE",
		Short: "Make a checkpoint of tensors that were edited or saved again, as safetensors or npz",
		Example: examples(
			"footfall import edited.npz --checkpoint zara1.safetensors --out edited.safetensors",
			"footfall import saved-with-its-metadata.safetensors --out mended.safetensors"),
		Args: cobra.ExactArgs(1),
	}, s.importTensors)
	s.cmd.Flags().StringVar(&s.checkpoint, "checkpoint", "",
		"the checkpoint `file` that the tensors came from, or builtin; needed unless FILE kept its metadata")
	s.addOut("the new checkpoint")
	s.addForce("--out")
	s.require("out")
	return s.cmd
}

func (s *settings) importTensors(cmd *cobra.Command, args []string) error {
	if info, err := os.Stat(s.out); err == nil && info.Mode().IsRegular() && !s.force {
		return fmt.Errorf("%s already exists; choose another --out, or add --force", s.out)
	}
	var original *checkpoints.Checkpoint
	if s.checkpoint != "" {
		from, err := s.openCheckpoint(s.checkpoint)
		if err != nil {
			return err
		}
		original = from.Checkpoint
	}
	c, err := readImported(args[0], original)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	if err := c.Save(s.out); err != nil {
		return err
	}

	summary := fmt.Sprintf("%d tensors", len(c.Tensors))
	if original != nil {
		summary += fmt.Sprintf(", of which %d differ from those of %s", countChanged(c, original), s.checkpoint)
	}
	progress.Printf(cmd.OutOrStdout(), "wrote %s: %s", s.out, summary)
	return nil
}

// readImported makes a checkpoint of a file's tensors, and checks it. original may be nil.
func readImported(path string, original *checkpoints.Checkpoint) (*checkpoints.Checkpoint, error) {
	content, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	c, err := checkpoints.Import(content, original)
	if err != nil {
		return nil, err
	}
	if len(c.Terms) == 0 {
		return c, checkModels(c)
	}
	if original == nil {
		return nil, errors.New("it has a program's own terms, whose shapes only the original knows; " +
			"name that with --checkpoint")
	}
	return c, nil
}

// checkModels builds every model that a checkpoint holds, with a site and regions, so that each checks its tensors.
func checkModels(c *checkpoints.Checkpoint) error {
	const optionalPart = "site" // online works without the prior on a site
	lacks := func(part string) bool {
		return part != optionalPart && !c.Has(part)
	}
	for _, m := range models.All() {
		if !trainable(m) || slices.ContainsFunc(m.Trains, lacks) {
			continue
		}
		options := models.LiveOptions{Model: m.Name, Checkpoint: c, Coverage: anyCoverage}
		if _, err := models.NewLive(options); err != nil {
			return err
		}
	}
	return nil
}

func countChanged(c, original *checkpoints.Checkpoint) (count int) {
	for _, t := range c.Tensors {
		old, _ := original.Tensor(t.Name)
		if !slices.Equal(t.Values, old.Values) {
			count++
		}
	}
	return count
}
