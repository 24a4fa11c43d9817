package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/models"
)

// modelNames lists the models of the catalogue that pass a test.
func modelNames(wanted func(models.Model) bool) (names []string) {
	for _, m := range models.All() {
		if wanted(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// These are the tests that modelNames takes.

func anyModel(models.Model) bool     { return true }
func trainable(m models.Model) bool  { return len(m.Trains) > 0 }
func takesGoals(m models.Model) bool { return m.TakesGoals }
func adapts(m models.Model) bool     { return m.Adapts }
func hasForces(m models.Model) bool  { return m.HasForces }

// trainingNames lists what train takes: the models, and the parts that can be trained alone.
func trainingNames() []string {
	names := modelNames(trainable)
	for _, m := range models.All() {
		for _, part := range m.Trains {
			if !slices.Contains(names, part) {
				names = append(names, part)
			}
		}
	}
	return names
}

// useOneOf is the advice in a message about a model that cannot do something.
func useOneOf(wanted func(models.Model) bool) string {
	return "use one of: " + strings.Join(modelNames(wanted), ", ")
}

// modelHelp is the part of a command's help that lists models.
func modelHelp(wanted func(models.Model) bool) string {
	help := "\n\nModels:"
	for _, m := range models.All() {
		if wanted(m) {
			help += fmt.Sprintf("\n  %-12s %s", m.Name, m.Summary)
		}
	}
	return help
}
