package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/footfall/footfall/internal/testkit"
)

// startUntil starts a command in a folder, and returns once a file that matches a pattern is there.
func startUntil(t *testing.T, folder, pattern, args string) (*exec.Cmd, *bytes.Buffer) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt")
	}
	messages := &bytes.Buffer{}
	command := exec.Command("footfall", strings.Fields(args)...)
	command.Dir = folder
	command.Stderr = messages
	testkit.Check(t, command.Start())
	t.Cleanup(func() { _ = command.Process.Kill() }) // it has usually ended
	for range 60_000 {
		if len(testkit.Must(filepath.Glob(filepath.Join(folder, pattern)))) > 0 {
			return command, messages
		}
		time.Sleep(time.Millisecond)
	}
	t.Fatalf("%s never made %s", args, pattern)
	return nil, nil
}

func TestAnInterruptEndsEveryCommandAlike(t *testing.T) {
	for args, begun := range map[string]string{
		"train --data crowd.txt --out a": ".a.lock",
		// This makes so many rows that it is caught while it writes.
		"convert crowd.txt --fps 2.5 --unit 10 --step 0.01 --out a": ".a.*.tmp",
		"adapt crowd.txt --out a":                                   ".a.lock",
	} {
		folder := t.TempDir()
		testkit.Check(t, workspace(folder))
		command, messages := startUntil(t, folder, begun, args)
		testkit.Check(t, command.Process.Signal(os.Interrupt))
		testkit.WantError(t, command.Wait(), "exit status 1")
		text := messages.String()
		if strings.Count(text, "footfall: ") != 1 || !strings.Contains(text, "footfall: interrupted") {
			t.Errorf("%s says %q", args, text)
		}
		if left := testkit.Must(filepath.Glob(filepath.Join(folder, ".*"))); len(left) > 0 {
			t.Errorf("%s leaves %q", args, left)
		}
	}
}

func TestTwoTrainingsCannotShareAPath(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, workspace(folder))
	startUntil(t, folder, "a", "train --data crowd.txt --threads 1 --out a")
	second := exec.Command("footfall", "train", "--data", "crowd.txt", "--config", "tiny.json", "--force", "--out", "a")
	second.Dir = folder
	messages, err := second.CombinedOutput()
	if err == nil || !bytes.Contains(messages, []byte("another run is writing it")) {
		t.Errorf("the second gives %v and says %q", err, messages)
	}
}
