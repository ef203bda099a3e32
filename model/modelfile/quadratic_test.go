package modelfile_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
)

func TestQuadraticObjectives(t *testing.T) {
	const mps = "NAME|ROWS| N obj|COLUMNS| x obj 1| y[1] obj 1|"
	want := model.Matrix{Start: []int32{0, 2, 4}, Index: []int32{0, 1, 0, 1}, Value: []float64{4, -1, -1, 3}}
	dir := t.TempDir()
	for _, c := range []struct{ text, fault string }{
		{mps + "QUADOBJ| x x 4| x y[1] -1| y[1] y[1] 3|ENDATA", ""},
		{mps + "QUADOBJ| y[1] x -1 y[1] 3| x x 4|ENDATA", ""},
		{mps + "QMATRIX| x x 4| x y[1] -1| y[1] x -1| y[1] y[1] 3|ENDATA", ""},
		{mps + "QSECTION obj| x x 4| x y[1] -1| y[1] y[1] 3|ENDATA", ""},
		{"min| obj: x + y[1] + [ 4 x ^ 2 - 2 x * y[1] + 3 y[1] ^2 ] / 2|end", ""},
		{"min| obj: [3 x^2 - x*y[1]|+ 3 y[1]*y[1]]/2 + x - [ y[1] * x - x * x ]| / 2|st| x >= 1|end", ""},
		{mps + "QUADOBJ| x y[1] 1| y[1] x 1|ENDATA", "both orders"},
		{mps + "QMATRIX| x y[1] 1|ENDATA", "one order only"},
		{mps + "QUADOBJ| x z 1|ENDATA", "not declared"},
		{mps + "QSECTION c| x x 1|ENDATA", "quadratic rows"},
		{"min| obj: [ 1e999 x ^ 2 ] / 2|end", "infinite"},
		{"min| obj: [ x ^ 2", "cut short"},
	} {
		path := filepath.Join(dir, "model")
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(c.text, "|", "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		p, _, err := modelfile.Read(t.Context(), path)
		if c.fault != "" {
			if err == nil || !strings.Contains(err.Error(), c.fault) {
				t.Errorf("%s: got %v, want %q", c.text, err, c.fault)
			}
			continue
		}
		for _, copy := range []string{"copy.lp", "copy.mps", ""} {
			if err != nil || !reflect.DeepEqual(p.Quadratic, want) {
				t.Fatalf("%s, from %s: got %+v and %v", c.text, path, p, err)
			}
			if path = filepath.Join(dir, copy); copy != "" {
				if err = modelfile.Write(path, p); err == nil {
					p, _, err = modelfile.Read(t.Context(), path)
				}
			}
		}
	}
}
