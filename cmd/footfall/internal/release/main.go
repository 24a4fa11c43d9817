package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/safefile"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the name of the release, such as v1.0.0")
	out := flag.String("out", "dist", "the folder to write to")
	targets := flag.String("targets", allTargets, "systems and processors, as Go names them")
	flag.Parse()

	// The version goes into file names and the linker's flags, so it must hold no blank or slash.
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(*version) {
		log.Fatal("release: give a -version of letters, digits, dots and dashes, such as v1.0.0")
	}
	if err := release(*version, *out, strings.Split(*targets, ",")); err != nil {
		log.Fatal("release: ", err)
	}
}

// release writes an archive for each target, such as "linux/amd64", and their checksums into the folder out.
func release(version, out string, targets []string) error {
	manual, err := readManual()
	if err != nil {
		return fmt.Errorf("%w; run this from the root of a checkout", err)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}

	var sums strings.Builder
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		program, err := build(version, system, processor)
		if err != nil {
			return fmt.Errorf("building for %s: %w", target, err)
		}

		folder := strings.Join([]string{"footfall", version, system, processor}, "_")
		name := folder + ".tar.gz"
		pack := packTar
		if system == "windows" {
			name = folder + ".zip"
			pack = packZip
		}
		archive, err := pack(folder, append([]file{program}, manual...))
		if err != nil {
			return err
		}

		path := filepath.Join(out, name)
		if err := safefile.WriteBytes(path, archive); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Print("wrote ", path)
	}
	return safefile.WriteBytes(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()))
}

// readManual returns the files that go beside the program in every archive.
func readManual() (files []file, err error) {
	docs, _ := filepath.Glob("docs/*") // the pattern is valid
	examples, _ := filepath.Glob("examples/python/*.py")
	for _, path := range slices.Concat([]string{"README.md"}, docs, examples) {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: filepath.ToSlash(path), mode: 0o644, content: content})
	}
	return files, nil
}

// build compiles footfall for one target, in a temporary folder.
func build(version, system, processor string) (file, error) {
	program := file{name: "footfall", mode: 0o755}
	if system == "windows" {
		program.name += ".exe"
	}

	scratch, err := os.MkdirTemp("", "footfall-release")
	if err != nil {
		return program, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path := filepath.Join(scratch, program.name)

	linkerFlags := "-s -w -X main.releaseName=" + version // -s and -w leave out the symbols and debugging data
	command := exec.Command("go", "build", "-trimpath", "-ldflags", linkerFlags, "-o", path, "./cmd/footfall")
	// The oldest level of each processor keeps the builder's own settings out; the kernels are chosen at start.
	command.Env = append(os.Environ(),
		"CGO_ENABLED=0",
		"GOOS="+system,
		"GOARCH="+processor,
		"GOAMD64=v1",
		"GOARM64=v8.0",
	)
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		return program, err
	}

	program.content, err = os.ReadFile(path)
	return program, err
}
