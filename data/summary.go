package data

// Summary is what was understood of a file.
type Summary struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Rows   int    `json:"rows"`
	Agents int    `json:"agents"`
	First  string `json:"first_frame"`
	Last   string `json:"last_frame"`
	Gaps   int    `json:"gaps"` // places where a person misses a row or more
	// The rest stays zero if Problem is set, except for a unit or rate that the file states.
	Unit        string  `json:"unit"`
	FPS         float64 `json:"fps"`
	RowSeconds  float64 `json:"row_seconds"`
	MedianSpeed float64 `json:"median_speed"` // m/s
	BriskSpeed  float64 `json:"p90_speed"`
	Tracks      int     `json:"tracks"` // an id that returns after 2 s starts another
	Jumps       int     `json:"jumps"`  // so does a row further from the last than anyone could go
	Windows     int     `json:"windows"`
	HasMap      bool    `json:"map"`
	Scenes      int     `json:"scenes,omitempty"`
	// Recordings counts the scenes that a column separates, if there are several.
	Recordings int         `json:"recordings,omitempty"`
	Columns    []ColumnUse `json:"columns,omitempty"`
	Notes      []string    `json:"notes,omitempty"`
	// Problem says why the file cannot be used until an option is given.
	Problem string `json:"problem,omitempty"`
}

// Inspect describes a track file, even one whose rate or unit is unknown.
func Inspect(path string, o Options, step float64, observed, horizon int) (Summary, error) {
	o = withPublishedOptions(path, o)
	t, err := parseFile(path, o)
	if err != nil {
		return Summary{}, err
	}
	first, last := t.Span()
	s := Summary{
		File: path, Format: t.Format, Rows: t.RowsRead, Agents: len(t.ids), First: t.Clock.Format(first), Last: t.Clock.Format(last),
		Unit: t.Unit, FPS: t.Clock.Rate, Scenes: len(t.scenes), Notes: t.Notes, Gaps: -len(t.ids), Columns: t.columns,
	}
	for range runs(t.rows, func(a, b row) bool { return a.person == b.person && b.time-a.time <= 1.5*t.Clock.Period }) {
		s.Gaps++
	}
	if err := t.interpret(o); err != nil {
		s.Problem = err.Error()
		return s, nil
	}
	scenes, err := t.byScene(o.Scene)
	if err != nil {
		return s, err
	}
	recordings, err := resampleAll(scenes, step)
	if err != nil {
		return s, err
	}
	if len(scenes) > 1 {
		s.Recordings = len(scenes)
	}
	for _, r := range recordings {
		s.Tracks += len(r.tracks)
	}
	for _, r := range t.rows {
		if r.restarts() {
			s.Jumps++
		}
	}
	speeds := t.speeds(last, nil)
	s.Unit, s.FPS, s.RowSeconds = t.Unit, t.Clock.Rate, t.Clock.Period/t.Clock.Rate
	s.MedianSpeed, s.BriskSpeed = quantile(speeds, 0.5), quantile(speeds, 0.9)
	s.Windows = CountWindows(recordings, observed, horizon)
	s.HasMap, s.Notes = t.Map != nil, t.Notes
	return s, nil
}
