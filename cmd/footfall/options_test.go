package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// eachLibraryString visits the string literals of every package that Go programs can reach.
func eachLibraryString(t *testing.T, visit func(file, literal string)) {
	for folder, p := range modulePackages(t) {
		if strings.HasPrefix(folder, "cmd/") || p.IsCommand() {
			continue
		}
		for _, name := range p.GoFiles {
			file := testkit.Must(parser.ParseFile(token.NewFileSet(), filepath.Join(p.Dir, name), nil, 0))
			for node := range ast.Preorder(file) {
				if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
					visit(folder+"/"+name, literal.Value)
				}
			}
		}
	}
}

func TestTheLibrarySpeaksOfOptionsAndTheCommandOfFlags(t *testing.T) {
	var (
		commandLine = regexp.MustCompile("`footfall [^`]*`")
		flag        = regexp.MustCompile(`--[a-z]`)
		option      = regexp.MustCompile(`(Options|Request|Settings|Config|Plan|Window)\.[A-Z]\w*|the \w+ argument`)
	)
	options := 0
	eachLibraryString(t, func(file, literal string) {
		if flag.MatchString(commandLine.ReplaceAllString(literal, "")) {
			t.Errorf("%s names a flag: %s", file, literal)
		}
		options += len(option.FindAllString(literal, -1))
		if left := option.FindString(asFlags(literal)); left != "" {
			t.Errorf("%s names %s, which has no flag in asFlags", file, left)
		}
	})
	if options == 0 {
		t.Error("no message was found")
	}
}
