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
		text    csvText
		header  []string
		formats []func(parquet.Value) string
	)
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		header = append(header, strings.Join(path, "."))
		formats = append(formats, formatOf(leaf))
	}
	if err := text.addRow(header); err != nil {
		return "", err
	}
	for _, group := range file.RowGroups() {
		rows := group.Rows()
		if err := errors.Join(copyRows(&text, rows, formats), rows.Close()); err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

func copyRows(text *csvText, rows parquet.Rows, formats []func(parquet.Value) string) error {
	const batch = 256
	buffer, cells := make([]parquet.Row, batch), make([]string, len(formats))
	for {
		n, err := rows.ReadRows(buffer)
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
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func formatOf(leaf parquet.LeafColumn) func(parquet.Value) string {
	logical := leaf.Node.Type().LogicalType()
	switch {
	case leaf.MaxRepetitionLevel > 0:
		return func(parquet.Value) string { return "" }
	case leaf.Node.Type().Kind() == parquet.Int96:
		return formatInt96
	case logical == nil:
		return formatPlain
	}
	return formatLogical(logical)
}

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
	const julianDayOf1970, day = 2440588, 86400
	parts := v.Int96()
	return time.Unix((int64(parts[2])-julianDayOf1970)*day, int64(parts[1])<<32|int64(parts[0])).UTC().Format(time.RFC3339Nano)
}

func formatLogical(logical *format.LogicalType) func(parquet.Value) string {
	switch kind := logical.Value.(type) {
	case *format.TimestampType:
		return formatSince1970(kind.Unit.Value.Duration(), time.RFC3339Nano)
	case *format.TimeType:
		return formatSince1970(kind.Unit.Value.Duration(), "15:04:05.999999999")
	case *format.DateType:
		return formatSince1970(24*time.Hour, time.DateOnly)
	case *format.DecimalType:
		return func(v parquet.Value) string { return fmt.Sprintf("%ve%d", wholeOf(v), -kind.Scale) }
	case *format.UUIDType:
		return func(v parquet.Value) string { return hex.EncodeToString(v.ByteArray()) }
	}
	return formatPlain
}

func formatSince1970(unit time.Duration, layout string) func(parquet.Value) string {
	return func(v parquet.Value) string {
		return time.Unix(0, wholeOf(v).Int64()*int64(unit)).UTC().Format(layout)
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
	raw := v.ByteArray()
	whole := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return whole
}
