package safefile

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/gofrs/flock"
)

// ErrClaimed says that another run is writing a file.
var ErrClaimed = errors.New("another run is writing it")

// Claim is Check for a run that will write path more than once, or much later. Until release
// is called or the process ends, every other claim on that file fails with ErrClaimed.
func Claim(path string) (release func(), err error) {
	if CheckNotInput(path) != nil || isStream(path) {
		return nil, Check(path) // which refuses both, and says why
	}

	name := beside(target(path), "lock")
	lock, err := acquire(name)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w; wait for that, or name another file", path, err)
	}
	release = func() {
		discard(name) // while it is held, so that nobody locks a file that then loses its name
		if lock != nil {
			_ = lock.Close()
		}
		if runtime.GOOS == "windows" { // which removes no file that anyone has open
			_ = os.Remove(name)
		}
	}

	if err := Check(path); err != nil {
		release()
		return nil, err
	}
	tidy(target(path)) // safe only under the claim, when no other run is writing those files
	return release, nil
}

// acquire locks the file with some name, which it creates if need be.
// It returns no lock and no error on a file system that has no locks.
func acquire(name string) (*flock.Flock, error) {
	leftovers.Lock()
	defer leftovers.Unlock()
	for {
		lock := flock.New(name, flock.SetPermissions(newFileMode))
		locked, err := lock.TryLock()
		if err != nil {
			return nil, nil
		}
		if !locked {
			return nil, ErrClaimed
		}

		// A lock keeps others out only if its file still has the name that they will open.
		held, _ := lock.Stat()
		named, _ := os.Stat(name)
		if os.SameFile(held, named) {
			leftovers.paths[name] = true
			return lock, nil
		}
		_ = lock.Close() // its last holder removed it just now
	}
}
