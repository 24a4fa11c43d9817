package main

import (
	"go/build"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// TestImportsFlowOneWay holds each package to the public packages that docs/architecture.md allows it.
func TestImportsFlowOneWay(t *testing.T) {
	const module, below = "github.com/footfall/footfall/", "data sfm checkpoints"
	for folder, allowed := range map[string]string{
		"data": "", "data/link": "data", "sfm": "data", "sfm/planner": "data sfm", "checkpoints": "",
		"nsp": below, "energy": below + " energy/ssa", "energy/ssa": "", "energy/maxent": below + " energy",
		"brvo": "data sfm brvo/orca", "brvo/orca": "data sfm", "eval": "data sfm", "cmd/footfall/internal/report": "data eval",
		"train": below + " nsp energy energy/ssa energy/maxent brvo/orca",
	} {
		p := testkit.Must(build.ImportDir(filepath.Join("../..", folder), 0))
		if p.Doc == "" {
			t.Errorf("%s has no package comment", folder)
		}
		for _, path := range p.Imports {
			if own, ours := strings.CutPrefix(path, module); ours && !strings.HasPrefix(own, "internal/") && !slices.Contains(strings.Fields(allowed), own) {
				t.Errorf("%s imports %s", folder, own)
			}
		}
	}
}
