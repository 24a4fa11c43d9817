package data

import (
	"encoding/json"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// TrajNet++ is a benchmark whose files have a JSON object on each line.

// trajNetLine is one such line, which has either a scene or a row of a track.
type trajNetLine struct {
	Scene *trajNetScene `json:"scene,omitempty"`
	Track *trajNetTrack `json:"track,omitempty"`
}

// trajNetScene is a Scene as the file has it.
type trajNetScene struct {
	ID      textfile.JSONNumber `json:"id"`
	Primary textfile.JSONID     `json:"p"`
	From    textfile.JSONNumber `json:"s"`
	To      textfile.JSONNumber `json:"e"`
	FPS     textfile.JSONNumber `json:"fps"` // rows a second, not frames
	Tag     json.RawMessage     `json:"tag"`
}

func (s trajNetScene) scene() Scene {
	scene := Scene{ID: int(s.ID), Primary: string(s.Primary), From: float64(s.From), To: float64(s.To)}
	// Its numbers may be written as text. A tag that holds anything else counts as none.
	if tag := strings.ReplaceAll(string(s.Tag), `"`, ""); tag != "null" && json.Valid([]byte(tag)) {
		scene.Tag = tag
	}
	return scene
}

// trajNetTrack is one row. In a forecast it also has the numbers of its sample and its scene.
type trajNetTrack struct {
	Frame      *textfile.JSONNumber `json:"f"`
	Person     textfile.JSONID      `json:"p"`
	X          *textfile.JSONNumber `json:"x"`
	Y          *textfile.JSONNumber `json:"y"`
	Prediction *textfile.JSONNumber `json:"prediction_number,omitempty"`
	Scene      *textfile.JSONNumber `json:"scene_id,omitempty"`
}

// pythonNaN turns what Python's json module writes for NaN into JSON.
var pythonNaN = strings.NewReplacer(": NaN", ": null", ":NaN", ":null")

func (b *builder) parseTrajNet(text string) error {
	t := b.table
	t.Format = formatTrajNetPP
	t.Unit = unitMetre
	t.columns = []ColumnUse{
		fixedColumn("frame", "f"),
		fixedColumn("id", "p"),
		fixedColumn("x", "x"),
		fixedColumn("y", "y"),
	}

	predicted := 0 // rows
	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if textfile.IsComment(strings.TrimSpace(line)) {
			continue
		}
		if len(line) > textfile.MaxLine {
			return lineErrorf(lines.Number, "the line is past the limit of 1 MiB; TrajNet++ has one JSON object a line")
		}
		var entry trajNetLine
		if err := json.Unmarshal([]byte(pythonNaN.Replace(line)), &entry); err != nil {
			return lineErrorf(lines.Number, "not TrajNet++ JSON (%v); each line holds one scene or track object", err)
		}

		track := entry.Track
		switch {
		case entry.Scene != nil:
			t.scenes = append(t.scenes, entry.Scene.scene())
			b.rowsPerSecond = float64(entry.Scene.FPS)
		case track == nil || track.Frame == nil:
			return lineErrorf(lines.Number,
				`expected {"track": {"f": …, "p": …, "x": …, "y": …}} or a scene; correct or remove the line`)
		case track.Prediction != nil:
			predicted++
		case track.X == nil || track.Y == nil:
			b.missing.add(lines.Number)
		default:
			position := Vec{float64(*track.X), float64(*track.Y)}
			if err := b.add(lines.Number, float64(*track.Frame), string(track.Person), position); err != nil {
				return err
			}
		}
	}

	if predicted > 0 {
		t.notef("%d rows are predictions and are left out", predicted)
	}
	return nil
}
