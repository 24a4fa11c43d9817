package data

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// One file may hold several scenes, such as runs, floors or days, with a column to say which. It is read as one
// table, and then parted. These are not the scenes of TrajNet++, which are windows.

// sceneMark joins a scene to an id while a file with several scenes is one table. No text that is read holds it.
const sceneMark = "\x00"

// splitID returns the scene and the id of a person of such a table.
func splitID(joined string) (scene, id string) {
	if scene, id, found := strings.Cut(joined, sceneMark); found {
		return scene, id
	}
	return "", joined
}

// sceneNames lists the table's scenes in natural order. It is one empty name if the file has no column for them.
func (t *Table) sceneNames() []string {
	names := make([]string, len(t.ids))
	for i, joined := range t.ids {
		names[i], _ = splitID(joined)
	}
	slices.SortFunc(names, compareIDs)
	return slices.Compact(names)
}

// regroup returns a table for each group, with plain ids. groupOf says which group a scene's people go to,
// and they are left out if that is not one of those listed.
func (t *Table) regroup(groups []string, groupOf func(scene string) string) []*Table {
	builders := map[string]*builder{}
	tables := make([]*Table, len(groups))
	for i, group := range groups {
		own := *t
		own.rows = nil
		own.ids = nil
		own.classes = nil
		own.noise = &noiseRecord{}
		tables[i] = &own
		builders[group] = &builder{table: &own, people: map[string]int32{}}
	}

	for rows := range t.people() {
		scene, id := splitID(t.ids[rows[0].person])
		b := builders[groupOf(scene)]
		if b == nil {
			continue
		}
		person := b.person(label{id: id})
		for _, r := range rows {
			r.person = person
			b.table.rows = append(b.table.rows, r)
		}
	}

	for _, b := range builders {
		b.sortRows()
		b.table.RowsRead = len(b.table.rows)
	}
	return tables
}

// byScene returns one table for each scene, or only the one that the user has chosen.
// Scenes that follow each other on one clock stay together as one table.
func (t *Table) byScene(chosen string) ([]*Table, error) {
	names := t.sceneNames()
	switch {
	case !strings.Contains(t.ids[0], sceneMark):
		return []*Table{t}, nil
	case chosen != "" && !slices.Contains(names, chosen):
		return nil, fmt.Errorf("%s has no scene %q; its scenes include %s", t.Path, chosen, listed(names))
	case chosen != "":
		names = []string{chosen}
	case t.scenesFollowEachOther():
		return t.regroup([]string{""}, func(string) string { return "" }), nil
	}

	tables := t.regroup(names, func(scene string) string { return scene })
	for i := range tables {
		tables[i].Name += "/" + names[i]
	}
	return tables, nil
}

// scenesFollowEachOther reports whether the scenes lie so far apart on one clock
// that nobody of one meets anybody of another.
func (t *Table) scenesFollowEachOther() bool {
	type span struct{ first, last float64 }
	byScene := map[string]span{}
	for rows := range t.people() {
		scene, _ := splitID(t.ids[rows[0].person])
		own := span{first: rows[0].time, last: rows[len(rows)-1].time}
		if s, known := byScene[scene]; known {
			own = span{first: min(s.first, own.first), last: max(s.last, own.last)}
		}
		byScene[scene] = own
	}

	gap := newResampler(t.Clock, StandardStep).gap
	spans := slices.SortedFunc(maps.Values(byScene), func(a, b span) int { return cmp.Compare(a.first, b.first) })
	for i := 1; i < len(spans); i++ {
		if spans[i].first-spans[i-1].last <= gap {
			return false
		}
	}
	return true
}

// listed joins the first few names, for a message.
func listed(names []string) string {
	const most = 8
	return clip(strings.Join(names[:min(len(names), most)], ", "))
}
