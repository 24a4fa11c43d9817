package sheet

import (
	"errors"
	"fmt"
	"strings"
)

// maxBytes is the limit on a table as CSV. It is the same as that on a text file.
const maxBytes = 1<<31 - 1

var errTooLarge = errors.New("as text, the table is past the limit of 2 GiB; split it by time")

// csvText builds CSV in which row n is line n, so that a message about a line names the row.
type csvText struct{ strings.Builder }

// oneLine escapes a cell for use between quotation marks, and takes out its line breaks and NULs.
var oneLine = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ", "\x00", "")

// addRow appends a line, and fails once the text is past maxBytes.
func (c *csvText) addRow(cells []string) error {
	for i, cell := range cells {
		if i > 0 {
			c.WriteByte(',')
		}
		// Quotes also keep a first cell such as #12 from making its row a comment.
		if strings.ContainsAny(cell, ",\"\n\r\x00#%") {
			cell = `"` + oneLine.Replace(cell) + `"`
		}
		c.WriteString(cell)
	}
	c.WriteByte('\n')
	if c.Len() > maxBytes {
		return errTooLarge
	}
	return nil
}

// explain turns a library's error, or its panic on a damaged file, into a message. It must be deferred.
func explain(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
	if *err != nil && !errors.Is(*err, errTooLarge) {
		*err = fmt.Errorf("the %s file is damaged or cut short (%w); copy it again, or save it as CSV", format, *err)
	}
}
