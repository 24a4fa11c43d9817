package main

import (
	"os"
	"strings"
	"testing"
)

func TestZZ(t *testing.T) {
	a := os.Getenv("ZZ")
	if a == "" {
		t.Skip()
	}
	r := newRoot()
	r.SetArgs(strings.Fields(a))
	if err := r.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
}
