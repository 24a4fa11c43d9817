package data

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// recogniseHeader adds what the publishers of some data sets say of their files, which the header leaves out.
func (l *layout) recogniseHeader() {
	const (
		inDRate       = 25 // frames a second, unless a companion file says otherwise
		argoverseRate = 10 // frames a second
	)
	t := l.table
	hasAll := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return l.find(name) < 0 })
	}

	switch {
	case hasAll("recordingid", "trackid", "tracklifetime", "xcenter"):
		t.Format = formatInD
		t.Unit = unitMetre
		l.rate = inDRate
		l.readInDCompanions()
	case hasAll("objecttype", "timestep", "focaltrackid"):
		t.Format = "Argoverse 2"
		t.Unit = unitMetre
		l.rate = argoverseRate
		l.people = []string{"pedestrian"}
	case hasAll("pedestrianid", "simtime") || slices.ContainsFunc(l.header, processorSuffix.MatchString):
		t.Format = formatVadere
		t.Unit = unitMetre
	}
}

// readInDCompanions takes the rate and each track's class from the two files that come with inD's NN_tracks.csv.
func (l *layout) readInDCompanions() {
	t := l.table
	companion := func(name string) string {
		return filepath.Join(filepath.Dir(t.Path), strings.TrimSuffix(t.Name, "tracks")+name+".csv")
	}

	for _, record := range readColumns(companion("recordingMeta"), "framerate") {
		if rate, ok := textfile.Number(record["framerate"], false); ok {
			l.rate = rate
		}
	}
	if l.has(roleClass) {
		return
	}

	classes := map[string]string{} // by id
	for _, record := range readColumns(companion("tracksMeta"), "trackid", "class") {
		classes[record["trackid"]] = record["class"]
	}
	if len(classes) == 0 {
		t.notef("%s is missing, so vehicles cannot be told from people", filepath.Base(companion("tracksMeta")))
		return
	}
	l.classOf = func(cells []string) string { return classes[cellAt(cells, l.find("trackid"))] }
	l.people = []string{"pedestrian"}
}

// readColumns returns each row of a small CSV file as a map from some bare names to their cells.
// It returns nothing if the file cannot be read, or lacks one of the names.
func readColumns(path string, names ...string) (records []map[string]string) {
	text, _, _ := textfile.Read(path, "") // the caller does without
	lines := textfile.NewScanner(text)

	line, _ := lines.Next()
	header, _ := textfile.Split(nil, line, ',')
	columns := make([]int, len(names))
	for i, name := range names {
		columns[i] = slices.IndexFunc(header, func(heading string) bool { return bare(heading) == name })
		if columns[i] < 0 {
			return nil
		}
	}

	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		cells, _ := textfile.Split(nil, line, ',')
		record := map[string]string{}
		for i, name := range names {
			record[name] = cellAt(cells, columns[i])
		}
		records = append(records, record)
	}
	return records
}
