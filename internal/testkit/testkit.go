package testkit

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Must returns value, and panics on an error, which fails the test with a stack trace.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Check fails the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantError fails the test unless err mentions all the parts.
func WantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one that mentions %q", err, part)
		}
	}
}

// Near fails the test unless got is within tolerance of want. A NaN is near nothing.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(got >= want-tolerance && got <= want+tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// Write makes the file folder/name, with any folders that it needs, and returns its path.
func Write(t testing.TB, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	Check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	Check(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// RealData returns the path of a data set, and skips the test if it is absent. It looks in $FOOTFALL_DATA or,
// if that is not set, in shared/data beside the checkout.
func RealData(t testing.TB, name string) string {
	t.Helper()
	_, thisFile, _, _ := runtime.Caller(0)
	besideCheckout := filepath.Join(thisFile, "../../../../shared/data")
	folder := cmp.Or(os.Getenv("FOOTFALL_DATA"), besideCheckout)
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs the real %s; set FOOTFALL_DATA to a folder that holds it", name)
	}
	return path
}

// Python runs a program with arguments, and returns what it prints. It skips the test unless $FOOTFALL_PYTHON is set.
func Python(t testing.TB, program string, args ...string) string {
	t.Helper()
	python := os.Getenv("FOOTFALL_PYTHON")
	if python == "" {
		t.Skip("needs FOOTFALL_PYTHON set to a Python that has NumPy")
	}
	arguments := append([]string{"-c", program}, args...)
	printed, err := exec.Command(python, arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	return string(printed)
}
