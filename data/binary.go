package data

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/footfall/footfall/internal/sheet"
	"github.com/footfall/footfall/internal/textfile"
)

// content is a file as text.
type content struct {
	text string
	// guessed says that it is not Unicode, and was taken to be Windows-1252.
	guessed bool
	// container names a binary format that the text was taken out of.
	container string
	note      string
}

// readContent reads text as it is, and a Parquet file or a workbook as CSV.
func readContent(path string, o Options) (c content, err error) {
	raw, err := textfile.ReadBytes(path)
	if err != nil {
		return c, err
	}
	switch {
	case bytes.HasPrefix(raw, []byte("PAR1")):
		c.container = "Parquet"
		c.text, err = sheet.ParquetAsCSV(raw)
	case bytes.HasPrefix(raw, []byte("PK\x03\x04")) && bytes.Contains(raw, []byte("xl/workbook")):
		return readWorkbook(raw, o.Scene)
	default:
		if err := checkNotForeign(path, raw); err != nil {
			return c, err
		}
		c.text, c.guessed, err = textfile.Decode(raw, o.Encoding)
	}
	return c, err
}

// readWorkbook takes the sheet that is named, or else the first that has a header of tracks, or else the first with any rows.
func readWorkbook(raw []byte, chosen string) (c content, err error) {
	sheets, err := sheet.WorkbookAsCSV(raw)
	if err != nil {
		return c, err
	}
	c.container = "xlsx"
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
		c.note = fmt.Sprintf("only the sheet %q is read; for the next, give Options.Scene %q", clip(sheets[0].Name), sheets[1].Name)
	}
	return c, nil
}

func hasTrackHeader(csv string) bool {
	const headerLines = 20
	lines := textfile.NewScanner(csv)
	for line, ok := lines.Next(); ok && lines.Number <= headerLines; line, ok = lines.Next() {
		cells, _ := textfile.Split(nil, line, ',')
		if named, _ := namedColumns(cells, [roleCount]string{}); named.lacking(true) == "" {
			return true
		}
	}
	return false
}

// foreignFormats are those that Footfall only names. The first that has its magic at the start, and its clue anywhere, counts.
var foreignFormats = []struct{ magic, clue, name, advice string }{
	{"SQLite format 3\x00", "trajectory_data", "a SQLite database from JuPedSim",
		"`sqlite3 -header -csv FILE \"SELECT frame * 1.0 / value AS time, id, pos_x, pos_y FROM trajectory_data, metadata WHERE key = 'fps'\" > tracks.csv`"},
	{"SQLite format 3\x00", "serialization_format", "a ROS 2 bag in SQLite", "PlotJuggler, which opens it and saves a topic as CSV"},
	{"SQLite format 3\x00", "", "a SQLite database",
		"`sqlite3 -header -csv FILE \"SELECT * FROM TABLE_NAME\" > tracks.csv`, for one of the names that `sqlite3 FILE .tables` lists"},
	{"\x89HDF\r\n", "", "an HDF5 file", "h5py or pandas.read_hdf in Python, and save the table with pandas' to_csv or to_parquet"},
	{"#ROSBAG V", "", "a ROS bag", "`rostopic echo -b FILE -p /TOPIC > tracks.csv`"},
	{"\x89MCAP", "", "an MCAP file", "PlotJuggler or Foxglove, which open it and save a topic as CSV"},
	{"\xd0\xcf\x11\xe0", "", "an old or encrypted Excel workbook", "a spreadsheet program, as xlsx or CSV"},
	{"ARROW1", "", "an Arrow or Feather file", "pandas.read_feather and to_parquet in Python"},
	{"\x93NUMPY", "", "a NumPy array", "numpy.load and numpy.savetxt in Python"},
	{"MATLAB ", "MAT-file", "a MATLAB file", "writetable in MATLAB, or scipy.io.loadmat in Python"},
	{"PK\x03\x04", "", "a zip archive", "unzip, and name a file or folder from it"},
}

func checkNotForeign(path string, raw []byte) error {
	for _, f := range foreignFormats {
		if bytes.HasPrefix(raw, []byte(f.magic)) && bytes.Contains(raw, []byte(f.clue)) {
			quoted := "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
			return fmt.Errorf("this is %s, which Footfall does not read; convert it with %s", f.name, strings.ReplaceAll(f.advice, "FILE", quoted))
		}
	}
	return nil
}
