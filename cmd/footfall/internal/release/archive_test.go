package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestAZipGivesItsFilesBackInOneFolder(t *testing.T) {
	files := []file{
		{name: "footfall.exe", mode: 0o755, content: []byte("program")},
		{name: "docs/data.md", mode: 0o644, content: []byte("page")},
	}
	packed := testkit.Must(packZip("release", files))
	archive := testkit.Must(zip.NewReader(bytes.NewReader(packed), int64(len(packed))))
	for _, f := range files {
		if got := testkit.Must(fs.ReadFile(archive, "release/"+f.name)); !bytes.Equal(got, f.content) {
			t.Errorf("%s holds %q", f.name, got)
		}
	}
}
