package table

import (
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestUsersTextStaysText(t *testing.T) {
	table := Table{Title: "T", Header: []string{"id", "x"}, Rows: [][]string{{"=a|<b>_%\x1b", "-1.5"}}}
	for format, want := range map[Format]string{
		Text:     "=a|<b>_%   -1.5\n",
		Markdown: `| =a\|&lt;b>_%  | -1.5 |`,
		LaTeX:    `=a|<b>\_\%  & -1.5 \\`,
		CSV:      "id,x\n'=a|<b>_%\x1b,-1.5\n",
	} {
		var out strings.Builder
		testkit.Check(t, table.Write(&out, format))
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s: got %q, want %q in it", format, out.String(), want)
		}
	}
}
