package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/picture"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/textfile"
)

type plotter struct {
	forecaster
	photo        string
	ids, moreIDs []string
}

func plotCommand() *cobra.Command {
	p := &plotter{}
	p.cmd = newCommand("plot FILE", "Draw the past, truth and forecasts at one frame",
		"  footfall plot data/eth-ucy/crowds_zara01.txt --at 5000 --out scene.png\n  footfall plot tracks.txt --id 7,12 --explain --out forces.svg", cobra.ExactArgs(1), p.run)
	p.addFlags(20)
	p.addOut("a .png or .svg file")
	require(p.cmd, "out")
	p.cmd.Flags().StringVar(&p.photo, "photo", "", "`file` to draw over, in the map's pixels, or none (default: the one beside the map)")
	p.cmd.Flags().StringSliceVar(&p.ids, "id", nil, "draw forecasts for these people only, and zoom in on them")
	p.cmd.Flags().StringSliceVar(&p.moreIDs, "ids", nil, "the same as --id")
	_ = p.cmd.Flags().MarkHidden("ids") // the flag exists
	return p.cmd
}

func checkPicturePath(path string) error {
	if kind := strings.ToLower(filepath.Ext(path)); path != "" && kind != ".png" && kind != ".svg" {
		return misusef("%s must end in .png or .svg", path)
	}
	return nil
}

func writePicture(path string, scene report.Scene) error {
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		return safefile.WriteBytes(path, scene.Figure().SVG())
	}
	return safefile.WriteBytes(path, scene.Figure().PNG())
}

func (p *plotter) run(_ *cobra.Command, args []string) error {
	if err := checkPicturePath(p.out); err != nil {
		return err
	}
	if err := p.open(args[0]); err != nil {
		return err
	}
	p.ids = append(p.ids, p.moreIDs...)
	result, err := p.forecast()
	if err != nil {
		return err
	}
	scene := report.Scene{Title: fmt.Sprintf("%s, frame %s: %s", p.tracks.Name, p.tracks.Clock.Format(result.at), p.settings.model), Map: p.tracks.Map}
	for _, id := range p.ids {
		if indexOf(result.seen, id) < 0 {
			return misusef("--id has %q, who is not present at this frame", id)
		}
	}
	for i, person := range result.seen.People {
		w := report.Walker{Label: person.ID, Past: person.Past}
		picked := slices.ContainsFunc(p.ids, func(id string) bool { return textfile.NormalID(id) == person.ID })
		w.Bystander = len(p.ids) > 0 && !picked
		if !w.Bystander {
			w.Truth, w.Prediction = p.tracks.Future(person.ID, result.at, p.step, p.horizon), result.forecast[i]
			if result.regions != nil {
				w.Regions = result.regions[i]
			}
			w.ForceSample = slices.Index(w.Weights, slices.Max(w.Weights))
			for t := 0; result.why != nil && t < p.horizon; t++ {
				forces := result.why[i][w.ForceSample][t]
				w.Forces = append(w.Forces, [3]data.Vec{forces.Goal, forces.Collision, forces.Environment})
			}
		}
		scene.People = append(scene.People, w)
		if result.goals != nil && result.goals[i].Known && !w.Bystander {
			scene.Goals = append(scene.Goals, result.goals[i].Position)
		}
	}
	beside, toPixel := p.tracks.Map.Photo()
	if p.photo == "" {
		p.photo = beside
	}
	if p.photo != "" && p.photo != "none" {
		if toPixel == nil {
			return misusef("--photo lies in the pixels of a map image; give --map and --homography too")
		}
		if scene.Photo, err = picture.Read(p.photo); err != nil {
			return err
		}
	}
	return writePicture(p.out, scene)
}
