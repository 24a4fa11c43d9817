// Package safefile replaces files so that a crash, an interrupt or a full disk leaves the old one whole.
package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// Write fills a temporary file beside path, syncs it and renames it. A link is followed.
// A device, a pipe or a name of an open file, such as /dev/stdout, is appended to instead.
func Write(path string, fill func(io.Writer) error) error {
	if err := CheckNotInput(path); err != nil {
		return err
	}
	if err := write(path, fill); err != nil {
		return failure(path, err)
	}
	return nil
}

// WriteBytes is Write for content that is ready.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Check reports whether Write could create path, and replace it again and again, without touching it.
func Check(path string) error {
	if err := CheckNotInput(path); err != nil {
		return err
	}
	if isStream(path) {
		return fmt.Errorf("cannot write %s: it is a folder or device; name a file", path)
	}
	file, err := newTemporary(target(path))
	if err != nil {
		return failure(path, err)
	}
	defer discard(file.Name())
	return file.Close()
}

func failure(path string, err error) error {
	var onFile *fs.PathError
	if !errors.As(err, &onFile) {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return fmt.Errorf("cannot write %s: %w; check that its folder exists, is writable and has space", path, onFile.Err)
}

// links returns a path and everything that it leads to in turn, even if the last does not exist yet.
func links(path string) []string {
	const mostLinks = 40
	var chain []string
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			path = filepath.Join(resolved, name)
		}
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		chain = append(chain, path)
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = filepath.Dir(path) + string(filepath.Separator) + next
		}
		path = next
	}
	return chain
}

// target is the file that writing to a path replaces.
func target(path string) string {
	chain := links(path)
	return chain[len(chain)-1]
}

// Same reports whether writing to two paths would write one file, which need not exist yet.
func Same(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return !isStream(a) && (os.SameFile(first, second) || target(a) == target(b))
}

// isStream reports whether a path is something to write into, and not a file to replace.
func isStream(path string) bool {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return true
	}
	for _, link := range links(path) {
		if folder := filepath.Dir(link); folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd" {
			return true
		}
	}
	return false
}

func appendTo(path string, fill func(io.Writer) error) error {
	info, _ := os.Stat(path)
	for _, open := range []*os.File{os.Stdout, os.Stderr} { // opened anew, it would have a position of its own
		if own, _ := open.Stat(); os.SameFile(info, own) {
			return fill(open)
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}

func write(path string, fill func(io.Writer) error) error {
	if isStream(path) {
		return appendTo(path, fill)
	}
	path = target(path)
	file, err := newTemporary(path)
	if err != nil {
		return err
	}
	defer discard(file.Name())
	if old, err := os.Stat(path); err == nil {
		_ = file.Chmod(old.Mode()) // some file systems have no modes
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := errors.Join(fill(buffered), buffered.Flush(), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := persistently(runtime.GOOS == "windows", func() error { return os.Rename(file.Name(), path) }); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // makes the rename durable; Windows cannot
		return folder.Close()
	}
	return nil
}

// persistently retries a rename for about two seconds, if asked to. On Windows one fails
// while a virus scanner or an indexer has either file open.
func persistently(retry bool, rename func() error) error {
	const longestPause = time.Second
	for pause := time.Millisecond; ; pause *= 2 {
		err := rename()
		if err == nil || !retry || errors.Is(err, fs.ErrNotExist) || pause > longestPause {
			return err
		}
		time.Sleep(pause)
	}
}
