package modelfile

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

const pulpStart = `\* m *\|Minimize|`

// Each name stands wherever PuLP can put one.
func TestNamesAsPuLPWritesThem(t *testing.T) {
	const layout = pulpStart + "N: 2 N + b + z|Subject To|_C1: N + b >= 1|N: z| - N <= 3|_C2:| N + z = 4|"
	const rows = "_C1: 1*N 1*b [1,Inf]; N: 1*z -1*N [-Inf,3]; _C2: 1*N 1*z [4,4]"
	for _, name := range strings.Fields("bin gen end End END int semi Semis Binary Bounds Generals sos SOS min max st pwl free " +
		"t_08:00:00 a:1 total: a*c x* m^2 age<30 k=1 n<=2 a\\c x_(1,_2) end:1") {
		for sections, want := range map[string]string{
			"Bounds| 0 <= N| 0 <= z|Generals|N|z|Binaries|b|End": "2*N [0,Inf] int; 1*b [0,1] int; 1*z [0,Inf] int; " + rows,
			"Bounds| 0 <= z|Generals|z|Binaries|b|N|End":         "2*N [0,1] int; 1*b [0,1] int; 1*z [0,Inf] int; " + rows,
			"Bounds| N free|Binaries|b|End":                      "2*N [-Inf,Inf]; 1*b [0,1] int; 1*z [0,Inf]; " + rows,
			"Binaries|b|SOS|S1:: | N: 1| z: 2|End":               "2*N [0,Inf]; 1*b [0,1] int; 1*z [0,Inf]; " + rows + "; sos { 1 [0 2]}",
		} {
			text := lines(strings.ReplaceAll(layout+sections, "N", name))
			p, warnings, err := ReadFrom(t.Context(), strings.NewReader(text), "f")
			if want = "min 0; " + strings.ReplaceAll(want, "N", name); err != nil || len(warnings) > 0 {
				t.Errorf("%s: %v, %v in\n%s", name, err, warnings, text)
			} else if got := describe(p); got != want {
				t.Errorf("got  %s\nwant %s", got, want)
			}
		}
	}
}

func TestDoubtfulLPFiles(t *testing.T) {
	const columns = "min 0; 1*bin [0,Inf] int; 1*x [0,Inf] int"
	runReadCases(t, "f.lp", []readCase{
		{"spelt differently", "min|bin + x|st|Generals|bin|x|End", columns, `"bin" is read as a column`},
		{"indented list", "min|bin + x|st|gen| bin|bin| x|end", "min 0; 1*bin [0,Inf] int; 1*x [0,1] int", ""},
		{"named already", "min|bin + x|st|gen|x bin|bin|x|end", "min 0; 1*bin [0,Inf] int; 1*x [0,1] int", ""},
		{"empty lists", "min| gen|st|bin|gen|semi|end", "min 0; 1*gen [0,Inf]", "read as a keyword"},
		{"two ends", "min|end + x|st|gen|end|x|end", "min 0; 1*end [0,Inf] int; 1*x [0,Inf] int", ""},
		{"a column named Binaries", pulpStart + "OBJ: Binaries + x|Subject To|Bounds| 0 <= x|Generals|x|Binaries|Binaries|End", "min 0; 1*Binaries [0,1] int; 1*x [0,Inf] int", ""},
		{"colons without PuLP's mark", "min| z: t:1 + y|st| c:t:1 + y >= 1| t:1 <= 2|end", "min 0; 1*t:1 [0,Inf]; 1*y [0,Inf]; c: 1*t:1 1*y [1,Inf]; c2: 1*t:1 [-Inf,2]", ""},
		{"a star with a bound", "min| a*b|st|bounds| a*b <= 1|end", "min 0; 1*a*b [0,1]", ""},
		{"a star between columns", pulpStart + "OBJ: x + x*y|Subject To|End", "min 0; 1*x [0,Inf]; 1*x*y [0,Inf]", "not as a quadratic term"},
		{"an edit to PuLP's file", pulpStart + "OBJ: x|Subject To|c:2x<=3|End", "min 0; 1*x [0,Inf]; c: 2*x [-Inf,3]", "read as an expression"},
		{"typography within PuLP's names", pulpStart + "OBJ: New\u00a0York–Rome|Subject To|End", "min 0; 1*New\u00a0York–Rome [0,Inf]", ""},
		withRow("lazy level", "Lazy Constraints 2| x + y <= 1|User Cuts -1 \\ note| y <= 3", "c1: 1*x 1*y [-Inf,1]; c2: 1*y [-Inf,3]"),
		withRow("lazy row on the heading's line", "Lazy Constraints 2 x <= 1", "c1: 2*x [-Inf,1]"),
	})
	runReadCases(t, "f.mps", []readCase{
		{"lazy level", "ROWS| N z|LAZYCONS 2| L c|USERCUTS 1| G d|COLUMNS| x c 1 d 2|ENDATA", "min 0; 0*x [0,Inf]; c: 1*x [-Inf,0]; d: 2*x [0,Inf]", ""},
		{"a blank that is none", "ROWS| N z|COLUMNS| x\u00a0 z 1|ENDATA", "min 0; 1*x\u00a0 [0,Inf]", "non-breaking space"},
	})
}

func TestErrorsNameTheCause(t *testing.T) {
	const start, space = "min| x|st|", "non-breaking space"
	runErrorCases(t, "f.lp", []errorCase{
		{"min|bin + x + y|st|gen|x|bin|y|end", 6, "a heading or the column"},
		{start + "c: x +|d: - y >= 1|end", 5, "expected +, -"},
		{"min| t:1 + y|st| c: t:1 >= 1|end", 2, "a label or the column"},
		{start + "c: x*y >= 1|end", 4, "quadratic"},
		{pulpStart + "OBJ: 3 2x4|End", 3, "start with a digit"},
		{"/* plan */|max: 3x;", 1, "lp_solve"},
		{"// plan|max: 3x;", 1, "lp_solve"},
		{"max: 3x + 2y;|c: x + y <= 4;", 2, "lp_solve"},
		{"min: ;|x >= 1;", 2, "lp_solve"},
		{"-x1 + 2 x2;|x1 <= 4;", 1, "lp_solve"},
		{"Minimize\u00a0| x|end", 1, space},
		{"min| x|Subject\u00a0To|end", 3, space},
		{start + "x >=\u00a01|end", 4, space},
		{start + "x >= 1\u00a0|end", 4, space},
		{start + "x\xa0+ y >= 1|end", 4, space},
		{start + "3 \x96x >= 1|end", 4, "U+2013"},
		{start + "\x1b[2Jx >= 1|end", 4, "escape code"},
	})
	runErrorCases(t, "f", []errorCase{
		{"NAME\u00a0t|ROWS|ENDATA", 1, space},
		{"ROWS| N\xa0z|ENDATA", 2, space},
	})
}

func TestStartsFromOtherSolvers(t *testing.T) {
	p := mustRead(t, lines("min| x + Objective + z|st| c: x >= 0| z: z >= 0| x >= 0|end"))
	const cbc = "Optimal - objective value 3.5|"
	for layout, text := range map[string]string{
		"CBC, all":          cbc + " 0 c 9 0| 1 z 9 0| 2 R2 9 0| 0 x 1 1| 1 Objective 0 1| 2 z 2.5 1|",
		"CBC, nonzero rows": cbc + " 0 c 9 0|** 1 z 9 0| 0 x 1 1| 2 z 2.5 1|",
		"CBC, one row":      cbc + " 0 c 9 0| 0 x 1 1| 2 z 2.5 1|",
		"CBC, commas":       "=obj= 3.5|name,solution|x,1|z,2.5|",
		"HiGHS, sparse":     "Model status|Optimal||# Primal solution values|Feasible|Objective 3.5|# Columns -2|x 1 0|z 2.5 2|",
		"HiGHS":             "Model status|Optimal||# Primal solution values|Feasible|Objective 3.5|# Columns 3|x 1|Objective 0|z 2.5|",
	} {
		s, err := ReadSolutionFrom(t.Context(), strings.NewReader(lines(text)), "f", p)
		if err != nil || s.Objective != 3.5 || !slices.Equal(s.Filled(), []float64{1, 0, 2.5}) {
			t.Errorf("%s: got %v, %v", layout, s, err)
		}
	}
	for text, want := range map[string]string{
		cbc + " 0 x 1 1| 1 w 1 1|":          `f:3: the model has no column "w"`,
		cbc + " 0 c 1 1| 0 w 1 1|":          `f:3: the model has no column "w"`,
		cbc + " 0 x 1 1| 0 x 2 1|":          "twice",
		"Columns| Index Status Lower Upper": "write_solution_style",
		"x\u00a01":                          "non-breaking space",
	} {
		if _, err := ReadSolutionFrom(t.Context(), strings.NewReader(lines(text)), "f", p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestSolutionsSurviveConversion(t *testing.T) {
	original := mustRead(t, lines("min| a + b + c + d + e + f + g + h|end"))
	var names nameList
	long := strings.Repeat("n", 200)
	for _, name := range []string{"ship[New York,2]", "end", "RHS", "x[1]", "x(1)", long + "a", long + "b", "B\xe4r"} {
		names.append([]byte(name))
	}
	original.Labels = &labels{cols: names}
	var mps, lp, both bytes.Buffer
	if err := errors.Join(WriteMPS(&mps, original), WriteLP(&lp, original), WriteLP(&both, mustRead(t, mps.String()))); err != nil {
		t.Fatal(err)
	}
	models := []*model.Problem{original, mustRead(t, mps.String()), mustRead(t, lp.String()), mustRead(t, both.String())}
	want := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	for _, pair := range [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 3}, {1, 0}, {2, 0}, {3, 1}} {
		var text bytes.Buffer
		if err := WriteSolutionTo(&text, models[pair[0]], Solution{X: want}); err != nil {
			t.Fatal(err)
		}
		if got, err := ReadSolutionFrom(t.Context(), &text, "f", models[pair[1]]); err != nil || !slices.Equal(got.X, want) {
			t.Errorf("from model %d to model %d: got %v, %v", pair[0], pair[1], got.X, err)
		}
	}
}
