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

// newFileMode lets everyone read and write, less what the umask takes away.
const newFileMode = 0o666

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
		name := beside(path, fmt.Sprint(rand.Uint32(), ".tmp"))
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, newFileMode)
		if err == nil {
			leftovers.paths[file.Name()] = true
		}
		if !errors.Is(err, fs.ErrExist) {
			return file, err
		}
	}
}

// discard removes one of the leftovers.
func discard(path string) {
	leftovers.Lock()
	defer leftovers.Unlock()
	_ = os.Remove(path) // already gone after a rename
	delete(leftovers.paths, path)
}

// Abandon removes this process's temporary files, for a program that is about to exit.
// Any later write blocks for ever.
func Abandon() {
	leftovers.Lock() // and never unlocked, so that no other goroutine makes a new one
	for path := range leftovers.paths {
		_ = os.Remove(path)
	}
}

// tidy removes the temporary files that a killed process left beside path.
func tidy(path string) {
	folder := filepath.Dir(path)
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		suffix, isCompanion := strings.CutPrefix(entry.Name(), "."+filepath.Base(path)+".")
		if isCompanion && strings.TrimLeft(suffix, "0123456789") == ".tmp" {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}
