package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/footfall/footfall/data"
)

// limits are the least and the greatest value of a flag.
type limits[T int | float64] struct{ low, high T }

func between[T int | float64](low, high T) limits[T] { return limits[T]{low, high} }

// bounded is a number flag that refuses values outside its limits.
type bounded[T int | float64] struct {
	value *T
	limits[T]
}

// number returns such a flag. The initial value may lie outside the limits, as a 0 that stands for "not given" does.
func number[T int | float64](value *T, initial T, allowed limits[T]) bounded[T] {
	*value = initial
	return bounded[T]{value, allowed}
}

func (b bounded[T]) Set(text string) error {
	parsed, err := strconv.ParseFloat(text, 64)
	within := parsed >= float64(b.low) && parsed <= float64(b.high) // false for NaN
	fitsType := float64(T(parsed)) == parsed                        // false for a fraction in an int flag
	if err != nil || !within || !fitsType {
		return fmt.Errorf("give a value of type %s within the limits of %v to %v", b.Type(), b.low, b.high)
	}
	*b.value = T(parsed)
	return nil
}

func (b bounded[T]) String() string { return fmt.Sprint(*b.value) }
func (b bounded[T]) Type() string   { return strings.TrimSuffix(fmt.Sprintf("%T", b.low), "64") }

// word is a flag that takes one of a few words.
type word[T ~string] struct {
	value   *T
	choices []string
}

// choice adds such a flag, and lists its words in the help and for shell completion.
func choice[T ~string](cmd *cobra.Command, value *T, name string, initial T, usage string, choices ...string) {
	*value = initial
	addWordFlag(cmd, word[T]{value, choices}, name, usage, choices)
}

func addWordFlag(cmd *cobra.Command, flag pflag.Value, name, usage string, choices []string) {
	cmd.Flags().Var(flag, name, usage+": "+strings.Join(choices, ", "))
	complete := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc(name, complete) // the flag exists
}

func (w word[T]) Set(text string) error {
	if !slices.Contains(w.choices, text) {
		return fmt.Errorf("use one of: %s", strings.Join(w.choices, ", "))
	}
	*w.value = T(text)
	return nil
}

func (w word[T]) String() string { return string(*w.value) }
func (w word[T]) Type() string   { return "string" }

// parsePoint reads the value of a flag that is written as X,Y.
func parsePoint(flag, text string) (data.Vec, error) {
	first, second, _ := strings.Cut(text, ",")
	x, badX := strconv.ParseFloat(strings.TrimSpace(first), 64)
	y, badY := strconv.ParseFloat(strings.TrimSpace(second), 64)
	point := data.Vec{X: x, Y: y}
	if badX != nil || badY != nil || !point.InRange() {
		return data.Vec{}, misusef("--%s %q is not a point; write it as X,Y", flag, text)
	}
	return point, nil
}

// named is a word that a flag takes, and what it stands for.
type named[T any] struct {
	word  string
	value T
}

// lookup is a flag that sets a value by its word.
type lookup[T any] struct {
	word[string]
	target  *T
	options []named[T]
}

// choiceOf adds such a flag. The first option is the default.
func choiceOf[T any](cmd *cobra.Command, target *T, name, usage string, options []named[T]) {
	var words []string
	for _, option := range options {
		words = append(words, option.word)
	}
	*target = options[0].value
	flag := lookup[T]{
		word:    word[string]{value: new(words[0]), choices: words},
		target:  target,
		options: options,
	}
	addWordFlag(cmd, flag, name, usage, words)
}

func (l lookup[T]) Set(text string) error {
	if err := l.word.Set(text); err != nil {
		return err
	}
	*l.target = l.options[slices.Index(l.choices, text)].value
	return nil
}
