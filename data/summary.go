package data

// Summary is what was understood of a file.
type Summary struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Rows   int    `json:"rows"`   // as read, before any are merged or resampled
	Agents int    `json:"agents"` // distinct ids
	First  string `json:"first_frame"`
	Last   string `json:"last_frame"`
	Gaps   int    `json:"gaps"` // places where a person misses a row or more

	// The measures below stay zero if Problem is set, except for a unit or rate that the file states.
	Unit        string  `json:"unit"`
	FPS         float64 `json:"fps"`          // ticks a second
	RowSeconds  float64 `json:"row_seconds"`  // the usual time between two rows of one person
	MedianSpeed float64 `json:"median_speed"` // m/s
	BriskSpeed  float64 `json:"p90_speed"`    // m/s that nine steps in ten stay below
	Tracks      int     `json:"tracks"`       // an id that returns after 2 s starts another, and so does a jump
	Jumps       int     `json:"jumps"`        // rows that are further from the one before than anyone could go
	Windows     int     `json:"windows"`      // complete ones, of the lengths that were asked for
	HasMap      bool    `json:"map"`

	// Scenes counts those of a TrajNet++ file.
	Scenes int `json:"scenes,omitempty"`
	// Recordings counts the scenes that a column separates, if there are several.
	Recordings int         `json:"recordings,omitempty"`
	Columns    []ColumnUse `json:"columns,omitempty"`
	Notes      []string    `json:"notes,omitempty"`
	// Problem says why the file cannot be used until an option is given.
	Problem string `json:"problem,omitempty"`
}

// Inspect describes a track file, even one whose rate or unit is unknown.
// It counts windows of observed and horizon points that are step seconds apart.
func Inspect(path string, o Options, step float64, observed, horizon int) (Summary, error) {
	o = withPublishedOptions(path, o)
	t, err := parseFile(path, o)
	if err != nil {
		return Summary{}, err
	}

	first, last := t.Span()
	s := Summary{
		File:    path,
		Format:  t.Format,
		Rows:    t.RowsRead,
		Agents:  len(t.ids),
		First:   t.Clock.Format(first),
		Last:    t.Clock.Format(last),
		Gaps:    t.countGaps(),
		Unit:    t.Unit,
		FPS:     t.Clock.Rate,
		Scenes:  len(t.scenes),
		Columns: t.columns,
		Notes:   t.Notes,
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
	s.Unit = t.Unit
	s.FPS = t.Clock.Rate
	s.RowSeconds = t.Clock.Period / t.Clock.Rate
	s.MedianSpeed = quantile(speeds, 0.5)
	s.BriskSpeed = quantile(speeds, briskShare)
	s.Windows = CountWindows(recordings, observed, horizon)
	s.HasMap = t.Map != nil
	s.Notes = t.Notes
	return s, nil
}

// countGaps counts the places where a person misses a row or more.
func (t *Table) countGaps() int {
	unbroken := func(a, b row) bool { return a.person == b.person && b.time-a.time <= regularPeriods*t.Clock.Period }
	stretches := 0
	for range runs(t.rows, unbroken) {
		stretches++
	}
	return stretches - len(t.ids) // each person's first stretch follows no gap
}
