package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// leftovers are the temporary files and locks that this process has now.
var leftovers = struct {
	sync.Mutex
	paths map[string]bool
}{paths: map[string]bool{}}

// beside returns the name of a hidden companion of a file.
func beside(path, suffix string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+suffix)
}

// newTemporary creates a file beside path. Unlike os.CreateTemp, it leaves the mode to the umask.
func newTemporary(path string) (*os.File, error) {
	leftovers.Lock()
	defer leftovers.Unlock()
	for {
		file, err := os.OpenFile(beside(path, fmt.Sprint(rand.Uint32(), ".tmp")), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			leftovers.paths[file.Name()] = true
		}
		if !errors.Is(err, fs.ErrExist) {
			return file, err
		}
	}
}

func discard(path string) {
	leftovers.Lock()
	defer leftovers.Unlock()
	_ = os.Remove(path) // already gone after a rename
	delete(leftovers.paths, path)
}

// Abandon removes this process's temporary files, for a program that is about to exit. Any later write blocks for ever.
func Abandon() {
	leftovers.Lock()
	for path := range leftovers.paths {
		_ = os.Remove(path)
	}
}

// tidy removes the temporary files that a killed process left beside path.
func tidy(path string) {
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		middle, ours := strings.CutPrefix(entry.Name(), "."+filepath.Base(path)+".")
		if ours && strings.TrimLeft(middle, "0123456789") == ".tmp" {
			_ = os.Remove(filepath.Join(filepath.Dir(path), entry.Name()))
		}
	}
}
