// Package progress reports on long jobs: lines always, and bars on a terminal.
//
// Everything here takes a nil writer and then does nothing, so callers need not ask whether anyone is watching.
// A failure to write is ignored, since progress is not worth stopping a job for.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Printf writes a line to w, which may be nil.
func Printf(w io.Writer, format string, args ...any) {
	if w != nil {
		_, _ = fmt.Fprintf(w, format+"\n", args...) // nobody to tell
	}
}

// Bar is a progress bar that clears itself. The zero value shows nothing.
type Bar struct{ bar *progressbar.ProgressBar }

const (
	barWidth = 24 // characters
	// redrawEvery is the shortest time between two drawings, so that quick steps are not slowed by the terminal.
	redrawEvery = 100 * time.Millisecond
)

// NewBar starts a bar of total steps, if w is a terminal.
func NewBar(w io.Writer, label string, total int) Bar {
	file, isFile := w.(*os.File)
	if !isFile || total < 1 || !term.IsTerminal(int(file.Fd())) {
		return Bar{}
	}
	return Bar{bar: progressbar.NewOptions(total,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(barWidth),
		progressbar.OptionThrottle(redrawEvery),
		progressbar.OptionClearOnFinish(),
	)}
}

// Set moves the bar to done.
func (b Bar) Set(done int) {
	if b.bar != nil {
		_ = b.bar.Set(done)
	}
}

// Advance moves the bar on by one. It may be called concurrently.
func (b Bar) Advance() {
	if b.bar != nil {
		_ = b.bar.Add(1)
	}
}

// Describe changes the label.
func (b Bar) Describe(label string) {
	if b.bar != nil {
		b.bar.Describe(label)
	}
}

// Close removes the bar.
func (b Bar) Close() {
	if b.bar != nil {
		_ = b.bar.Finish()
	}
}
