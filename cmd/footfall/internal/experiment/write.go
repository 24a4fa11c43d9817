package experiment

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/internal/safefile"
)

func writeJSON[T any](path string, value T) error {
	return safefile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(value)
	})
}

// MakeFolder creates an output folder and checks that it can be written.
func MakeFolder(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return fmt.Errorf("%w; choose another --out", err)
	}
	return safefile.Check(filepath.Join(path, "report.html"))
}

// forReading drops the bulk that only merging and drawing need.
func forReading(rows []report.Row) []report.Row {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Bootstrap = [2][]float64{}
	}
	return rows
}

// WriteComparison leaves report.html, comparison.json and parameters.csv in a folder.
func WriteComparison(folder string, c report.Comparison, fits []byte, origin report.Origin) error {
	err := safefile.Write(filepath.Join(folder, "report.html"), func(w io.Writer) error { return c.WriteHTML(w, origin) })
	c.Rows, c.Pictures = forReading(c.Rows), nil
	return errors.Join(err, writeJSON(filepath.Join(folder, "comparison.json"), c), safefile.WriteBytes(filepath.Join(folder, "parameters.csv"), fits))
}
