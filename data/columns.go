package data

import (
	"fmt"
	"slices"
	"strings"
)

// role is what a column holds.
type role int

const (
	roleFrame role = iota
	roleTime
	roleID
	roleX
	roleY
	roleClass
	roleZ
	roleScene
	// These complete the time: a date before it, and nanoseconds after it.
	roleDate
	roleNanoseconds
	// A box in an image is its left and top, with its right and bottom or its width and height.
	roleLeft
	roleTop
	roleRight
	roleBottom
	roleWidth
	roleHeight
	roleCount
)

// Each role's header names without case or punctuation, the surest first. The first is also the role's own name.
var roleNames = [roleCount][]string{
	roleFrame: strings.Fields("frame frameid framenumber framenum frameno framenr frameindex frameidx frames fr f step timestep"),
	roleTime: strings.Fields("time timestamp t datetime stamp ts epoch unixtime epochtime seconds sec secs " +
		"simtime timesteptime positiont"),
	roleID: strings.Fields("trackid personid pedestrianid pedid agentid objectid objid trajectoryid trajid trackerid walkerid " +
		"id persid pid track person pedestrian ped agent object walker uid particle tagid name"),
	roleX: strings.Fields("x posx xpos positionx xposition worldx xworld xcenter centerx centrex xcentre xcoord xcoordinate " +
		"easting east utmx px xest personx startx translationx pointx cx xc longitude lon lng"),
	roleY: strings.Fields("y posy ypos positiony yposition worldy yworld ycenter centery centrey ycentre ycoord ycoordinate " +
		"northing north utmy py yest persony starty translationy pointy cy yc latitude lat"),
	roleClass:       strings.Fields("class classname label type category agenttype objecttype classid"),
	roleZ:           strings.Fields("z posz zpos positionz zposition worldz zworld zcoord zcoordinate pz translationz pointz"),
	roleScene:       strings.Fields("scene"),
	roleDate:        strings.Fields("date"),
	roleNanoseconds: strings.Fields("nsecs nsec nanosec nanosecs nanoseconds"),
	roleLeft:        strings.Fields("left xmin x1 xtl bbleft bboxleft bboxx bboxx1 bboxxmin boxx1 minx"),
	roleTop:         strings.Fields("top ymin y1 ytl bbtop bboxtop bboxy bboxy1 bboxymin boxy1 miny"),
	roleRight:       strings.Fields("right xmax x2 xbr bbright bboxright bboxx2 bboxxmax boxx2 maxx"),
	roleBottom:      strings.Fields("bottom ymax y2 ybr bbbottom bboxbottom bboxy2 bboxymax boxy2 maxy"),
	roleWidth:       strings.Fields("width w bbwidth bboxwidth bboxw"),
	roleHeight:      strings.Fields("height h bbheight bboxheight bboxh"),
}

func (r role) String() string {
	if r == roleID {
		return "id"
	}
	return roleNames[r][0]
}

// columns says where each role is in a row, counted from 1; 0 is absent.
type columns struct {
	at       [roleCount]int
	unit     string
	timeRate float64 // units of the time column in a second, where its name says
	// centred says that x and y are the centre of a box, if there is a height.
	centred bool
}

func (c columns) has(roles ...role) bool {
	return !slices.ContainsFunc(roles, func(r role) bool { return c.at[r] == 0 })
}

func (c columns) cell(cells []string, r role) string { return cells[c.at[r]-1] }

func (c columns) width() int { return slices.Max(c.at[:]) }

func (c *columns) drop(roles ...role) {
	for _, r := range roles {
		c.at[r] = 0
	}
}

// move gives one role's column to another.
func (c *columns) move(from, to role) {
	c.at[to] = c.at[from]
	c.at[from] = 0
}

func (c columns) hasBox() bool {
	return c.has(roleLeft, roleTop) && (c.has(roleRight, roleBottom) || c.has(roleWidth, roleHeight))
}

// lacking names the first role that is needed and absent.
func (c columns) lacking(detections bool) string {
	switch {
	case !c.has(roleX) && !c.hasBox():
		return "x"
	case !c.has(roleY) && !c.hasBox():
		return "y"
	case !c.has(roleFrame) && !c.has(roleTime):
		return "frame or time"
	case !c.has(roleID) && !detections:
		return "id"
	}
	return ""
}

// wishes are what Options.Columns says: either positions, or header names.
type wishes struct {
	positions columns
	renamed   [roleCount]string
	// personIsFile says that each file is one person, whose id is its name.
	personIsFile bool
}

func (w wishes) gives(r role) bool { return w.positions.width() > 0 || w.renamed[r] != "" }

// idIsFile, in Options.Columns, goes with either form.
const idIsFile = "id=@file"

func parseColumnsOption(option string) (w wishes, err error) {
	entries := strings.Split(option, ",")
	if len(entries) == 1 && !strings.Contains(option, "=") {
		entries = strings.Fields(option)
	}
	w.personIsFile = slices.Contains(entries, idIsFile)
	entries = slices.DeleteFunc(entries, func(entry string) bool { return entry == idIsFile })
	byName := slices.ContainsFunc(entries, func(entry string) bool { return strings.Contains(entry, "=") })
	for i, entry := range entries {
		word, heading, named := strings.Cut(entry, "=")
		word = bare(word)
		r := slices.IndexFunc(roleNames[:], func(names []string) bool { return slices.Contains(names, word) })
		switch {
		case !named && (word == "" || word == "z" || word == "skip"):
		case r < 0 || w.positions.at[r] > 0 || named != byName:
			return w, fmt.Errorf("Options.Columns has an unknown or repeated role %q; write it as id,frame,x,y,_ or as time=NAME,id=NAME, from "+
				"frame, time, date, nsecs, id, x, y, left, top, right, bottom, width, height, class and scene", entry)
		case named:
			w.renamed[r] = heading
		default:
			w.positions.at[r] = i + 1
			w.positions.centred = w.positions.centred || role(r) == roleX && namesCentre(word)
		}
	}
	return w, nil
}

func namesCentre(name string) bool {
	return strings.Contains(name, "cent") || name == "cx" || name == "xc"
}
