package data

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// newXMLDecoder takes text that is UTF-8 already, whatever its declaration says.
func newXMLDecoder(text string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return decoder
}

// attribute returns an element's attribute without the blanks around it, or "" if it has none of that name.
func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// fcdReader reads the floating car data (FCD) of the traffic simulator SUMO.
// Each timestep element holds person and vehicle elements.
type fcdReader struct {
	*builder
	filter *classFilter
	time   float64 // s, of the timestep that is being read
	// vehicleAt is where the timestep's last vehicle is, if it has had one.
	vehicleAt *Vec
}

func (b *builder) parseFCD(text string, o Options) error {
	t := b.table
	t.Format = formatSUMO
	t.Clock = Clock{Rate: 1, Timestamps: true}
	t.columns = []ColumnUse{
		fixedColumn("time", "timestep time"),
		fixedColumn("id", "person id"),
		fixedColumn("x", "person x"),
		fixedColumn("y", "person y"),
	}

	decoder := newXMLDecoder(text)
	r := fcdReader{builder: b, filter: newClassFilter(o.Classes, []string{"person"}, []string{})}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return r.filter.report(t)
		}
		if err != nil {
			return lineErrorf(line, "%v; if the simulation was stopped early, close the file's open elements", err)
		}
		if element, starts := token.(xml.StartElement); starts {
			if err := r.read(line, element); err != nil {
				return err
			}
		}
	}
}

// read takes one element, which may start a timestep or place someone in it.
func (r *fcdReader) read(line int, element xml.StartElement) error {
	kind := element.Name.Local
	if kind == "timestep" {
		var ok bool
		r.time, _, ok = parseTime(attribute(element, "time"), false)
		r.vehicleAt = nil
		if !ok {
			return lineErrorf(line, "the timestep has no time in seconds; correct it")
		}
	}
	if kind != "person" && kind != "vehicle" {
		return nil
	}

	x, hasX := textfile.Number(attribute(element, "x"), false)
	y, hasY := textfile.Number(attribute(element, "y"), false)
	if !hasX || !hasY {
		return lineErrorf(line, "the %s has no numbers x and y; export those attributes too", kind)
	}
	position := Vec{x, y}

	if kind == "vehicle" {
		r.vehicleAt = &position
	} else if r.isPassenger(element, position) {
		kind = "passenger"
	}
	if !r.filter.keeps(kind) {
		return nil
	}

	id := attribute(element, "id")
	if kind == "vehicle" { // whose ids may be those of people too
		id = "vehicle " + id
	}
	return r.addSighting(line, r.time, label{id: id, class: kind}, position)
}

// isPassenger reports whether a person names a vehicle, or is at the very place of the one that came before them.
func (r *fcdReader) isPassenger(person xml.StartElement, position Vec) bool {
	return attribute(person, "vehicle") != "" || r.vehicleAt != nil && *r.vehicleAt == position
}
