package data

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

type role int

const (
	roleFrame role = iota
	roleTime
	roleID
	roleX
	roleY
	roleClass
	roleCount
)

// Each role's header names without case or punctuation, the surest first.
var roleNames = [roleCount][]string{
	roleFrame: strings.Fields("frame frameid framenumber framenum frameno framenr frameindex frameidx frames fr f step timestep"),
	roleTime:  strings.Fields("time timestamp t datetime stamp ts epoch unixtime epochtime seconds sec secs date"),
	roleID: strings.Fields("trackid personid pedestrianid pedid agentid objectid objid trajectoryid trajid trackerid walkerid " +
		"id persid pid track person pedestrian ped agent object walker uid name"),
	roleX:     strings.Fields("x posx xpos positionx xposition worldx xworld xcenter centerx centrex xcoord xcoordinate easting east utmx px"),
	roleY:     strings.Fields("y posy ypos positiony yposition worldy yworld ycenter centery centrey ycoord ycoordinate northing north utmy py"),
	roleClass: strings.Fields("class label type category agenttype"),
}

// columns says where each role is in a row, counted from 1; 0 is absent.
type columns struct {
	at       [roleCount]int
	unit     string
	timeRate float64 // units of the time column in a second, where its name says
}

func (c columns) cell(cells []string, r role) string { return cells[c.at[r]-1] }

func (c columns) width() int { return slices.Max(c.at[:]) }

// lacking names the first role that is needed and absent.
func (c columns) lacking(detections bool) string {
	switch {
	case c.at[roleX] == 0:
		return "x"
	case c.at[roleY] == 0:
		return "y"
	case c.at[roleFrame] == 0 && c.at[roleTime] == 0:
		return "frame or time"
	case c.at[roleID] == 0 && !detections:
		return "id"
	}
	return ""
}

var nameAndUnit = regexp.MustCompile(`^(.+?)(?: in |[\s_/(\[]+)(\pL+)[)\]]?$`)

func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func timeUnitRate(word string) float64 {
	switch strings.ToLower(word) {
	case "s", "sec", "secs", "seconds", "utc":
		return 1
	case "ms", "msec", "millis", "milliseconds":
		return 1e3
	case "us", "µs", "usec", "microseconds":
		return 1e6
	case "ns", "nsec", "nanoseconds":
		return 1e9
	}
	return 0
}

// splitUnit takes a known unit off a name such as "x (cm)" or "time_ms".
func splitUnit(heading string) (name, unit string) {
	if m := nameAndUnit.FindStringSubmatch(heading); m != nil {
		if length, _ := lengthUnit(m[2]); length != "" || timeUnitRate(m[2]) > 0 {
			return bare(m[1]), m[2]
		}
	}
	return bare(heading), ""
}

// namedColumns reads a header. renamed holds the user's own name for any role.
func namedColumns(header []string, renamed [roleCount]string) (c columns, err error) {
	names, units := make([]string, len(header)), make([]string, len(header))
	for i, heading := range header {
		names[i], units[i] = splitUnit(heading)
	}
	for r, known := range roleNames {
		if renamed[r] != "" {
			c.at[r] = 1 + slices.IndexFunc(header, func(h string) bool { return bare(h) == bare(renamed[r]) })
			continue
		}
		if role(r) == roleFrame && renamed[roleTime] != "" {
			continue
		}
		for _, name := range known {
			if i := slices.Index(names, name); i >= 0 && !slices.ContainsFunc(renamed[:], func(own string) bool { return bare(own) == bare(header[i]) }) {
				if c.at[r] = i + 1; role(r) != roleClass && slices.Contains(names[i+1:], name) {
					err = fmt.Errorf("two columns are named %q; give each column's role in order with Options.Columns", name)
				}
				break
			}
		}
	}
	// A column called step may well count each person's own steps, so a time beside it wins.
	if c.at[roleFrame] > 0 && c.at[roleTime] > 0 && renamed[roleFrame] == "" && !strings.HasPrefix(c.cell(names, roleFrame), "fr") {
		c.at[roleFrame] = 0
	}
	if problem := c.takeUnits(units); problem != nil {
		err = problem
	}
	return c, err
}

func (c *columns) takeUnits(units []string) error {
	if c.width() > len(units) {
		return nil
	}
	if c.at[roleTime] > 0 {
		c.timeRate = max(c.timeRate, timeUnitRate(bare(c.cell(units, roleTime))))
	}
	for _, r := range []role{roleX, roleY} {
		if c.at[r] == 0 {
			continue
		}
		if unit, _ := lengthUnit(bare(c.cell(units, r))); unit != "" && c.unit != "" && unit != c.unit {
			return fmt.Errorf("x is in %s and y in %s; convert one of them", c.unit, unit)
		} else if unit != "" {
			c.unit = unit
		}
	}
	return nil
}

// parseColumnsOption returns either positions or header names.
func parseColumnsOption(option string) (positions columns, renamed [roleCount]string, err error) {
	entries := strings.Split(option, ",")
	if len(entries) == 1 && !strings.Contains(option, "=") {
		entries = strings.Fields(option)
	}
	for i, entry := range entries {
		word, heading, named := strings.Cut(entry, "=")
		r := slices.IndexFunc(roleNames[:], func(names []string) bool { return slices.Contains(names, bare(word)) })
		switch {
		case !named && (bare(word) == "" || bare(word) == "z" || bare(word) == "skip"):
		case r < 0 || positions.at[r] > 0 || named != strings.Contains(option, "="):
			return positions, renamed, fmt.Errorf("Options.Columns has an unknown or repeated role %q; write it as id,frame,x,y,_ or as time=NAME,id=NAME, from frame, time, id, x, y and class", entry)
		case named:
			renamed[r] = heading
		default:
			positions.at[r] = i + 1
		}
	}
	return positions, renamed, nil
}
