package sheet

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"time"

	"github.com/xuri/excelize/v2"
)

// Sheet is one sheet of a workbook.
type Sheet struct{ Name, CSV string }

// WorkbookAsCSV returns the sheets that have rows. Numbers keep all their digits, however they are shown, and dates become ISO 8601.
func WorkbookAsCSV(raw []byte) (sheets []Sheet, err error) {
	defer explain("xlsx", &err)
	// With both limits alike, the library keeps everything in memory and makes no temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name, excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		if len(rows) == 0 {
			continue
		}
		writeDates(book, name, rows)
		width := 0
		for _, row := range rows {
			width = max(width, len(row))
		}
		var text csvText
		cells := make([]string, width) // a row leaves out the empty cells at its end
		for _, row := range rows {
			clear(cells[copy(cells, row):])
			if err := text.addRow(cells); err != nil {
				return nil, err
			}
		}
		sheets = append(sheets, Sheet{name, text.String()})
	}
	return sheets, nil
}

// writeDates rewrites the day numbers of each column whose first number is shown as a date or a time.
func writeDates(book *excelize.File, name string, rows [][]string) {
	const millisecondsADay = 86_400_000
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	layouts := map[int]string{} // by column; empty for plain numbers
	for r, row := range rows {
		for c, cell := range row {
			days, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				continue
			}
			if _, known := layouts[c]; !known {
				layouts[c] = dateLayout(book, name, c, r, days)
			}
			if layouts[c] != "" {
				row[c] = time.UnixMilli(epoch.UnixMilli() + int64(days*millisecondsADay+0.5)).UTC().Format(layouts[c])
			}
		}
	}
}

var (
	literals  = regexp.MustCompile(`"[^"]*"|\\.|\[[^\]hms]*\]|\[[A-Z]\w+\]`)
	showsTime = regexp.MustCompile(`(?i)[hs]`)
	showsDate = regexp.MustCompile(`(?i)[yd]`)
)

func dateLayout(book *excelize.File, name string, column, row int, days float64) string {
	cell, _ := excelize.CoordinatesToCellName(column+1, row+1)
	index, _ := book.GetCellStyle(name, cell)
	style, err := book.GetStyle(index)
	if err != nil { // as in a workbook without styles
		return ""
	}
	// These are the numbers of the built-in formats.
	n := style.NumFmt
	hasDate, hasTime := n >= 14 && n <= 17 || n == 22, n >= 18 && n <= 22 || n >= 45 && n <= 47
	if style.CustomNumFmt != nil {
		code := literals.ReplaceAllString(*style.CustomNumFmt, "")
		hasDate, hasTime = showsDate.MatchString(code), showsTime.MatchString(code)
	}
	switch {
	case hasTime && days < 1:
		return "15:04:05.000"
	case hasTime || hasDate && days != float64(int64(days)):
		return "2006-01-02T15:04:05.000"
	case hasDate:
		return time.DateOnly
	}
	return ""
}
