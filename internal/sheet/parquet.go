package sheet

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// ParquetAsCSV returns the table under a header of its columns' paths. Columns that hold lists are left empty.
func ParquetAsCSV(raw []byte) (csv string, err error) {
	defer explain("Parquet", &err)
	file, err := parquet.OpenFile(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return "", err
	}

	var (
		header  []string
		formats []formatter
	)
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		header = append(header, strings.Join(path, "."))
		formats = append(formats, formatOf(leaf))
	}

	var text csvText
	if err := text.addRow(header); err != nil {
		return "", err
	}
	for _, group := range file.RowGroups() {
		rows := group.Rows()
		copyErr := copyRows(&text, rows, formats)
		if err := errors.Join(copyErr, rows.Close()); err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

// formatter writes one column's values as cells.
type formatter func(parquet.Value) string

// copyRows adds rows to text, with a formatter for each column. A null becomes an empty cell.
func copyRows(text *csvText, rows parquet.Rows, formats []formatter) error {
	const batch = 256 // rows read at a time
	buffer := make([]parquet.Row, batch)
	cells := make([]string, len(formats))
	for {
		n, readErr := rows.ReadRows(buffer) // the last rows can come together with io.EOF
		for _, row := range buffer[:n] {
			clear(cells)
			for _, value := range row {
				if !value.IsNull() {
					cells[value.Column()] = formats[value.Column()](value)
				}
			}
			if err := text.addRow(cells); err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		}
		if readErr != nil {
			return readErr
		}
	}
}

// formatOf chooses a column's formatter. Parquet gives a column a physical type, which says
// how it is stored, and perhaps a logical one, which says what it means.
func formatOf(leaf parquet.LeafColumn) formatter {
	logical := leaf.Node.Type().LogicalType()
	switch {
	case leaf.MaxRepetitionLevel > 0: // a list
		return func(parquet.Value) string { return "" }
	case leaf.Node.Type().Kind() == parquet.Int96:
		return formatInt96
	case logical == nil:
		return formatPlain
	}
	return formatLogical(logical)
}

// formatPlain writes a value by its physical type, a float with the fewest digits that give it back.
func formatPlain(v parquet.Value) string {
	switch v.Kind() {
	case parquet.Float:
		return strconv.FormatFloat(float64(v.Float()), 'g', -1, 32)
	case parquet.Double:
		return strconv.FormatFloat(v.Double(), 'g', -1, 64)
	}
	return strings.ToValidUTF8(v.String(), "?")
}

// formatInt96 reads Spark's timestamps: nanoseconds of a day, and then its Julian number.
func formatInt96(v parquet.Value) string {
	const (
		julianDayOf1970 = 2440588
		secondsADay     = 86400
	)
	// The value's three words of 32 bits.
	const (
		lowNanoseconds = iota
		highNanoseconds
		julianDay
	)
	words := v.Int96()
	days := int64(words[julianDay]) - julianDayOf1970
	nanoseconds := int64(words[highNanoseconds])<<32 | int64(words[lowNanoseconds])
	return time.Unix(days*secondsADay, nanoseconds).UTC().Format(time.RFC3339Nano)
}

func formatLogical(logical *format.LogicalType) formatter {
	switch kind := logical.Value.(type) {
	case *format.TimestampType:
		return formatSince1970(kind.Unit.Value.Duration(), time.RFC3339Nano)
	case *format.TimeType:
		return formatSince1970(kind.Unit.Value.Duration(), "15:04:05.999999999")
	case *format.DateType:
		return formatSince1970(24*time.Hour, time.DateOnly)
	case *format.DecimalType: // a whole number, of which the last Scale digits are decimals
		return func(v parquet.Value) string { return fmt.Sprintf("%ve%d", wholeOf(v), -kind.Scale) }
	case *format.UUIDType:
		return func(v parquet.Value) string { return hex.EncodeToString(v.ByteArray()) }
	}
	return formatPlain
}

// formatSince1970 writes a count of units since the start of 1970, in UTC, by a layout of package time.
func formatSince1970(unit time.Duration, layout string) formatter {
	return func(v parquet.Value) string {
		nanoseconds := wholeOf(v).Int64() * int64(unit)
		return time.Unix(0, nanoseconds).UTC().Format(layout)
	}
}

// wholeOf reads a whole number of any width. As bytes, it is big-endian in two's complement.
func wholeOf(v parquet.Value) *big.Int {
	switch v.Kind() {
	case parquet.Int32:
		return big.NewInt(int64(v.Int32()))
	case parquet.Int64:
		return big.NewInt(v.Int64())
	}

	const signBit = 0x80
	raw := v.ByteArray()
	whole := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0]&signBit != 0 {
		bits := uint(8 * len(raw))
		modulus := new(big.Int).Lsh(big.NewInt(1), bits)
		whole.Sub(whole, modulus)
	}
	return whole
}
