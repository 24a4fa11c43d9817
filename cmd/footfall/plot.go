package main

import (
	"cmp"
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

// plotter is the command plot.
type plotter struct {
	forecaster
	photo   string
	ids     []string // of the people to draw forecasts for; nil for everyone
	moreIDs []string // from --ids, the other spelling
}

func plotCommand() *cobra.Command {
	p := &plotter{}
	p.define(&cobra.Command{
		Use:   "plot FILE",
		Short: "Draw the past, truth and forecasts at one frame",
		Example: examples(
			"footfall plot data/eth-ucy/crowds_zara01.txt --at 5000 --out scene.png",
			"footfall plot tracks.txt --id 7,12 --explain --out forces.svg"),
		Args: cobra.ExactArgs(1),
	}, p.run)
	p.addFlags(benchmarkSamples)
	p.addOut("a .png or .svg file")
	p.require("out")

	flags := p.cmd.Flags()
	flags.StringVar(&p.photo, "photo", "",
		"`file` to draw over, in the map's pixels, or none (default: the one beside the map)")
	flags.StringSliceVar(&p.ids, "id", nil, "draw forecasts for these people only, and zoom in on them")
	flags.StringSliceVar(&p.moreIDs, "ids", nil, "the same as --id")
	p.hide("ids")
	p.showOnlyWith("model", modelNames(hasForces), "explain")
	return p.cmd
}

// checkPicturePath accepts "" too, for no picture.
func checkPicturePath(path string) error {
	kind := strings.ToLower(filepath.Ext(path))
	if path != "" && kind != ".png" && kind != ".svg" {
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
	for _, id := range p.ids {
		if indexOf(result.seen, id) < 0 {
			return misusef("--id has %q, who is not present at this frame", id)
		}
	}

	scene := report.Scene{
		Title: fmt.Sprintf("%s, frame %s: %s", p.tracks.Name, p.tracks.Clock.Format(result.at), p.model),
		Map:   p.tracks.Map,
	}
	for i := range result.seen.People {
		walker := p.walker(result, i)
		scene.People = append(scene.People, walker)
		if result.goals != nil && result.goals[i].Known && !walker.Bystander {
			scene.Goals = append(scene.Goals, result.goals[i].Position)
		}
	}
	if err := p.addPhoto(&scene); err != nil {
		return err
	}
	return writePicture(p.out, scene)
}

// walker returns what is drawn of person i. Of someone whom --id leaves out, that is only the past.
func (p *plotter) walker(result prediction, i int) report.Walker {
	person := result.seen.People[i]
	w := report.Walker{Label: person.ID, Past: person.Past}
	picked := slices.ContainsFunc(p.ids, func(id string) bool { return textfile.NormalID(id) == person.ID })
	if len(p.ids) > 0 && !picked {
		w.Bystander = true
		return w
	}

	w.Truth = p.tracks.Future(person.ID, result.at, p.step, p.horizon)
	w.Prediction = result.forecast[i]
	if result.regions != nil {
		w.Regions = result.regions[i]
	}
	w.ForceSample = slices.Index(w.Weights, slices.Max(w.Weights))
	if result.why != nil {
		for _, forces := range result.why[i][w.ForceSample][:p.horizon] {
			w.Forces = append(w.Forces, [3]data.Vec{forces.Goal, forces.Collision, forces.Environment})
		}
	}
	return w
}

// addPhoto puts --photo, or else the one beside the map, behind a scene.
func (p *plotter) addPhoto(scene *report.Scene) (err error) {
	beside, toPixel := p.tracks.Map.Photo()
	path := cmp.Or(p.photo, beside)
	if path == "" || path == "none" {
		return nil
	}
	if toPixel == nil {
		return misusef("--photo lies in the pixels of a map image; give --map and --homography too")
	}
	scene.Photo, err = picture.Read(path)
	return err
}
