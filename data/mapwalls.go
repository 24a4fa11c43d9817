package data

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// readWalls reads a map.xml, in which the OpenTraj collection of data sets lists a scene's walls.
func readWalls(path string) (*Map, error) {
	text, _, err := textfile.Read(path, "")
	if err != nil {
		return nil, err
	}
	walls, err := parseWalls(text)
	if err != nil {
		return nil, located(path, err)
	}
	m, err := NewWallMap(walls)
	if err != nil {
		return nil, located(path, err)
	}
	return m, nil
}

// parseWalls takes the Line and Circle elements, at any depth, and passes over all others.
func parseWalls(text string) (walls []Segment, err error) {
	decoder := newXMLDecoder(text)
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		if element, starts := token.(xml.StartElement); starts {
			walls, err = appendWalls(walls, element)
		}
	}

	if !errors.Is(err, io.EOF) {
		line, _ := decoder.InputPos()
		return nil, lineErrorf(line, `%v; a wall is <Line x1="…" y1="…" x2="…" y2="…"/>, in metres`, err)
	}
	if len(walls) == 0 {
		return nil, errors.New("it holds no Line or Circle; use Options.Map none to go without a map")
	}
	return walls, nil
}

// appendWalls adds the walls of one element. A Circle becomes an octagon.
func appendWalls(walls []Segment, element xml.StartElement) ([]Segment, error) {
	const circleSides = 8

	// number reads an attribute, and records in problem that it is missing or out of range.
	var problem error
	number := func(name string) float64 {
		for _, a := range element.Attr {
			value, err := strconv.ParseFloat(strings.TrimSpace(a.Value), 64)
			if a.Name.Local == name && err == nil && math.Abs(value) <= maxCoordinate {
				return value
			}
		}
		problem = fmt.Errorf("%s has no number %s", element.Name.Local, name)
		return 0
	}

	switch element.Name.Local {
	case "Line":
		from := Vec{number("x1"), number("y1")}
		to := Vec{number("x2"), number("y2")}
		walls = append(walls, Segment{From: from, To: to})
	case "Circle":
		centre := Vec{number("x"), number("y")}
		radius := number("radius")
		corner := func(i float64) Vec {
			angle := i * math.Pi / (circleSides / 2)
			return centre.Add(Heading(angle).Scale(radius))
		}
		for i := 0.0; i < circleSides; i++ {
			walls = append(walls, Segment{From: corner(i), To: corner(i + 1)})
		}
	}
	return walls, problem
}
