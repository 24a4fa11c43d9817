// Package table writes tables as text, Markdown, LaTeX and CSV.
//
// Cells can hold a user's text, such as ids and file names, so each format escapes whatever it would take for markup
// or a formula. Fill a [Table] and write it whole, or use [NewCSV] for rows that are too many to hold.
package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Format is a way to write a table.
type Format string

// The formats.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	CSV      Format = "csv"
)

// Table is cells of text under an optional header.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
	Notes  []string // lines below the table
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Write writes the table. CSV has no place for the title and notes.
func (t Table) Write(w io.Writer, f Format) error {
	var out strings.Builder
	switch f {
	case Text:
		t.text(&out)
	case Markdown:
		t.markdown(&out)
	case LaTeX:
		t.latex(&out)
	case CSV:
		rows := NewCSV(w, t.Header...)
		for _, row := range t.Rows {
			rows.Add(row...)
		}
		return rows.Close()
	default:
		return fmt.Errorf("unknown table format %q; use text, markdown, latex or csv", f)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// all returns the header, if there is one, and the rows.
func (t Table) all() [][]string {
	if t.Header == nil {
		return t.Rows
	}
	return append([][]string{t.Header}, t.Rows...)
}

// Printable keeps a user's text from breaking lines or XML, and from driving a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// text pads each column to its widest cell.
func (t Table) text(out *strings.Builder) {
	var widths []int
	for _, row := range t.all() {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}

	if t.Title != "" {
		out.WriteString(Printable(t.Title) + "\n")
	}
	for _, row := range t.all() {
		line := ""
		for i, cell := range row {
			line += fmt.Sprintf("%-*s  ", widths[i], Printable(cell))
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	for _, note := range t.Notes {
		out.WriteString(Printable(note) + "\n")
	}
}

// joined escapes cells and puts a separator between them.
func joined(cells []string, escape *strings.Replacer, separator string) string {
	escaped := make([]string, len(cells))
	for i, cell := range cells {
		escaped[i] = escape.Replace(Printable(cell))
	}
	return strings.Join(escaped, separator)
}

func (t Table) markdown(out *strings.Builder) {
	escape := strings.NewReplacer(
		`\`, `\\`,
		"|", `\|`,
		"<", "&lt;",
		"*", `\*`,
		"`", "\\`",
		"[", `\[`,
	)
	writeRow := func(cells []string) { fmt.Fprintf(out, "| %s |\n", joined(cells, escape, " | ")) }

	fmt.Fprintf(out, "%s\n\n", escape.Replace(t.Title))
	writeRow(t.Header)
	fmt.Fprintf(out, "|%s\n", strings.Repeat("---|", len(t.Header)))
	for _, row := range t.Rows {
		writeRow(row)
	}
	for _, note := range t.Notes {
		fmt.Fprintf(out, "\n%s\n", escape.Replace(note))
	}
}

// latex puts the title and the notes in the caption. The first column is aligned left, and the others are centred.
func (t Table) latex(out *strings.Builder) {
	escape := strings.NewReplacer(
		`\`, `\textbackslash{}`,
		"&", `\&`,
		"%", `\%`,
		"$", `\$`,
		"#", `\#`,
		"_", `\_`,
		"{", `\{`,
		"}", `\}`,
		"~", `\textasciitilde{}`,
		"^", `\textasciicircum{}`,
		"±", `$\pm$`,
		"²", `$^2$`,
	)
	writeRow := func(cells []string) { fmt.Fprintf(out, "%s \\\\\n", joined(cells, escape, " & ")) }
	caption := append([]string{t.Title + "."}, t.Notes...)
	alignment := "l" + strings.Repeat("c", max(0, len(t.Header)-1))

	fmt.Fprintf(out, "\\begin{table}\n\\centering\n\\caption{%s}\n", joined(caption, escape, " "))
	fmt.Fprintf(out, "\\begin{tabular}{%s}\n\\hline\n", alignment)
	writeRow(t.Header)
	out.WriteString("\\hline\n")
	for _, row := range t.Rows {
		writeRow(row)
	}
	out.WriteString("\\hline\n\\end{tabular}\n\\end{table}\n")
}

// Rows writes CSV a row at a time.
type Rows struct{ w *csv.Writer }

// NewCSV starts with a header.
func NewCSV(w io.Writer, header ...string) Rows {
	r := Rows{w: csv.NewWriter(w)}
	r.Add(header...)
	return r
}

// Add writes a row. A cell that a spreadsheet would run as a formula gets an apostrophe before it.
func (r Rows) Add(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		if looksLikeFormula(cell) {
			cell = "'" + cell
		}
		safe[i] = cell
	}
	_ = r.w.Write(safe) // Close reports it
}

// looksLikeFormula reports whether a cell starts as a spreadsheet's formula can, and is not just a negative number.
func looksLikeFormula(cell string) bool {
	if cell == "" {
		return false
	}
	switch cell[0] {
	case '=', '+', '@', '\t', '\r':
		return true
	case '-':
		return strings.Trim(cell[1:], "0123456789.e-+") != ""
	}
	return false
}

// Close flushes, and returns the first error.
func (r Rows) Close() error {
	r.w.Flush()
	return r.w.Error()
}
