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

	roleCount // not a role, but the length of a table that is indexed by them
)

// allRoles has every role, in the order in which they are looked for and shown to the user.
var allRoles = []role{
	roleFrame, roleTime, roleID, roleX, roleY, roleClass, roleZ, roleScene, roleDate, roleNanoseconds,
	roleLeft, roleTop, roleRight, roleBottom, roleWidth, roleHeight,
}

// roleNames has each role's header names without case or punctuation, the surest first.
// Except for the id, the first is also the role's own name.
var roleNames = [roleCount][]string{
	roleFrame: strings.Fields("frame frameid framenumber framenum frameno framenr frameindex frameidx " +
		"frames fr f step timestep"),
	roleTime: strings.Fields("time timestamp t datetime stamp ts epoch unixtime epochtime seconds sec secs " +
		"simtime timesteptime positiont"),
	roleID: strings.Fields("trackid personid pedestrianid pedid agentid objectid objid trajectoryid trajid " +
		"trackerid walkerid id persid pid track person pedestrian ped agent object walker uid particle tagid name"),
	roleX: strings.Fields("x posx xpos positionx xposition worldx xworld xcenter centerx centrex xcentre " +
		"xcoord xcoordinate easting east utmx px xest personx startx translationx pointx cx xc longitude lon lng"),
	roleY: strings.Fields("y posy ypos positiony yposition worldy yworld ycenter centery centrey ycentre " +
		"ycoord ycoordinate northing north utmy py yest persony starty translationy pointy cy yc latitude lat"),
	roleClass: strings.Fields("class classname label type category agenttype objecttype classid"),
	roleZ: strings.Fields("z posz zpos positionz zposition worldz zworld zcoord zcoordinate " +
		"pz translationz pointz"),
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

// roleCalled returns the role that has a bare name among its header names.
func roleCalled(name string) (r role, known bool) {
	for _, r := range allRoles {
		if slices.Contains(roleNames[r], name) {
			return r, true
		}
	}
	return 0, false
}

// isEssential reports whether a role says when, who or where. A doubt about its column is then an error.
func (r role) isEssential() bool {
	switch r {
	case roleFrame, roleTime, roleID, roleX, roleY:
		return true
	}
	return false
}

// columns says which column of a file has each role.
type columns struct {
	at       [roleCount]int // each role's column, counted from 1 as a user would; 0 if it is absent
	unit     string         // of x and y, where their names say
	timeRate float64        // units of the time column in a second, where its name says
	centred  bool           // if there is a height, x and y are the centre of a box
}

// has reports whether every one of the roles has a column.
func (c columns) has(roles ...role) bool {
	return !slices.ContainsFunc(roles, func(r role) bool { return c.at[r] == 0 })
}

// columnOf returns a role's column counted from 0, or −1 if it is absent.
func (c *columns) columnOf(r role) int { return c.at[r] - 1 }

// assign gives a role a column that is counted from 0. With −1 the role is absent.
func (c *columns) assign(r role, column int) { c.at[r] = column + 1 }

// cell returns the cell of a row that has a role, which must be present.
func (c columns) cell(cells []string, r role) string { return cells[c.at[r]-1] }

// width is the number of cells that a row needs, to reach every column with a role.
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

// idOptional, as the argument of lacking, asks only for a time and a position.
const idOptional = true

// lacking names the first role that is needed and absent, or returns "" if there is none.
func (c columns) lacking(mayLackID bool) string {
	switch {
	case !c.has(roleX) && !c.hasBox():
		return "x"
	case !c.has(roleY) && !c.hasBox():
		return "y"
	case !c.has(roleFrame) && !c.has(roleTime):
		return "frame or time"
	case !c.has(roleID) && !mayLackID:
		return "id"
	}
	return ""
}

// wishes are what Options.Columns says: either positions, or header names.
type wishes struct {
	positions    columns           // from a list such as "id,frame,x,y"
	renamed      [roleCount]string // each role's heading, from a list such as "time=stamp,id=track"
	personIsFile bool              // each file is one person, whose id is its name
}

// byPosition reports whether the user has listed the columns in order.
func (w wishes) byPosition() bool { return w.positions.width() > 0 }

// gives reports whether the user has settled a role. A list in order settles them all, even those that it leaves out.
func (w wishes) gives(r role) bool { return w.byPosition() || w.renamed[r] != "" }

// idIsFile is the entry of Options.Columns that sets personIsFile. It goes with either form.
const idIsFile = "id=@file"

// parseColumnsOption reads Options.Columns. Its entries are separated by commas or, in a list in order, by blanks.
func parseColumnsOption(option string) (w wishes, err error) {
	entries := strings.Split(option, ",")
	if len(entries) == 1 && !strings.Contains(option, "=") {
		entries = strings.Fields(option)
	}
	w.personIsFile = slices.Contains(entries, idIsFile)
	entries = slices.DeleteFunc(entries, func(entry string) bool { return entry == idIsFile })
	byName := slices.ContainsFunc(entries, func(entry string) bool { return strings.Contains(entry, "=") })

	for column, entry := range entries {
		word, heading, named := strings.Cut(entry, "=")
		word = bare(word) // which makes _ empty
		if !named && (word == "" || word == "z" || word == "skip") {
			continue
		}

		r, known := roleCalled(word)
		switch {
		case !known || w.positions.has(r) || named != byName:
			return w, fmt.Errorf("Options.Columns has an unknown or repeated role %q; "+
				"write it as id,frame,x,y,_ or as time=NAME,id=NAME, from "+
				"frame, time, date, nsecs, id, x, y, left, top, right, bottom, width, height, class and scene", entry)
		case named:
			w.renamed[r] = heading
		default:
			w.positions.assign(r, column)
			if r == roleX && namesCentre(word) {
				w.positions.centred = true
			}
		}
	}
	return w, nil
}

// namesCentre reports whether a bare name for x, such as xcenter, says that it is the centre of a box.
func namesCentre(name string) bool {
	return strings.Contains(name, "cent") || name == "cx" || name == "xc"
}
