// Package sheet turns Parquet files and Excel workbooks into CSV, so that one reader serves for every table.
//
// Numbers keep all their digits, and dates and times become ISO 8601. Each row becomes exactly one line, so that a
// message about a line names the row. The libraries that parse both formats may panic on a damaged file; here that
// becomes an error.
//
// Read sheet.go first, which builds the CSV. Then parquet.go and workbook.go each have one format, and are mostly
// about how it stores dates.
package sheet
