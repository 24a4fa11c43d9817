package main

import (
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

type trainer struct {
	settings
	train.Options
	init      string
	fit       energy.Method
	stages    []string
	moreData  []string
	simulated float64 // s
	forget    bool
}

func trainCommand() *cobra.Command {
	t := &trainer{}
	t.cmd = newCommand("train ["+strings.Join(trainingNames(), "|")+"]...", "Train models into one checkpoint (by default online: nsp, the energy prior and the prior on a site)",
		"  footfall train --data data/eth-ucy --fold zara1 --out zara1.safetensors\n"+
			"  footfall train energy --fit ssa --data my-tracks/ --out prior.safetensors\n"+
			"  footfall train --init builtin --preset quick --data my-tracks/ --out mine.safetensors", cobra.OnlyValidArgs, t.run)
	t.cmd.ValidArgs = trainingNames()
	t.cmd.Long = t.cmd.Short + modelHelp(trainable) + "\n\nWith --init, site fits only online's prior on a site's parameters."
	t.addData()
	t.addFold()
	t.addTraining()
	t.addOut("the checkpoint")
	require(t.cmd, "out")
	f := t.cmd.Flags()
	choice(t.cmd, &t.fit, "fit", energy.Autodiff, "how the energy prior is fitted", string(energy.Autodiff), string(energy.SSA), string(train.BothFits))
	f.StringSliceVar(&t.stages, "stage", nil, "train only these of nsp's stages: sampler, goal, collision, joint, environment, routes, sfm, cvae")
	f.StringArrayVar(&t.moreData, "also-data", nil, "another `path` to train and validate on, read with no flags; may be repeated")
	f.Var(number(&t.simulated, 0, 0, 36000), "simulated", "also train on this many seconds of a simulated crowd")
	f.StringVar(&t.init, "init", "", "a checkpoint `file` to fine-tune or add to, or builtin")
	f.BoolVar(&t.forget, "forget", false, "with --init, suit the new rows at any cost to other places")
	f.BoolVar(&t.Resume, "resume", false, "continue the run in --out")
	t.addForce("--out")
	return t.cmd
}

func (t *trainer) run(cmd *cobra.Command, args []string) error {
	start, err := t.openInit(args)
	if err != nil {
		return err
	}
	s, err := t.training(start)
	if err != nil {
		return err
	}
	if t.stages != nil {
		s.Stages, s.Models = t.stages, []string{"nsp"}
	}
	if len(args) > 0 {
		s.Models = args
	}
	if cmd.Flags().Changed("fit") {
		s.Fit = t.fit
	}
	s.Forget = s.Forget || t.forget
	d, err := t.openData(false)
	if err != nil {
		return err
	}
	split, err := d.Learning(t.fold, t.step)
	if err != nil {
		return err
	}
	ownValidation := split.Validation
	if err := t.addMore(&split); err != nil {
		return err
	}
	if t.warnAboutRecordings(split.Train, split.Validation); t.fold == "" && len(d.Folds) > 0 {
		warn(cmd, "with no --fold, every scene is trained on and none is left to test")
	}
	curves := strings.TrimSuffix(t.out, filepath.Ext(t.out)) + ".curves.csv"
	if err := checkDistinct(t.out, curves); err != nil {
		return err
	}
	t.Out, t.Force, t.Log = t.out, t.force, cmd.ErrOrStderr()
	c, err := models.Train(interruptible(cmd), split, s, t.Options)
	if err != nil {
		return err
	}
	if err := safefile.Write(curves, func(w io.Writer) error { return writeCurves(w, c) }); err != nil {
		return err
	}
	progress.Printf(cmd.OutOrStdout(), "wrote %s and %s", t.out, curves)
	if start == nil {
		return nil
	}
	return t.judge(start.Checkpoint, c, s.Models, ownValidation)
}

// addLearning adds the training and validation rows of more data sets to a split.
func addLearning(split *data.Split, paths []string, step float64) error {
	for _, path := range paths {
		d, err := openDataset(path, data.Options{})
		if err != nil {
			return err
		}
		more, err := d.Learning("", step)
		if err != nil {
			return err
		}
		split.Train = append(split.Train, more.Train...)
		split.Validation = append(split.Validation, more.Validation...)
	}
	return nil
}

// addMore adds --also-data and --simulated.
func (t *trainer) addMore(split *data.Split) error {
	if err := addLearning(split, t.moreData, t.step); err != nil {
		return err
	}
	if t.simulated == 0 {
		return nil
	}
	const apartFromDemo = 1 << 32 // so that the demo's crowds stay unseen
	crowd, err := synthetic.Crowd("simulated", t.simulated, t.seed+apartFromDemo).Resample(t.step)
	if err == nil {
		split.Train = append(split.Train, crowd)
	}
	return err
}

func writeCurves(w io.Writer, c *checkpoints.Checkpoint) error {
	rows := table.NewCSV(w, "stage", "step", "loss", "validation")
	for _, p := range c.Curve {
		rows.Add(p.Stage, strconv.Itoa(p.Step), strconv.FormatFloat(p.Loss, 'g', 6, 64), strconv.FormatFloat(p.Validation, 'g', 6, 64))
	}
	return rows.Close()
}
