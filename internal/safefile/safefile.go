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

// failure words an error for the user. It names path, and not the temporary file that the system complained of.
func failure(path string, err error) error {
	var onFile *fs.PathError
	if !errors.As(err, &onFile) {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return fmt.Errorf("cannot write %s: %w; check that its folder exists, is writable and has space", path, onFile.Err)
}

// appendTo writes to the end of a stream.
func appendTo(path string, fill func(io.Writer) error) error {
	// Standard output and error are used as they are. Opened anew, each would have a position of its own.
	info, _ := os.Stat(path)
	for _, open := range []*os.File{os.Stdout, os.Stderr} {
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

// bufferBytes is how much is gathered for each write to a temporary file.
const bufferBytes = 1 << 16

// write is Write without the check for inputs, and with the system's own errors.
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

	// All four steps run, in order, so the file is closed even after a failure.
	buffered := bufio.NewWriterSize(file, bufferBytes)
	err = errors.Join(fill(buffered), buffered.Flush(), file.Sync(), file.Close())
	if err != nil {
		return err
	}

	rename := func() error { return os.Rename(file.Name(), path) }
	if err := persistently(runtime.GOOS == "windows", rename); err != nil {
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
