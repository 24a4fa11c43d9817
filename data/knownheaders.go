package data

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// recogniseHeader adds what the publishers of some data sets say of their files, which the header leaves out.
func (l *layout) recogniseHeader() {
	t := l.table
	hasAll := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return l.find(name) < 0 })
	}
	switch {
	case hasAll("recordingid", "trackid", "tracklifetime", "xcenter"):
		t.Format, t.Unit, l.rate = formatInD, unitMetre, 25
		l.readInDCompanions()
	case hasAll("objecttype", "timestep", "focaltrackid"):
		t.Format, t.Unit, l.rate = "Argoverse 2", unitMetre, 10
		l.people = []string{"pedestrian"}
	case hasAll("pedestrianid", "simtime") || slices.ContainsFunc(l.header, processorSuffix.MatchString):
		t.Format, t.Unit = formatVadere, unitMetre
	}
}

// readInDCompanions takes the rate and each track's class from the two files that come with NN_tracks.csv.
func (l *layout) readInDCompanions() {
	t := l.table
	companion := func(name string) string {
		return filepath.Join(filepath.Dir(t.Path), strings.TrimSuffix(t.Name, "tracks")+name+".csv")
	}
	for _, cells := range readColumns(companion("recordingMeta"), "framerate") {
		if rate, ok := textfile.Number(cells[0], false); ok {
			l.rate = rate
		}
	}
	if l.has(roleClass) {
		return
	}
	classes := map[string]string{}
	for _, cells := range readColumns(companion("tracksMeta"), "trackid", "class") {
		classes[cells[0]] = cells[1]
	}
	if len(classes) == 0 {
		t.notef("%s is missing, so vehicles cannot be told from people", filepath.Base(companion("tracksMeta")))
		return
	}
	l.classOf = func(cells []string) string { return classes[cellAt(cells, l.find("trackid"))] }
	l.people = []string{"pedestrian"}
}

// readColumns returns some columns of a small CSV file, by their bare names, or nothing if it lacks one.
func readColumns(path string, names ...string) (rows [][]string) {
	text, _, _ := textfile.Read(path, "") // the caller does without
	lines := textfile.NewScanner(text)
	var columns []int
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		cells, _ := textfile.Split(nil, line, ',')
		if columns == nil {
			for _, name := range names {
				columns = append(columns, slices.IndexFunc(cells, func(heading string) bool { return bare(heading) == name }))
			}
			if slices.Contains(columns, -1) {
				return nil
			}
			continue
		}
		row := make([]string, len(columns))
		for i, column := range columns {
			row[i] = cellAt(cells, column)
		}
		rows = append(rows, row)
	}
	return rows
}
