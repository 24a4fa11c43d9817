package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

func crossValidateCommand() *cobra.Command {
	s := &settings{}
	s.define(&cobra.Command{
		Use:     "crossval",
		Short:   "Cross-validate the models that take goals, on five stretches of one recording",
		Example: examples("footfall crossval --data data/eth-ucy/biwi_hotel.txt --preset quick --oracle goals"),
		Args:    cobra.NoArgs,
	}, s.crossValidate)
	s.addData()
	s.addTraining()
	s.addScoring()
	s.addOracle()
	return s.cmd
}

func (s *settings) crossValidate(cmd *cobra.Command, _ []string) error {
	const folds = 5
	training, err := s.training(nil)
	if err != nil {
		return err
	}
	tracks, err := s.readTable(s.data)
	if err != nil {
		return err
	}
	splits, err := tracks.CrossValidation(folds, s.step)
	if err != nil {
		return err
	}
	rows, err := experiment.CrossValidate(cmd.Context(), splits, training, s.scoring, cmd.ErrOrStderr())
	if err != nil {
		return err
	}

	t := table.Table{
		Title:  fmt.Sprintf("%s, mean of %d folds: %s", tracks.Name, folds, report.Describe(rows[0].Result)),
		Header: []string{"model", "ADE", "FDE", "ADE less the first row's (paired 95%)", "collisions"},
	}
	for _, r := range rows {
		difference := eval.Subtract(r.Whole(), rows[0].Whole())
		t.Add(r.Model,
			fmt.Sprintf("%.4f", r.ADE),
			fmt.Sprintf("%.4f", r.FDE),
			report.Signed(difference),
			report.Percent(r.CollisionRate))
	}
	return t.Write(cmd.OutOrStdout(), table.Text)
}
