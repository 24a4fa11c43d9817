package data

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

var ethUCYFolds = []string{"eth", "hotel", "univ", "zara1", "zara2"}

// ethUCY is that benchmark as the authors of Social-GAN published it: each recording, the fold that tests on it,
// and the frame at which its validation rows start. No fold tests on the last two.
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

// originalETHUCY is that benchmark as it was first annotated, with a folder for each scene.
func originalETHUCY() []part {
	var parts []part
	for _, scene := range ethUCYFolds {
		parts = append(parts, part{path: filepath.Join(scene, "obsmat.txt"), scene: scene})
	}
	return parts
}

// recogniseLayout sets a folder's version, folds and division, by the files and folders that it holds.
func (d *Dataset) recogniseLayout() {
	original := originalETHUCY()
	folds := foldFolders(d.Path)

	switch {
	case holdsMostOf(d.Path, ethUCY):
		d.Version = "ETH/UCY, Social-GAN version"
		d.Folds = ethUCYFolds
		d.divide = d.leaveOneOut(ethUCY)
	case holdsMostOf(d.Path, original):
		d.Version = "ETH/UCY, original annotations"
		d.Folds = ethUCYFolds
		d.divide = d.leaveOneOut(original)
	case holdsTrainAndTest(d.Path):
		if exists(filepath.Join(d.Path, "H_SDD.txt")) {
			d.Version = "SDD, TrajNet split"
		}
		d.divide = func(string) ([]part, error) { return splitFolders(d.Path) }
	case len(folds) > 0:
		d.Folds = folds
		d.divide = d.splitFoldFolder
	default:
		d.divide = func(string) ([]part, error) { return partsIn(d.Path, forAnything) }
	}
}

// holdsMostOf reports whether a folder has three quarters or more of a benchmark's files. It then counts as that
// benchmark, so that reading it reports the files that are missing.
func holdsMostOf(folder string, benchmark []part) bool {
	found := 0
	for _, p := range benchmark {
		if exists(filepath.Join(folder, p.path)) {
			found++
		}
	}
	return 4*found >= 3*len(benchmark)
}

func holdsTrainAndTest(folder string) bool {
	return exists(filepath.Join(folder, "train")) && exists(filepath.Join(folder, "test"))
}

// foldFolders names the folders within a folder that have their own train/ and test/.
func foldFolders(folder string) []string {
	var names []string
	entries, _ := os.ReadDir(folder) // a folder that cannot be read is reported when its files are listed
	for _, entry := range entries {
		if holdsTrainAndTest(filepath.Join(folder, entry.Name())) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// leaveOneOut returns the division that tests on the scene that a fold names, and learns from all the others.
func (d *Dataset) leaveOneOut(recordings []part) func(fold string) ([]part, error) {
	return func(fold string) ([]part, error) {
		parts := slices.Clone(recordings)
		for i := range parts {
			p := &parts[i]
			p.path = filepath.Join(d.Path, p.path)
			p.use = forLearning
			if fold != "" && p.scene == fold {
				p.use = forTesting
			}
		}
		return parts, nil
	}
}

// splitFoldFolder is the division of a data set that has a folder for each fold.
func (d *Dataset) splitFoldFolder(fold string) ([]part, error) {
	if fold == "" {
		return nil, fmt.Errorf("%s has a folder for each fold; give the fold argument, such as %s", d.Path, d.Folds[0])
	}
	return splitFolders(filepath.Join(d.Path, fold))
}

// splitFolders reads train/ and test/. Validation is val/ if there is one, else
// every sixth training file, or the last people of each where files are few.
func splitFolders(folder string) ([]part, error) {
	const firstHeldOut = 2 // the index of the first training file that goes to validation

	train, err := partsIn(filepath.Join(folder, "train"), forTraining)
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
			return slices.Concat(train, validation, test), err
		}
	}

	for i := range train {
		if len(train) < 2*holdOutOneIn {
			train[i].use = forLearning
		} else if i%holdOutOneIn == firstHeldOut {
			train[i].use = forValidation
		}
	}
	return append(train, test...), nil
}

// partsIn gives every track file below a folder the same use.
func partsIn(folder string, u use) ([]part, error) {
	paths, err := trackFiles(folder)
	parts := make([]part, len(paths))
	for i, path := range paths {
		parts[i] = part{path: path, use: u}
	}
	return parts, err
}

// withPublishedOptions adds what the publishers of the crowds data set say of its files, which the files
// themselves leave out. The user's own options come first.
func withPublishedOptions(path string, o Options) Options {
	const (
		lyonRate    = 30 // frames a second
		juelichRate = 16 // frames a second
	)
	switch filepath.Base(path) {
	case "Topview_2D.txt", "Topview_2E.txt":
		o.FPS = cmp.Or(o.FPS, lyonRate)
	case "bot-360-075-075.txt", "uo-100-180-180.txt":
		o.FPS = cmp.Or(o.FPS, juelichRate)
		o.Unit = cmp.Or(o.Unit, "cm")
		o.Columns = cmp.Or(o.Columns, "id,frame,x,y,_")
	}
	return o
}
