package main

import (
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// trainer is the command train.
type trainer struct {
	settings
	train.Options
	init      string // a checkpoint to start from
	forget    bool
	fit       energy.Method
	stages    []string
	moreData  []string
	simulated float64 // s
}

func trainCommand() *cobra.Command {
	t := &trainer{}
	t.define(&cobra.Command{
		Use:   "train [" + strings.Join(trainingNames(), "|") + "]...",
		Short: "Train models into one checkpoint (by default online: nsp, the energy prior and the prior on a site)",
		Example: examples(
			"footfall train --data data/eth-ucy --fold zara1 --out zara1.safetensors",
			"footfall train energy --fit ssa --data my-tracks/ --out prior.safetensors",
			"footfall train --init builtin --preset quick --data my-tracks/ --out mine.safetensors"),
		Args:      cobra.OnlyValidArgs,
		ValidArgs: trainingNames(),
	}, t.run)
	t.cmd.Long = t.cmd.Short + modelHelp(trainable) +
		"\n\nWith --init, site fits only online's prior on a site's parameters."
	t.addData()
	t.addFold()
	t.addTraining()
	t.addOut("the checkpoint")
	t.addForce("--out")
	t.require("out")

	flags := t.cmd.Flags()
	flags.StringArrayVar(&t.moreData, "also-data", nil,
		"another `path` to train and validate on, read with no flags; may be repeated")
	flags.Var(number(&t.simulated, 0, between(0, maxSimulated)), "simulated",
		"also train on this many seconds of a simulated crowd")
	flags.BoolVar(&t.Resume, "resume", false, "continue the run in --out")
	flags.StringVar(&t.init, "init", "", "a checkpoint `file` to fine-tune or add to, or builtin")
	flags.BoolVar(&t.forget, "forget", false, "with --init, suit the new rows at any cost to other places")
	choice(t.cmd, &t.fit, "fit", energy.Autodiff, "fit the energy prior by gradients, by a salp swarm or in both ways",
		string(energy.Autodiff), string(energy.SSA), string(train.BothFits))
	flags.StringSliceVar(&t.stages, "stage", nil,
		"train only these of nsp's stages: sampler, goal, collision, joint, environment, routes, sfm, cvae")
	t.listUnder(trainingHeading, "init", "forget", "fit", "stage")
	return t.cmd
}

func (t *trainer) run(cmd *cobra.Command, names []string) error {
	start, err := t.openInit(names)
	if err != nil {
		return err
	}
	training, err := t.trainingOf(names, start)
	if err != nil {
		return err
	}

	dataset, err := t.openData(false)
	if err != nil {
		return err
	}
	split, err := dataset.Learning(t.fold, t.step)
	if err != nil {
		return err
	}
	ownValidation := split.Validation // fine-tuning is judged without --also-data
	if err := t.addMore(&split); err != nil {
		return err
	}
	t.warnAboutRecordings(split.Train, split.Validation)
	if t.fold == "" && len(dataset.Folds) > 0 {
		warn(cmd, "with no --fold, every scene is trained on and none is left to test")
	}
	curves := strings.TrimSuffix(t.out, filepath.Ext(t.out)) + ".curves.csv"
	if err := checkDistinct(t.out, curves); err != nil {
		return err
	}

	t.Out = t.out
	t.Force = t.force
	t.Log = cmd.ErrOrStderr()
	trained, err := models.Train(interruptible(cmd), split, training, t.Options)
	if err != nil {
		return err
	}
	if err := safefile.Write(curves, func(w io.Writer) error { return writeCurves(w, trained) }); err != nil {
		return err
	}
	progress.Printf(cmd.OutOrStdout(), "wrote %s and %s", t.out, curves)
	if start == nil {
		return nil
	}
	return t.judge(start.Checkpoint, trained, training.Models, ownValidation)
}

// trainingOf returns the settings for training the named models, with the flags that only train has. start may be nil.
func (t *trainer) trainingOf(names []string, start *source.Source) (train.Settings, error) {
	training, err := t.training(start)
	if err != nil {
		return training, err
	}
	if t.stages != nil {
		training.Stages = t.stages
		training.Models = []string{"nsp"}
	}
	if len(names) > 0 {
		training.Models = names
	}
	if t.cmd.Flags().Changed("fit") {
		training.Fit = t.fit
	}
	training.Forget = training.Forget || t.forget
	return training, nil
}

// addLearning adds the training and validation rows of more data sets to a split.
func addLearning(split *data.Split, paths []string, step float64) error {
	for _, path := range paths {
		dataset, err := openDataset(path, data.Options{})
		if err != nil {
			return err
		}
		more, err := dataset.Learning("", step)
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
	if err != nil {
		return err
	}
	split.Train = append(split.Train, crowd)
	return nil
}

func writeCurves(w io.Writer, c *checkpoints.Checkpoint) error {
	const digits = 6
	format := func(v float64) string { return strconv.FormatFloat(v, 'g', digits, 64) }
	rows := table.NewCSV(w, "stage", "step", "loss", "validation")
	for _, p := range c.Curve {
		rows.Add(p.Stage, strconv.Itoa(p.Step), format(p.Loss), format(p.Validation))
	}
	return rows.Close()
}
