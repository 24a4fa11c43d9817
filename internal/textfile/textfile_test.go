package textfile

import (
	"reflect"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestNumbersInBothConventions(t *testing.T) {
	for cell, want := range map[string][2]float64{ // with a decimal point; with a decimal comma
		"1.5": {1.5, 1.5}, "1,5": {1.5, 1.5}, "1,234": {1234, 1.234}, "1.234": {1.234, 1234}, "0.234": {0.234, 0.234},
		"1,234.5": {1234.5, 1234.5}, "1.234,5": {1234.5, 1234.5},
		"1\u00a0234,5": {1234.5, 1234.5}, "1'234.5": {1234.5, 1234.5},
		"−2e1": {-20, -20}, "+.5": {0.5, 0.5}, "(0.5)": {-0.5, -0.5}, "0.5-": {-0.5, -0.5}, "１．５": {1.5, 1.5},
	} {
		for i, comma := range []bool{false, true} {
			if got, ok := Number(cell, comma); !ok || got != want[i] {
				t.Errorf("%q with decimal comma %v is %v, %v", cell, comma, got, ok)
			}
		}
	}
	for _, cell := range []string{"", "NaN", "inf", "0x10", "1_0", "1.2.3", "1,2,3", "1 2", "1e999"} {
		if got, ok := Number(cell, false); ok {
			t.Errorf("%q is read as %v", cell, got)
		}
	}
}

func TestListsByPositionOrByHeader(t *testing.T) {
	for _, text := range []string{"\n\na 1.5 2\n", "Goals\nY;ID;X\n2;a;1,5\n", "id,x,y\n# note\n\"a\",1.5,2"} {
		got := testkit.Must(ReadList(testkit.Write(t, t.TempDir(), "list", text), "", "x", "y"))
		if want := []Entry{{"a", 3, []float64{1.5, 2}}}; !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %v", text, got)
		}
	}
	_, err := ReadList(testkit.Write(t, t.TempDir(), "list", "a,1,2\nb,1,?\n"), "", "x", "y")
	testkit.WantError(t, err, "list:2:", "id,x,y")
}

func FuzzList(f *testing.F) {
	f.Add("Goals\nY;ID;X\n2;\"a\";1,5\n")
	f.Fuzz(func(t *testing.T, text string) {
		entries, _ := parseList("list", text, []string{"x", "y"})
		for _, e := range entries {
			if len(e.Values) != 2 {
				t.Errorf("got %v", e)
			}
		}
	})
}
