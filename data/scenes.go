package data

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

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

// regroup returns a table for each of the scenes that groupOf puts people in, with plain ids.
func (t *Table) regroup(groups []string, groupOf func(scene string) string) []*Table {
	builders := map[string]*builder{}
	tables := make([]*Table, len(groups))
	for i, group := range groups {
		own := *t
		own.ids, own.rows, own.classes, own.noise = nil, nil, nil, &noiseRecord{}
		tables[i], builders[group] = &own, &builder{table: &own, people: map[string]int32{}}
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

// scenesFollowEachOther reports whether the scenes lie so far apart on one clock that nobody of one meets anybody of another.
func (t *Table) scenesFollowEachOther() bool {
	type span struct{ first, last float64 }
	byScene := map[string]span{}
	for rows := range t.people() {
		scene, _ := splitID(t.ids[rows[0].person])
		own := span{rows[0].time, rows[len(rows)-1].time}
		if s, known := byScene[scene]; known {
			own = span{min(s.first, own.first), max(s.last, own.last)}
		}
		byScene[scene] = own
	}
	spans := slices.SortedFunc(maps.Values(byScene), func(a, b span) int { return cmp.Compare(a.first, b.first) })
	for i := 1; i < len(spans); i++ {
		if spans[i].first-spans[i-1].last <= newResampler(t.Clock, StandardStep).gap {
			return false
		}
	}
	return true
}

func listed(names []string) string {
	const most = 8
	return clip(strings.Join(names[:min(len(names), most)], ", "))
}
