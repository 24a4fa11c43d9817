package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// heading names a group of flags in --help.
type heading string

const (
	mainHeading     heading = "Flags"
	modelHeading    heading = "The model"
	trainingHeading heading = "Training"
	scoringHeading  heading = "What is scored"
	streamHeading   heading = "With --stream"
	learningHeading heading = "Learning a place"
	adviceHeading   heading = "The advice"
	replayHeading   heading = "Replaying a recording"
	windowHeading   heading = "Time"
	readingHeading  heading = "Reading tracks"
	nspHeading      heading = "For nsp and sfm"
	energyHeading   heading = "For online, online-cold and energy"
	brvoHeading     heading = "For brvo"
	generalHeading  heading = "For every command"
)

// headings gives the groups in the order of the page: the most used first.
var headings = []heading{
	mainHeading, modelHeading, trainingHeading, scoringHeading, streamHeading, learningHeading, adviceHeading,
	replayHeading, windowHeading, readingHeading, nspHeading, energyHeading, brvoHeading, generalHeading,
}

// helpPage lays out the flags of one command.
type helpPage struct {
	listed []listedFlag // in the order of the page, within each heading
	rules  []helpRule
}

type listedFlag struct {
	flag    *pflag.Flag
	heading heading
}

// helpRule leaves a flag off the page once another has been given, unless that has one of the allowed values.
// So `predict --model brvo --help` says nothing of the other models' flags.
type helpRule struct {
	flag, other *pflag.Flag
	allowed     []string
}

// listUnder puts flags under a heading, even if they were under another. Flags that get none are under mainHeading.
func (s *settings) listUnder(h heading, names ...string) {
	for _, name := range names {
		flag := s.cmd.Flag(name)
		s.help.listed = slices.DeleteFunc(s.help.listed, func(l listedFlag) bool { return l.flag == flag })
		s.help.listed = append(s.help.listed, listedFlag{flag, h})
	}
}

// showOnlyWith says that some flags have no effect unless another flag has one of the allowed values.
// Only the help changes: the flags are accepted all the same.
func (s *settings) showOnlyWith(other string, allowed []string, names ...string) {
	for _, name := range names {
		rule := helpRule{flag: s.cmd.Flag(name), other: s.cmd.Flag(other), allowed: allowed}
		s.help.rules = append(s.help.rules, rule)
	}
}

// showOnlyWithout says that some flags have no effect beside another.
func (s *settings) showOnlyWithout(other string, names ...string) {
	s.showOnlyWith(other, nil, names...)
}

// showAlways takes back what showOnlyWith has said of a flag.
func (s *settings) showAlways(name string) {
	s.help.rules = slices.DeleteFunc(s.help.rules, func(rule helpRule) bool { return rule.flag.Name == name })
}

// exclude makes it wrong usage to give a flag together with any of the others.
func (s *settings) exclude(name string, others ...string) {
	for _, other := range others {
		s.cmd.MarkFlagsMutuallyExclusive(name, other)
		s.showOnlyWithout(name, other)
		s.showOnlyWithout(other, name)
	}
}

// hide keeps flags out of the help and of shell completion. They are still accepted, so that scripts keep working.
func (s *settings) hide(names ...string) {
	for _, name := range names {
		s.cmd.Flag(name).Hidden = true
	}
}

// applies reports whether a flag can have an effect, beside those that were given.
func (p *helpPage) applies(flag *pflag.Flag) bool {
	for _, rule := range p.rules {
		if rule.flag == flag && rule.other.Changed && !slices.Contains(rule.allowed, rule.other.Value.String()) {
			return false
		}
	}
	return !flag.Hidden
}

// everyFlag returns all the flags of a command with their headings.
func (p *helpPage) everyFlag(cmd *cobra.Command) []listedFlag {
	all := slices.Clone(p.listed)
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		isListed := slices.ContainsFunc(p.listed, func(l listedFlag) bool { return l.flag == flag })
		if !isListed && flag.Name != "help" {
			all = append(all, listedFlag{flag, mainHeading})
		}
	})
	cmd.InheritedFlags().VisitAll(func(flag *pflag.Flag) {
		all = append(all, listedFlag{flag, generalHeading})
	})
	if help := cmd.Flag("help"); help != nil {
		all = append(all, listedFlag{help, generalHeading})
	}
	return all
}

// write prints the part of a command's help that follows its description.
func (p *helpPage) write(cmd *cobra.Command) error {
	const width = 110 // columns
	var page strings.Builder
	fmt.Fprintf(&page, "Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)

	all := p.everyFlag(cmd)
	for _, h := range headings {
		group := &pflag.FlagSet{SortFlags: false}
		for _, l := range all {
			if l.heading == h && p.applies(l.flag) {
				group.AddFlag(l.flag)
			}
		}
		if group.HasFlags() {
			fmt.Fprintf(&page, "\n%s:\n%s", h, group.FlagUsagesWrapped(width))
		}
	}
	if model := cmd.Flag("model"); model != nil && !model.Changed {
		page.WriteString("\nWith --model NAME, this page lists only the flags that apply to that model.\n")
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), page.String())
	return err
}

// examples indents command lines for the help.
func examples(lines ...string) string {
	return "  " + strings.Join(lines, "\n  ")
}
