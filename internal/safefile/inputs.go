package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// ErrInput says that an output is also an input.
var ErrInput = errors.New("is the input itself")

// inputs are the files that this process has read or was told to. Readers find many by
// themselves, such as maps and homographies, so only they can keep this list complete.
var inputs struct {
	sync.Mutex
	protected bool // ProtectInputs has been called; until then nothing is noted
	files     []fs.FileInfo
}

// ProtectInputs makes every later write to an input fail.
// It suits a command, which does one job and ends, and not a library.
func ProtectInputs() {
	inputs.Lock()
	defer inputs.Unlock()
	inputs.protected = true
}

// NoteInput records some files as inputs. It ignores a path that names no regular file.
func NoteInput(paths ...string) {
	inputs.Lock()
	defer inputs.Unlock()
	if !inputs.protected {
		return
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			inputs.files = append(inputs.files, info)
		}
	}
}

// AllowReplacing undoes NoteInput, for a file of state that a run carries on from.
func AllowReplacing(path string) {
	info, _ := os.Stat(path)
	inputs.Lock()
	defer inputs.Unlock()
	inputs.files = slices.DeleteFunc(inputs.files, func(input fs.FileInfo) bool { return os.SameFile(input, info) })
}

// CheckNotInput returns ErrInput for a path that is an input under any name.
func CheckNotInput(path string) error {
	info, _ := os.Stat(path)
	inputs.Lock()
	defer inputs.Unlock()
	if slices.ContainsFunc(inputs.files, func(input fs.FileInfo) bool { return os.SameFile(input, info) }) {
		return fmt.Errorf("%s %w; write to another file", path, ErrInput)
	}
	return nil
}
