package data

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/footfall/footfall/internal/sheet"
	"github.com/footfall/footfall/internal/textfile"
)

// The bytes that some binary formats start with. A workbook is a zip archive.
const (
	parquetMagic = "PAR1"
	zipMagic     = "PK\x03\x04"
	sqliteMagic  = "SQLite format 3\x00"
)

// content is a file as text.
type content struct {
	text      string
	guessed   bool   // the file is not Unicode, and was taken to be Windows-1252
	container string // the binary format that the text was taken out of, if any
	note      string // for the user, if part of the file was left out
}

// readContent reads text as it is, and a Parquet file or a workbook as CSV.
func readContent(path string, o Options) (c content, err error) {
	raw, err := textfile.ReadBytes(path)
	if err != nil {
		return c, err
	}

	switch {
	case bytes.HasPrefix(raw, []byte(parquetMagic)):
		c.container = "Parquet"
		c.text, err = sheet.ParquetAsCSV(raw)
	case bytes.HasPrefix(raw, []byte(zipMagic)) && bytes.Contains(raw, []byte("xl/workbook")):
		return readWorkbook(raw, o.Scene)
	default:
		if err := checkNotForeign(path, raw); err != nil {
			return c, err
		}
		c.text, c.guessed, err = textfile.Decode(raw, o.Encoding)
	}
	return c, err
}

// readWorkbook takes the sheet that is chosen by name, or else the first that has a header of tracks,
// or else the first with any rows.
func readWorkbook(raw []byte, chosen string) (content, error) {
	sheets, err := sheet.WorkbookAsCSV(raw)
	if err != nil {
		return content{}, err
	}

	c := content{container: "xlsx"}
	var withTracks []sheet.Sheet
	for _, s := range sheets {
		if s.Name == chosen {
			c.text = s.CSV
			return c, nil
		}
		if hasTrackHeader(s.CSV) {
			withTracks = append(withTracks, s)
		}
	}

	if len(withTracks) > 0 {
		sheets = withTracks
	}
	if len(sheets) > 0 {
		c.text = sheets[0].CSV
	}
	if len(sheets) > 1 {
		c.note = fmt.Sprintf("only the sheet %q is read; for the next, give Options.Scene %q",
			clip(sheets[0].Name), sheets[1].Name)
	}
	return c, nil
}

// hasTrackHeader reports whether one of the first lines names a time and a position.
func hasTrackHeader(csv string) bool {
	const headerLines = 20 // are tried, since titles may come first
	lines := textfile.NewScanner(csv)
	for line, ok := lines.Next(); ok && lines.Number <= headerLines; line, ok = lines.Next() {
		cells, _ := textfile.Split(nil, line, ',')
		named, _ := namedColumns(cells, [roleCount]string{})
		if named.lacking(idOptional) == "" {
			return true
		}
	}
	return false
}

// foreignFormat is a format that Footfall does not read, but can name in its error.
type foreignFormat struct {
	magic  string // what the file starts with
	clue   string // what it also holds somewhere, if the start does not tell enough
	name   string
	advice string // how to convert it, where FILE stands for its path
}

// foreignFormats are tried in order, so a format comes before any that is more general.
var foreignFormats = []foreignFormat{
	{
		magic: sqliteMagic,
		clue:  "trajectory_data",
		name:  "a SQLite database from JuPedSim",
		advice: "`sqlite3 -header -csv FILE \"SELECT frame * 1.0 / value AS time, id, pos_x, pos_y " +
			"FROM trajectory_data, metadata WHERE key = 'fps'\" > tracks.csv`",
	},
	{
		magic:  sqliteMagic,
		clue:   "serialization_format",
		name:   "a ROS 2 bag in SQLite",
		advice: "PlotJuggler, which opens it and saves a topic as CSV",
	},
	{
		magic: sqliteMagic,
		name:  "a SQLite database",
		advice: "`sqlite3 -header -csv FILE \"SELECT * FROM TABLE_NAME\" > tracks.csv`, " +
			"for one of the names that `sqlite3 FILE .tables` lists",
	},
	{
		magic:  "\x89HDF\r\n",
		name:   "an HDF5 file",
		advice: "h5py or pandas.read_hdf in Python, and save the table with pandas' to_csv or to_parquet",
	},
	{magic: "#ROSBAG V", name: "a ROS bag", advice: "`rostopic echo -b FILE -p /TOPIC > tracks.csv`"},
	{magic: "\x89MCAP", name: "an MCAP file", advice: "PlotJuggler or Foxglove, which open it and save a topic as CSV"},
	{
		magic:  "\xd0\xcf\x11\xe0",
		name:   "an old or encrypted Excel workbook",
		advice: "a spreadsheet program, as xlsx or CSV",
	},
	{magic: "ARROW1", name: "an Arrow or Feather file", advice: "pandas.read_feather and to_parquet in Python"},
	{magic: "\x93NUMPY", name: "a NumPy array", advice: "numpy.load and numpy.savetxt in Python"},
	{
		magic:  "MATLAB ",
		clue:   "MAT-file",
		name:   "a MATLAB file",
		advice: "writetable in MATLAB, or scipy.io.loadmat in Python",
	},
	{magic: zipMagic, name: "a zip archive", advice: "unzip, and name a file or folder from it"},
}

// checkNotForeign fails, with advice, if a file is in one of the foreign formats.
func checkNotForeign(path string, raw []byte) error {
	for _, f := range foreignFormats {
		if bytes.HasPrefix(raw, []byte(f.magic)) && bytes.Contains(raw, []byte(f.clue)) {
			shellQuoted := "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
			advice := strings.ReplaceAll(f.advice, "FILE", shellQuoted)
			return fmt.Errorf("this is %s, which Footfall does not read; convert it with %s", f.name, advice)
		}
	}
	return nil
}
