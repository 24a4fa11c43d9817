package data

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// Some recordings are a folder with one file for each person.

// sixDigits matches the name of one of Grand Central's files.
var sixDigits = regexp.MustCompile(`^\d{6}\.txt$`)

// isGrandCentral reports whether text is one number to a line, as Yi, Li and Wang's annotations of that station are.
func isGrandCentral(text string) bool {
	const linesTried = 2 * tripleWidth
	lines := textfile.NewScanner(text)
	for count := range linesTried {
		line, ok := lines.Next()
		if !ok {
			return count == tripleWidth // someone who is seen only once
		}
		if strings.Trim(line, "-0123456789 \t\r") != "" || len(strings.Fields(line)) != 1 {
			return false
		}
	}
	return true
}

// parseGrandCentral reads one person's x, y and frame, again and again, in pixels.
func (b *builder) parseGrandCentral(text, name string) error {
	const rate = 25 // frames a second
	t := b.table
	t.Format = formatGrandCentral
	t.Unit = unitPixel
	t.Clock.Rate = rate
	t.columns = []ColumnUse{
		fixedColumn("frame", "every third line"),
		fixedColumn("id", "the file's name"),
		fixedColumn("x", "two lines before"),
		fixedColumn("y", "one line before"),
	}

	lineOf := func(triple int) int { return tripleWidth*triple + 1 }
	triples, whole := readTriples(strings.Fields(text))
	if !whole {
		return lineErrorf(lineOf(len(triples)),
			"expected x, y and a frame number on three lines; the file is cut short or damaged")
	}
	for i, p := range triples {
		if err := b.add(lineOf(i), p.frame, name, p.position); err != nil {
			return err
		}
	}
	return nil
}

// personFiles returns the files of a folder that is one recording, and nil for any other path.
func personFiles(folder string, o Options) []string {
	const filesTried = 3 // of a folder, to see whether it is Grand Central's
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return nil
	}
	if wishes, _ := parseColumnsOption(o.Columns); wishes.personIsFile {
		paths, _ := trackFiles(folder) // without any, it is reported as any other folder is
		return paths
	}

	fromGrandCentral := func(path string) bool { return isGrandCentral(string(textfile.Peek(path))) }
	for _, within := range []string{folder, filepath.Join(folder, "Annotation")} {
		entries, _ := os.ReadDir(within)
		var paths []string
		for _, entry := range entries {
			if sixDigits.MatchString(entry.Name()) {
				paths = append(paths, filepath.Join(within, entry.Name()))
			}
		}
		if slices.ContainsFunc(paths[:min(len(paths), filesTried)], fromGrandCentral) {
			return paths
		}
	}
	return nil
}
