package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
)

const (
	// attempts is how often a file is asked for before the fetch fails.
	attempts = 4
	// longestWait is the longest pause before another attempt. If a longer one is due, the fetch fails at once.
	longestWait = 10 * time.Minute
	// defaultStall is the Downloader's Stall if it has none.
	defaultStall = 30 * time.Second
	// maxBytes bounds the memory that a reply can take. A longer one is cut, and so fails its checksum.
	maxBytes = 64 << 20
)

// errGone is the failure that another attempt would not mend.
var errGone = errors.New("the server does not have it")

// refusal is an answer other than the file.
type refusal struct {
	status string        // as HTTP gives it, such as "503 Service Unavailable"
	wait   time.Duration // that the server asks for before the next request
}

func (r refusal) Error() string { return "the server answered " + r.status }

// retryAfter reads a Retry-After header, which is seconds or a date. Anything else asks for no wait.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return time.Until(date)
	}
	return 0
}

// save downloads the URL f.Remote to the path f.Local, in several attempts if need be.
func (d Downloader) save(ctx context.Context, f File) error {
	if err := os.MkdirAll(filepath.Dir(f.Local), 0o777); err != nil {
		return fmt.Errorf("%w; choose another --out", err)
	}

	for attempt := 1; ; attempt++ {
		content, err := d.download(ctx, f)
		if err == nil {
			return safefile.WriteBytes(f.Local, content)
		}

		pause := d.Pause << (attempt - 1)
		if refused, ok := errors.AsType[refusal](err); ok && refused.wait > pause {
			pause = refused.wait
			err = fmt.Errorf("%w, and asks for a wait of %v", err, pause.Round(time.Second))
		}
		if attempt == attempts || pause > longestWait || errors.Is(err, errGone) || ctx.Err() != nil {
			return fmt.Errorf("cannot fetch %s: %w; run the command again to continue, or give another --mirror",
				f.Remote, err)
		}

		progress.Printf(d.Log, "%s: %v; trying again", filepath.Base(f.Local), err)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

// watchedReader tells of each read that brings something.
type watchedReader struct {
	io.Reader
	progressed func()
}

func (w watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if n > 0 {
		w.progressed()
	}
	return n, err
}

// download makes one attempt, and checks what it gets. It has no time limit as long as bytes keep coming.
func (d Downloader) download(ctx context.Context, f File) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := cmp.Or(d.Stall, defaultStall)
	timer := time.AfterFunc(stall, func() { cancel(fmt.Errorf("nothing came for %v", stall)) })
	defer timer.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, f.Remote, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	defer func() { _ = response.Body.Close() }()

	switch code := response.StatusCode; {
	case code == http.StatusNotFound || code == http.StatusGone:
		return nil, fmt.Errorf("%w (%s)", errGone, response.Status)
	case code != http.StatusOK:
		return nil, refusal{status: response.Status, wait: retryAfter(response.Header.Get("Retry-After"))}
	}

	timer.Reset(stall)
	content, err := io.ReadAll(watchedReader{
		Reader:     io.LimitReader(response.Body, maxBytes),
		progressed: func() { timer.Reset(stall) },
	})
	if err != nil {
		return nil, fmt.Errorf("the reply was cut short (%w)", cmp.Or(context.Cause(ctx), err))
	}
	if digest(content) != f.SHA256 {
		return nil, errors.New("its SHA-256 checksum is not the pinned one")
	}
	return content, nil
}
