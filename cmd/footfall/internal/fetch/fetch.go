// Package fetch downloads the public benchmarks from pinned sources.
package fetch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
)

// GitHub serves a file at /REPOSITORY/COMMIT/PATH.
const GitHub = "https://raw.githubusercontent.com"

const (
	attempts = 4
	maxBytes = 64 << 20
)

// Repository is some files at one commit.
type Repository struct {
	Name, Commit string
	Files        []File
}

// File has a Local path that starts with its data set's name.
type File struct{ Local, Remote, SHA256 string }

// Credit returns whom to cite for a data set and on what terms, or "" for an unknown one.
func Credit(set string) string {
	const ethUCY = "ETH: Pellegrini, Ess, Schindler and Van Gool (2009). UCY: Lerner, Chrysanthou and Lischinski (2007).\n" +
		"Licence: none comes with these files. They are shared for research; ask their authors before any other use.\n"
	const maps = "Maps: Mangalam et al. (Y-net), by way of the NSP and LMTrajectory repositories."
	switch set {
	case "eth-ucy":
		return ethUCY + maps
	case "eth-ucy-original":
		return ethUCY + "Collected by OpenTraj."
	case "crowds":
		return "Lyon's festival crowd: the MADRAS project. Corridors: Forschungszentrum Jülich, collected by OpenTraj.\n" +
			"Licence: both are reported as CC BY 4.0, which allows any use with credit; check with their publishers."
	case "sdd":
		return "Stanford Drone Dataset: Robicquet, Sadeghian, Alahi and Savarese (2016).\n" +
			"Licence: CC BY-NC-SA 3.0, so no commercial use, and take care before sharing weights trained on it.\n" + maps
	}
	return ""
}

// Downloader fetches files from a server laid out like GitHub.
type Downloader struct {
	Server  string
	Sources []Repository  // the pinned ones if nil
	Pause   time.Duration // before the first retry; it then doubles
	Stall   time.Duration // without a byte, after which an attempt fails; 30 s by default
	Log     io.Writer
}

// Get fills folder with a data set, and returns how many files it downloaded and how many were already right.
func (d Downloader) Get(ctx context.Context, set, folder string) (downloaded, kept int, err error) {
	if d.Sources == nil {
		d.Sources = pinned
	}
	var wanted []File
	for _, r := range d.Sources {
		for _, f := range r.Files {
			if local, ours := strings.CutPrefix(f.Local, set+"/"); ours {
				address, err := url.JoinPath(d.Server, r.Name, r.Commit, f.Remote)
				if err != nil {
					return 0, 0, fmt.Errorf("--mirror is not a URL: %w", err)
				}
				wanted = append(wanted, File{filepath.Join(folder, filepath.FromSlash(local)), address, f.SHA256})
			}
		}
	}
	bar := progress.NewBar(d.Log, "fetching "+set, len(wanted))
	defer bar.Close()
	for _, f := range wanted {
		if content, err := os.ReadFile(f.Local); err == nil && digest(content) == f.SHA256 {
			kept++
		} else if err == nil {
			return downloaded, kept, fmt.Errorf("%s is already there and differs from the pinned file; move it away and fetch again", f.Local)
		} else if err := d.save(ctx, f); err != nil {
			return downloaded, kept, err
		} else {
			downloaded++
		}
		bar.Advance()
	}
	return downloaded, kept, nil
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

var errGone = errors.New("the server does not have it")

// refusal is an answer other than the file.
type refusal struct {
	status string
	wait   time.Duration // that the server asks for
}

func (r refusal) Error() string { return "the server answered " + r.status }

// retryAfter reads that header, which is seconds or a date.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return time.Until(date)
	}
	return 0
}

func (d Downloader) save(ctx context.Context, f File) error {
	const longestWait = 10 * time.Minute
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
			return fmt.Errorf("cannot fetch %s: %w; run the command again to continue, or give another --mirror", f.Remote, err)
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

// download takes as long as it needs, as long as bytes keep coming.
func (d Downloader) download(ctx context.Context, f File) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := cmp.Or(d.Stall, 30*time.Second)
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
		return nil, refusal{response.Status, retryAfter(response.Header.Get("Retry-After"))}
	}
	timer.Reset(stall)
	content, err := io.ReadAll(watchedReader{io.LimitReader(response.Body, maxBytes), func() { timer.Reset(stall) }})
	if err != nil {
		return nil, fmt.Errorf("the reply was cut short (%w)", cmp.Or(context.Cause(ctx), err))
	}
	if digest(content) != f.SHA256 {
		return nil, errors.New("its SHA-256 checksum is not the pinned one")
	}
	return content, nil
}
