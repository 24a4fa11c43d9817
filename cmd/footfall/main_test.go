package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"footfall": main}) }

// workspace fills a folder with a simulated crowd and with settings that train in a moment.
func workspace(folder string) error {
	crowd := synthetic.Crowd("crowd", 100, 1)
	writeCrowd := func(w io.Writer) error { return data.WriteText(w, crowd.Clock, crowd.Rows()) }
	return errors.Join(
		safefile.Write(filepath.Join(folder, "crowd.txt"), writeCrowd),
		safefile.WriteBytes(filepath.Join(folder, "tiny.json"), testkit.Must(os.ReadFile("testdata/tiny.json"))))
}

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir:   "testdata/scripts",
		Setup: func(env *testscript.Env) error { return workspace(env.WorkDir) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits CODE ARGS… runs footfall and checks its exit code.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				exit, ok := errors.AsType[*exec.ExitError](ts.Exec("footfall", args[1:]...))
				if !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
					ts.Fatalf("got %v, want exit code %s", exit, args[0])
				}
			},
		},
	})
}

// The files format1.* were written by the first release and must never be regenerated.
func TestFormat1CheckpointKeepsItsForecasts(t *testing.T) {
	want := testkit.Must(csv.NewReader(bytes.NewReader(testkit.Must(os.ReadFile("testdata/format1.csv")))).ReadAll())
	var got [][]string
	for _, options := range []string{"nsp --samples 2 --cvae", "sfm", "online", "energy", "maxent", "helbing", "orca"} {
		args := strings.Fields("predict testdata/format1.txt --map testdata/format1.xml " +
			"--checkpoint testdata/format1.safetensors --horizon 6 --model " + options)
		printed := testkit.Must(exec.Command("footfall", args...).Output())
		got = append(got, testkit.Must(csv.NewReader(bytes.NewReader(printed)).ReadAll())...)
	}
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for i := range want {
		for j, cell := range want[i] {
			if value, err := strconv.ParseFloat(cell, 64); err == nil {
				testkit.Near(t, "row "+strconv.Itoa(i+1), testkit.Must(strconv.ParseFloat(got[i][j], 64)), value, 2e-3)
			}
		}
	}
}

func TestKilledAndInterruptedRunsResumeBitForBit(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	testkit.Check(t, workspace(folder))
	train := func(out string) *exec.Cmd {
		command := exec.Command("footfall",
			"train", "--data", "crowd.txt", "--config", "tiny.json", "--resume", "--out", out)
		command.Dir = folder
		return command
	}
	content := func(name string) []byte {
		raw, _ := os.ReadFile(filepath.Join(folder, name)) // absent at first
		return raw
	}
	testkit.Check(t, train("whole").Run())
	for _, signal := range []os.Signal{os.Kill, os.Interrupt, os.Kill} {
		before := content("broken")
		command := train("broken")
		ended := make(chan error, 1)
		testkit.Check(t, command.Start())
		go func() { ended <- command.Wait() }()
		for len(ended) == 0 && bytes.Equal(content("broken"), before) {
			time.Sleep(time.Millisecond)
		}
		if command.Process.Signal(signal) != nil { // Windows cannot interrupt
			_ = command.Process.Kill()
		}
		if err := <-ended; err == nil && before == nil {
			t.Fatal("the run ended before it could be killed")
		}
	}
	testkit.Check(t, train("broken").Run())
	if !bytes.Equal(content("whole"), content("broken")) {
		t.Error("the checkpoints differ")
	}
}
