package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	folder := t.TempDir()
	path := testkit.Write(t, folder, "a", "old")
	testkit.Write(t, folder, ".a.123.tmp", "left by a killed process")
	testkit.WantError(t, Write(path, func(w io.Writer) error {
		testkit.Must(w.Write(make([]byte, 1<<20)))
		return &os.PathError{Op: "write", Path: path, Err: syscall.ENOSPC}
	}), path, "space")
	testkit.Must(Claim(path))()
	content := testkit.Must(os.ReadFile(path))
	entries := testkit.Must(os.ReadDir(folder))
	if string(content) != "old" || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the file %q", entries, content)
	}
	testkit.WantError(t, Check(filepath.Join(folder, "missing", "a")), "folder exists")
	testkit.WantError(t, Check(folder), "is a folder")
}

func TestOneClaimAtATime(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a")
	release := testkit.Must(Claim(path))
	if _, err := Claim(filepath.Join(folder, ".", "a")); !errors.Is(err, ErrClaimed) {
		t.Errorf("a second claim gives %v", err)
	}
	release()
	testkit.Must(Claim(path))()
	if entries := testkit.Must(os.ReadDir(folder)); len(entries) > 0 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestAnInputIsRefusedUnderAnyName(t *testing.T) {
	ProtectInputs()
	folder := t.TempDir()
	input := testkit.Write(t, folder, "input", "old")
	NoteInput(input)
	defer AllowReplacing(input)
	for name, link := range map[string]func(string, string) error{"hard": os.Link, "soft": os.Symlink} {
		path := filepath.Join(folder, name)
		if link(input, path) != nil { // Windows may not allow it
			continue
		}
		if err := WriteBytes(path, nil); !errors.Is(err, ErrInput) || !Same(path, input) {
			t.Errorf("writing through a %s link gives %v", name, err)
		}
	}
}

func TestALinkToAFileThatIsNotThereYetIsFollowed(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "link")
	file := filepath.Join(folder, "file")
	if os.Symlink("file", link) != nil {
		t.Skip("this system allows no links")
	}
	if !Same(link, file) || Same(link, filepath.Join(folder, "other")) {
		t.Error("the link is not known for its file")
	}
	testkit.Check(t, WriteBytes(link, []byte("new")))
	if content := testkit.Must(os.ReadFile(file)); string(content) != "new" {
		t.Errorf("the file holds %q", content)
	}
}

func TestARenameIsRetriedOnlyIfAsked(t *testing.T) {
	for retry, want := range map[bool]int{true: 3, false: 1} {
		tries := 0
		err := persistently(retry, func() error {
			tries++
			if tries < 3 {
				return os.ErrPermission
			}
			return nil
		})
		if tries != want || (err == nil) != retry {
			t.Errorf("with retry %v, it tried %d times and gave %v", retry, tries, err)
		}
	}
}
