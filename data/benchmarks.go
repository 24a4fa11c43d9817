package data

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

var ethUCYFolds = []string{"eth", "hotel", "univ", "zara1", "zara2"}

// Social-GAN's recordings, with the fold that tests on each and the frame at which its validation rows start.
var ethUCY = []part{
	{path: "biwi_eth.txt", scene: "eth", validationFrom: 10240},
	{path: "biwi_hotel.txt", scene: "hotel", validationFrom: 14400},
	{path: "students001.txt", scene: "univ", validationFrom: 3550},
	{path: "students003.txt", scene: "univ", validationFrom: 4320},
	{path: "crowds_zara01.txt", scene: "zara1", validationFrom: 7110},
	{path: "crowds_zara02.txt", scene: "zara2", validationFrom: 8420},
	{path: "crowds_zara03.txt", validationFrom: 6030},
	{path: "uni_examples.txt", validationFrom: 5940},
}

func (d *Dataset) recogniseLayout() {
	var original []part
	for _, scene := range ethUCYFolds {
		original = append(original, part{path: filepath.Join(scene, "obsmat.txt"), scene: scene})
	}
	mostOf := func(parts []part) bool {
		found := slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return !exists(filepath.Join(d.Path, p.path)) })
		return 4*len(found) >= 3*len(parts)
	}
	entries, _ := os.ReadDir(d.Path) // a folder that cannot be read is reported when its files are listed
	for _, entry := range entries {
		if exists(filepath.Join(d.Path, entry.Name(), "train")) && exists(filepath.Join(d.Path, entry.Name(), "test")) {
			d.Folds = append(d.Folds, entry.Name())
		}
	}
	switch {
	case mostOf(ethUCY):
		d.Version, d.Folds, d.divide = "ETH/UCY, Social-GAN version", ethUCYFolds, d.leaveOneOut(ethUCY)
	case mostOf(original):
		d.Version, d.Folds, d.divide = "ETH/UCY, original annotations", ethUCYFolds, d.leaveOneOut(original)
	case exists(filepath.Join(d.Path, "train")) && exists(filepath.Join(d.Path, "test")):
		if d.Folds = nil; exists(filepath.Join(d.Path, "H_SDD.txt")) {
			d.Version = "SDD, TrajNet split"
		}
		d.divide = func(string) ([]part, error) { return splitFolders(d.Path) }
	case len(d.Folds) > 0:
		d.divide = func(fold string) ([]part, error) {
			if fold == "" {
				return nil, fmt.Errorf("%s has a folder for each fold; give the fold argument, such as %s", d.Path, d.Folds[0])
			}
			return splitFolders(filepath.Join(d.Path, fold))
		}
	default:
		d.divide = func(string) ([]part, error) { return partsIn(d.Path, forAnything) }
	}
}

func (d *Dataset) leaveOneOut(recordings []part) func(fold string) ([]part, error) {
	return func(fold string) ([]part, error) {
		parts := slices.Clone(recordings)
		for i := range parts {
			p := &parts[i]
			if p.path, p.use = filepath.Join(d.Path, p.path), forLearning; fold != "" && p.scene == fold {
				p.use = forTesting
			}
		}
		return parts, nil
	}
}

// splitFolders reads train/ and test/. Validation is val/ if there is one, else
// every sixth training file, or the last people of each where files are few.
func splitFolders(folder string) ([]part, error) {
	const holdOutEvery = 6
	parts, err := partsIn(filepath.Join(folder, "train"), forTraining)
	if err != nil {
		return nil, err
	}
	test, err := partsIn(filepath.Join(folder, "test"), forTesting)
	if err != nil {
		return nil, err
	}
	for _, name := range []string{"val", "validation"} {
		if exists(filepath.Join(folder, name)) {
			validation, err := partsIn(filepath.Join(folder, name), forValidation)
			return slices.Concat(parts, validation, test), err
		}
	}
	for i := range parts {
		if len(parts) < 2*holdOutEvery {
			parts[i].use = forLearning
		} else if i%holdOutEvery == 2 {
			parts[i].use = forValidation
		}
	}
	return append(parts, test...), nil
}

func partsIn(folder string, u use) ([]part, error) {
	paths, err := trackFiles(folder)
	parts := make([]part, len(paths))
	for i, path := range paths {
		parts[i] = part{path: path, use: u}
	}
	return parts, err
}

// withPublishedOptions adds what the publishers of the crowds data set say of its files, which the files themselves leave out.
func withPublishedOptions(path string, o Options) Options {
	switch filepath.Base(path) {
	case "Topview_2D.txt", "Topview_2E.txt": // Lyon
		o.FPS = cmp.Or(o.FPS, 30)
	case "bot-360-075-075.txt", "uo-100-180-180.txt": // Jülich
		o.FPS = cmp.Or(o.FPS, 16)
		o.Unit = cmp.Or(o.Unit, "cm")
		o.Columns = cmp.Or(o.Columns, "id,frame,x,y,_")
	}
	return o
}
