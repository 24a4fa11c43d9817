package main

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// modulePackages returns every package of the module, by its folder.
func modulePackages(t *testing.T) map[string]*build.Package {
	const root = "../.."
	packages := map[string]*build.Package{}
	testkit.Check(t, fs.WalkDir(os.DirFS(root), ".", func(folder string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || folder == "." {
			return err
		}
		if entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		p, _ := build.ImportDir(filepath.Join(root, folder), 0) // a folder may hold no Go
		if len(p.GoFiles) > 0 {
			packages[folder] = p
		}
		return nil
	}))
	return packages
}

const (
	basics     = "data sfm checkpoints "
	fittable   = basics + "nsp energy energy/ssa energy/maxent brvo/orca "
	everything = fittable + "data/link sfm/planner brvo train eval models "
)

// allowedImports lists what each package may import besides the foundations under internal/.
// A name that ends in a slash stands for the packages below it.
var allowedImports = map[string]string{
	"data":          "",
	"data/link":     "data",
	"sfm":           "data",
	"sfm/planner":   "data sfm",
	"checkpoints":   "",
	"nsp":           basics,
	"energy":        basics + "energy/ssa",
	"energy/ssa":    "",
	"energy/maxent": basics + "energy",
	"brvo":          "data sfm brvo/orca",
	"brvo/orca":     "data sfm",
	"eval":          "data sfm",
	"train":         fittable,
	"models":        everything + "models/internal/",
	"cmd/footfall":  everything + "cmd/footfall/internal/",

	"models/internal/":       basics + "energy/ssa",
	"cmd/footfall/internal/": everything + "cmd/footfall/internal/",
	"examples/":              everything,

	// The foundations know no model. The crowds of the tests are moved by the force laws.
	"internal/":                "",
	"internal/corpus":          "data",
	"internal/guard":           "data",
	"internal/guard/guardtest": "data",
	"internal/nn":              "checkpoints",
	"internal/onnx":            "checkpoints",
	"internal/synthetic":       "data sfm",
}

func covers(name, folder string) bool {
	return name == folder || strings.HasSuffix(name, "/") && strings.HasPrefix(folder, name)
}

func importRule(folder string) (allowed []string, found bool) {
	longest := ""
	for name := range allowedImports {
		if covers(name, folder) && len(name) > len(longest) {
			longest = name
		}
	}
	allowed = strings.Fields(allowedImports[longest])
	if !covers("examples/", folder) {
		allowed = append(allowed, "internal/")
	}
	return allowed, longest != ""
}

func TestImportsFlowOneWay(t *testing.T) {
	const module = "github.com/footfall/footfall/"
	for folder, p := range modulePackages(t) {
		if p.Doc == "" {
			t.Errorf("%s has no package comment", folder)
		}
		allowed, found := importRule(folder)
		if !found {
			t.Errorf("%s has no place in the layout; add it here and to docs/architecture.md", folder)
		}
		for _, path := range p.Imports {
			imported, ours := strings.CutPrefix(path, module)
			if ours && !slices.ContainsFunc(allowed, func(name string) bool { return covers(name, imported) }) {
				t.Errorf("%s imports %s", folder, imported)
			}
		}
	}
}
