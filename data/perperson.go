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

var sixDigits = regexp.MustCompile(`^\d{6}\.txt$`)

// isGrandCentral reports whether text is one number to a line, as Yi, Li and Wang's annotations of that station are.
func isGrandCentral(text string) bool {
	const linesTried = 6
	lines := textfile.NewScanner(text)
	for count := range linesTried {
		line, ok := lines.Next()
		if !ok {
			return count == 3
		}
		if strings.Trim(line, "-0123456789 \t\r") != "" || len(strings.Fields(line)) != 1 {
			return false
		}
	}
	return true
}

// parseGrandCentral reads one person's x, y and frame, again and again, in pixels at 25 frames a second.
func (b *builder) parseGrandCentral(text, name string) error {
	t := b.table
	t.Format, t.Unit, t.Clock.Rate = formatGrandCentral, unitPixel, 25
	t.columns = []ColumnUse{{"frame", "every third line", byFormat}, {"id", "the file's name", byFormat}, {"x", "two lines before", byFormat}, {"y", "one line before", byFormat}}
	triples, whole := readTriples(strings.Fields(text))
	if !whole {
		return lineErrorf(3*len(triples)+1, "expected x, y and a frame number on three lines; the file is cut short or damaged")
	}
	for i, p := range triples {
		if err := b.add(3*i+1, p.frame, name, p.position); err != nil {
			return err
		}
	}
	return nil
}

// personFiles returns the files of a folder that is one recording, and nil for any other path.
func personFiles(folder string, o Options) []string {
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return nil
	}
	if wishes, _ := parseColumnsOption(o.Columns); wishes.personIsFile {
		paths, _ := trackFiles(folder) // without any, it is reported as any other folder is
		return paths
	}
	for _, within := range []string{folder, filepath.Join(folder, "Annotation")} {
		entries, _ := os.ReadDir(within)
		var paths []string
		for _, entry := range entries {
			if sixDigits.MatchString(entry.Name()) {
				paths = append(paths, filepath.Join(within, entry.Name()))
			}
		}
		if slices.ContainsFunc(paths[:min(len(paths), 3)], func(path string) bool { return isGrandCentral(string(textfile.Peek(path))) }) {
			return paths
		}
	}
	return nil
}
