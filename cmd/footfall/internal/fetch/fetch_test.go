package fetch

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/footfall/footfall/internal/testkit"
)

const content = "0 1 0 0\n"

// loopback serves one file by reply, which is told how many requests came before.
func loopback(t *testing.T, reply func(w http.ResponseWriter, earlier int32)) (Downloader, *atomic.Int32) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/owner/name/abc/dir/a b.txt" {
			t.Errorf("asked for %s", r.URL.Path)
		}
		reply(w, requests.Add(1)-1)
	}))
	t.Cleanup(server.Close)
	files := []File{{"set/train/a.txt", "dir/a b.txt", digest([]byte(content))}, {"set-two/b.txt", "other", ""}}
	return Downloader{Server: server.URL, Sources: []Repository{{"owner/name", "abc", files}}}, &requests
}

func TestRetriesACutReplyAndSkipsOnTheSecondRun(t *testing.T) {
	d, requests := loopback(t, func(w http.ResponseWriter, earlier int32) {
		w.Header().Set("Content-Length", "8")
		testkit.Must(io.WriteString(w, content[:min(3+5*earlier, 8)]))
	})
	folder := t.TempDir()
	for _, want := range [][2]int{{1, 0}, {0, 1}} {
		downloaded, kept, err := d.Get(t.Context(), "set", folder)
		testkit.Check(t, err)
		if [2]int{downloaded, kept} != want || requests.Load() != 2 {
			t.Errorf("downloaded %d and kept %d, after %d requests", downloaded, kept, requests.Load())
		}
	}
	testkit.Write(t, folder, "train/a.txt", "the user's own")
	_, _, err := d.Get(t.Context(), "set", folder)
	testkit.WantError(t, err, "differs", "move it")
}

func TestFailuresLeaveNoFile(t *testing.T) {
	for _, c := range []struct {
		status   int
		want     string
		requests int32
	}{{404, "does not have it", 1}, {503, "503", attempts}, {200, "checksum", attempts}} {
		d, requests := loopback(t, func(w http.ResponseWriter, _ int32) { w.WriteHeader(c.status) })
		folder := t.TempDir()
		_, _, err := d.Get(t.Context(), "set", folder)
		testkit.WantError(t, err, c.want)
		left := testkit.Must(os.ReadDir(filepath.Join(folder, "train")))
		if len(left) > 0 || requests.Load() != c.requests {
			t.Errorf("status %d leaves %v after %d requests", c.status, left, requests.Load())
		}
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	var asked [2]time.Time
	d, _ := loopback(t, func(w http.ResponseWriter, earlier int32) {
		asked[earlier] = time.Now()
		if earlier == 0 {
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		}
		testkit.Must(io.WriteString(w, content))
	})
	_, _, err := d.Get(t.Context(), "set", t.TempDir())
	testkit.Check(t, err)
	if waited := asked[1].Sub(asked[0]); waited < time.Second {
		t.Errorf("it asked again after %v", waited)
	}

	d, requests := loopback(t, func(w http.ResponseWriter, _ int32) {
		w.Header().Set("Retry-After", time.Now().Add(3*time.Hour).UTC().Format(http.TimeFormat))
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	_, _, err = d.Get(t.Context(), "set", t.TempDir())
	testkit.WantError(t, err, "asks for a wait")
	testkit.Near(t, "the requests", float64(requests.Load()), 1, 0)
}

func TestAStallEndsAnAttemptAndSlownessDoesNot(t *testing.T) {
	const stall = time.Second
	done := make(chan struct{})
	defer close(done)
	d, requests := loopback(t, func(w http.ResponseWriter, earlier int32) {
		for i := range content {
			testkit.Must(io.WriteString(w, content[i:i+1]))
			w.(http.Flusher).Flush()
			if earlier == 0 {
				<-done
				return
			}
			time.Sleep(stall / 6) // in all, longer than a stall
		}
	})
	d.Stall = stall
	_, _, err := d.Get(t.Context(), "set", t.TempDir())
	testkit.Check(t, err)
	testkit.Near(t, "the requests", float64(requests.Load()), 2, 0)
}

func TestPinnedChecksumsMatchTheRealFiles(t *testing.T) {
	for _, r := range pinned {
		for _, f := range r.Files {
			set, _, _ := strings.Cut(f.Local, "/")
			if digest(testkit.Must(os.ReadFile(testkit.RealData(t, f.Local)))) != f.SHA256 || Credit(set) == "" {
				t.Errorf("%s differs, or has no credit", f.Local)
			}
		}
	}
}
