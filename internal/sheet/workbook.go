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

// WorkbookAsCSV returns the sheets that have rows.
// Numbers keep all their digits, however they are shown, and dates become ISO 8601.
func WorkbookAsCSV(raw []byte) (sheets []Sheet, err error) {
	defer explain("xlsx", &err)
	book, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{
		RawCellValue: true,
		// With both limits alike, the library keeps everything in memory and makes no temporary file.
		UnzipSizeLimit:    maxBytes,
		UnzipXMLSizeLimit: maxBytes,
	})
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
		csv, err := paddedCSV(rows)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, Sheet{Name: name, CSV: csv})
	}
	return sheets, nil
}

// paddedCSV gives every row as many cells as the longest, since the library leaves out the empty ones at a row's end.
func paddedCSV(rows [][]string) (string, error) {
	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}

	var text csvText
	cells := make([]string, width)
	for _, row := range rows {
		filled := copy(cells, row)
		clear(cells[filled:])
		if err := text.addRow(cells); err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

// writeDates rewrites the numbers of each column whose first number is shown as a date or a time.
// Excel stores those as days since an epoch, and only a cell's format tells them from other numbers.
func writeDates(book *excelize.File, sheet string, rows [][]string) {
	const millisecondsADay = 86_400_000
	epoch := epochOf(book).UnixMilli()
	layouts := map[int]string{} // by column; empty for plain numbers
	for r, row := range rows {
		for c, cell := range row {
			days, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				continue
			}
			if _, known := layouts[c]; !known {
				layouts[c] = dateLayout(book, sheet, c, r, days)
			}
			if layouts[c] != "" {
				milliseconds := int64(days*millisecondsADay + 0.5)
				row[c] = time.UnixMilli(epoch + milliseconds).UTC().Format(layouts[c])
			}
		}
	}
}

// epochOf returns a workbook's day 0. Excel has two systems of dates.
func epochOf(book *excelize.File) time.Time {
	properties, err := book.GetWorkbookProps()
	if err == nil && properties.Date1904 != nil && *properties.Date1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// dateLayout returns the layout, for package time, that suits a cell whose number is days,
// or "" if the cell is shown as a plain number. Columns and rows count from 0.
func dateLayout(book *excelize.File, sheet string, column, row int, days float64) string {
	cell, _ := excelize.CoordinatesToCellName(column+1, row+1)
	index, _ := book.GetCellStyle(sheet, cell)
	style, err := book.GetStyle(index)
	if err != nil { // as in a workbook without styles
		return ""
	}

	hasDate, hasTime := shownBy(style)
	wholeDays := days == float64(int64(days))
	switch {
	case hasTime && days < 1:
		return "15:04:05.000"
	case hasTime, hasDate && !wholeDays:
		return "2006-01-02T15:04:05.000"
	case hasDate:
		return time.DateOnly
	}
	return ""
}

// These read the code of a custom format, such as yyyy-mm-dd. An m tells nothing: it is a month or a minute.
var (
	// literals are the parts whose letters are no fields: quoted or escaped text, and colours or locales in brackets.
	literals  = regexp.MustCompile(`"[^"]*"|\\.|\[[^\]hms]*\]|\[[A-Z]\w+\]`)
	showsTime = regexp.MustCompile(`(?i)[hs]`)
	showsDate = regexp.MustCompile(`(?i)[yd]`)
)

// shownBy reports whether a style shows a number as a date, as a time, or as both.
func shownBy(style *excelize.Style) (hasDate, hasTime bool) {
	if style.CustomNumFmt != nil {
		code := literals.ReplaceAllString(*style.CustomNumFmt, "")
		return showsDate.MatchString(code), showsTime.MatchString(code)
	}

	// The built-in formats are known by their numbers.
	switch style.NumFmt {
	case 14, 15, 16, 17: // dates, such as d-mmm-yy
		return true, false
	case 18, 19, 20, 21, 45, 46, 47: // times of day and durations, such as h:mm and mm:ss
		return false, true
	case 22: // m/d/yy h:mm
		return true, true
	}
	return false, false
}
