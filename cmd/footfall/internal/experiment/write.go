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

// writeJSON replaces a file with a value as indented JSON, or leaves it as it was.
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

// forReading returns a copy of some rows without their bootstrap replicates, which are bulky, and are needed only to
// average and subtract results.
func forReading(rows []report.Row) []report.Row {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Bootstrap = [2][]float64{}
	}
	return rows
}

// WriteComparison leaves report.html, comparison.json and parameters.csv in a folder.
// It tries each even if another fails.
func WriteComparison(folder string, c report.Comparison, fits []byte, origin report.Origin) error {
	pageErr := safefile.Write(filepath.Join(folder, "report.html"), func(w io.Writer) error {
		return c.WriteHTML(w, origin)
	})

	c.Rows = forReading(c.Rows)
	c.Pictures = nil
	jsonErr := writeJSON(filepath.Join(folder, "comparison.json"), c)

	fitsErr := safefile.WriteBytes(filepath.Join(folder, "parameters.csv"), fits)
	return errors.Join(pageErr, jsonErr, fitsErr)
}

// WriteLiveComparison leaves report.html and comparison.json in a folder. It tries each even if the other fails.
func WriteLiveComparison(folder string, c report.LiveComparison, origin report.Origin) error {
	pageErr := safefile.Write(filepath.Join(folder, "report.html"), func(w io.Writer) error {
		return c.WriteHTML(w, origin)
	})

	c.Rows = forReading(c.Rows)
	jsonErr := writeJSON(filepath.Join(folder, "comparison.json"), c)
	return errors.Join(pageErr, jsonErr)
}
