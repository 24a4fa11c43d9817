package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
)

func exportCommand() *cobra.Command {
	var format string
	s := &settings{}
	s.define(&cobra.Command{
		Use:   "export FILE",
		Short: "Export a checkpoint, or builtin, to JSON, NumPy or ONNX",
		Example: examples(
			"footfall export zara1.safetensors --format json --out prior.json",
			"footfall export builtin --format onnx --out networks"),
		Args: cobra.ExactArgs(1),
	}, func(_ *cobra.Command, args []string) error { return s.export(args[0], format) })
	choice(s.cmd, &format, "format", "", "what to write", "json", "npz", "onnx")
	s.addOut("a file or, for onnx, a folder")
	s.require("format", "out")
	return s.cmd
}

func (s *settings) export(path, format string) error {
	from, err := s.openCheckpoint(path)
	if err != nil {
		return err
	}
	switch format {
	case "json":
		var text bytes.Buffer // so that a fault is blamed on the checkpoint, and not on the output
		if err := models.WriteParameters(&text, from.Checkpoint); err != nil {
			return from.Blame(err)
		}
		return output(s.cmd, s.out, func(w io.Writer) error {
			_, err := text.WriteTo(w)
			return err
		})
	case "npz":
		if len(from.Tensors) == 0 {
			return fmt.Errorf("%s holds no tensors; export its parameters with --format json", from.Name)
		}
		return output(s.cmd, s.out, from.WriteNPZ)
	}
	return s.exportONNX(from)
}

func (s *settings) exportONNX(from *source.Source) error {
	network, err := from.Network()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.out, 0o777); err != nil {
		return fmt.Errorf("%w; for onnx, --out is a folder", err)
	}
	for _, file := range network.ONNX() {
		path := filepath.Join(s.out, file.Name)
		if err := safefile.WriteBytes(path, file.Content); err != nil {
			return err
		}
		progress.Printf(s.cmd.OutOrStdout(), "wrote %s", path)
	}
	return nil
}
