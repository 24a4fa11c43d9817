package main

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
)

// origin says how a report was made. checkpoint is "" for the built-in one.
// more are flags that eval needs besides this command's.
func (s *settings) origin(checkpoint string, more ...string) report.Origin {
	words := s.evalWords()
	if i := slices.Index(words, "--fold"); i >= 0 && slices.Contains(more, "--fold") {
		words = slices.Delete(words, i, i+2) // the flag and its value, which more replaces
	}
	words = append(words, more...)
	if checkpoint != "" {
		words = append(words, "--checkpoint", checkpoint)
	}
	return report.Origin{
		Checkpoint: cmp.Or(checkpoint, "builtin"),
		Seed:       s.seed,
		Version:    version(),
		Command:    shellLine(append([]string{"footfall"}, os.Args[1:]...)),
		Eval:       shellLine(words),
	}
}

// evalWords starts an eval command that scores the same windows as this command does.
func (s *settings) evalWords() []string {
	leftOut := []string{"checkpoint", "predictions", "samples", "json"}
	shared := evalCommand().Flags()
	s.cmd.Flags().Visit(func(f *pflag.Flag) {
		if shared.Lookup(f.Name) == nil {
			leftOut = append(leftOut, f.Name)
		}
	})
	return append([]string{"footfall", "eval"}, s.flagWords(leftOut...)...)
}

// flagWords returns the flags that were given, as words of a command line, without those that are named.
func (s *settings) flagWords(leftOut ...string) (words []string) {
	s.cmd.Flags().Visit(func(f *pflag.Flag) {
		list, isList := f.Value.(pflag.SliceValue)
		switch {
		case slices.Contains(leftOut, f.Name):
		case isList:
			for _, value := range list.GetSlice() {
				words = append(words, "--"+f.Name, value)
			}
		case f.Value.Type() == "bool":
			words = append(words, "--"+f.Name+"="+f.Value.String())
		default:
			words = append(words, "--"+f.Name, f.Value.String())
		}
	})
	return words
}

// caveat says why eval would score other rows than a comparison does, if it would.
func caveat(d *data.Dataset, fold string) string {
	if d.HoldsOutTests(fold) {
		return ""
	}
	return "These commands score every row, and this page only the last sixth of the people, so their figures differ."
}

// plainWord matches a word that a shell needs no quotes for.
var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellLine joins words so that a POSIX shell reads them back.
func shellLine(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
