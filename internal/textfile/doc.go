// Package textfile is the one place where users' text files are opened. It takes them as editors and spreadsheets
// leave them: it undoes gzip, encodings and line endings, splits lines into cells, and reads numbers and ids however
// they are spelt. It knows nothing of tracks; package data gives the cells their meaning.
//
// Read textfile.go first, in which a file becomes text, and then cells.go, in which text becomes lines and cells.
// The other files can be read in any order:
//
//   - encoding.go turns other encodings into UTF-8.
//   - separator.go finds what separates a table's cells.
//   - number.go and id.go read one cell.
//   - list.go reads a small table of ids and positions, such as goals.
//   - json.go reads a JSON file, with errors that name the line.
//   - peek.go looks at the start of a file, to tell its format.
package textfile
