package report

import (
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
)

const labelSize = 7 // points

// labeller puts ids beside people, where they hide no other id or person.
type labeller struct {
	figure *Figure
	taken  []vg.Rectangle // by people and by the labels so far
}

// point turns metres on the ground into points from the lower left corner of the view.
func (l *labeller) point(p data.Vec) vg.Point {
	at := p.Sub(l.figure.low).Scale(l.figure.scale())
	return vg.Point{X: vg.Length(at.X), Y: vg.Length(at.Y)}
}

// avoid keeps labels off a square around a position.
func (l *labeller) avoid(p data.Vec, radius vg.Length) {
	half := vg.Point{X: radius, Y: radius}
	l.taken = append(l.taken, vg.Rectangle{Min: l.point(p).Sub(half), Max: l.point(p).Add(half)})
}

// overlaps counts the people and labels that a box would cover some of.
func (l *labeller) overlaps(box vg.Rectangle) (count int) {
	for _, other := range l.taken {
		inX := box.Min.X < other.Max.X && other.Min.X < box.Max.X
		inY := box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
		if inX && inY {
			count++
		}
	}
	return count
}

// add tries a label in the eight places around a person, and last on top of them. If no place is free, a label that
// is needed takes the least crowded one, and any other is left out.
func (l *labeller) add(id string, at data.Vec, needed bool) {
	const gap = 3.5 // points between a person's centre and their label

	text := plotter.XYLabels{XYs: xys(data.Path{at}), Labels: []string{shortLabel(id)}}
	label, _ := plotter.NewLabels(text) // which fails only for a position that is not finite
	style := &label.TextStyle[0]
	style.Font.Variant = "Sans"
	style.Font.Size = labelSize
	size := vg.Point{X: style.Width(label.Labels[0]), Y: labelSize}

	var best vg.Rectangle
	fewest := math.MaxInt
	for _, x := range []vg.Length{gap, -gap - size.X, -size.X / 2} {
		for _, y := range []vg.Length{gap, -gap - size.Y, -size.Y / 2} {
			corner := l.point(at).Add(vg.Point{X: x, Y: y})
			box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
			if count := l.overlaps(box); count < fewest {
				best = box
				fewest = count
			}
		}
	}
	if fewest > 0 && !needed {
		return
	}

	l.taken = append(l.taken, best)
	label.Offset = best.Min.Sub(l.point(at))
	l.figure.plot.Add(label)
}

// shortLabel keeps both ends of a long id, since either may be what tells it from the others.
func shortLabel(id string) string {
	const end = 20 // characters, so that a UUID stays whole
	if runes := []rune(id); len(runes) > 2*end+1 {
		id = string(runes[:end]) + "…" + string(runes[len(runes)-end:])
	}
	return table.Printable(id)
}
