package modelfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/fathom-mip/fathom/model"
)

var awkwardNames = []string{
	"", " ", "x", "x", "x~2", "a b", "line\nbreak", "end", "End", "st", "free", "RHS", "BND", "obj", "ENDATA", "inf", "nan", "1", "e1",
	"S1", "'MARKER'", "*", "$a", "a:b", "a[1]", "a(1)", "-", `\`, "größe", "\xff", "=obj=", "#", strings.Repeat("long", 100),
}

func drawProblem(t *rapid.T) *model.Problem {
	number := rapid.OneOf(rapid.SampledFrom([]float64{0, 1, -1, 0.1, 1e-300}), rapid.Float64Range(-1e19, 1e19))
	name := rapid.OneOf(rapid.SampledFrom(awkwardNames), rapid.String())
	interval := func() (lower, upper float64) {
		a, b := number.Draw(t, "bound"), number.Draw(t, "bound")
		return rapid.SampledFrom([]float64{min(a, b), math.Inf(-1)}).Draw(t, "lower"), rapid.SampledFrom([]float64{max(a, b), math.Inf(1)}).Draw(t, "upper")
	}
	p := &model.Problem{Name: name.Draw(t, "name"), Maximize: rapid.Bool().Draw(t, "max"), Offset: number.Draw(t, "offset")}
	var names model.Names
	var cols []int32
	for j := range rapid.IntRange(0, 12).Draw(t, "cols") {
		lower, upper := interval()
		kind := model.Kind(rapid.IntRange(0, 3).Draw(t, "kind"))
		if j == 0 {
			lower, upper, kind = 0, 1, model.Integer
		}
		p.Cost, p.Kinds = append(p.Cost, number.Draw(t, "cost")), append(p.Kinds, kind)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
		names.Cols, cols = append(names.Cols, name.Draw(t, "col")), append(cols, int32(j))
	}
	some := func() []int32 {
		return rapid.Permutation(cols).Draw(t, "order")[:rapid.IntRange(0, len(cols)).Draw(t, "count")]
	}
	for i := range rapid.IntRange(0, 6).Draw(t, "rows") {
		index := some()
		p.Rows.Append(index, rapid.SliceOfN(number, len(index), len(index)).Draw(t, "values"))
		lower, upper := interval()
		p.RowLower, p.RowUpper, names.Rows = append(p.RowLower, lower), append(p.RowUpper, upper), append(names.Rows, name.Draw(t, "row"))
		if len(cols) > 0 && rapid.IntRange(0, 5).Draw(t, "indicator") == 5 {
			p.Indicators = append(p.Indicators, model.Indicator{Row: int32(i), When: i%2 == 0})
		}
		if members := some(); len(members) > 0 && i%3 == 0 {
			p.Sets = append(p.Sets, model.OrderedSet{Name: name.Draw(t, "set"), Order: 1 + i%2, Cols: members})
		}
	}
	p.Labels = names
	return p
}

// side is one inequality of a row, which is what both formats keep.
type side struct {
	Terms     map[int32]float64
	Upper     bool
	Bound     float64
	Condition []model.Indicator
}

func sides(p *model.Problem) (all []side) {
	for i := range p.NumRows() {
		s := side{Terms: map[int32]float64{}}
		index, value := p.Rows.Row(i)
		for k, j := range index {
			if value[k] != 0 {
				s.Terms[j] = value[k]
			}
		}
		for _, indicator := range p.Indicators {
			if int(indicator.Row) == i {
				s.Condition = append(s.Condition, model.Indicator{Col: indicator.Col, When: indicator.When})
			}
		}
		for k, bound := range []float64{p.RowLower[i], p.RowUpper[i]} {
			if s.Upper, s.Bound = k == 1, bound; math.Abs(bound) < infiniteBound {
				all = append(all, s)
			}
		}
	}
	return all
}

// roundTrip writes and reads a problem, and returns how the result differs.
func roundTrip(p *model.Problem, format Format) (diff string, err error) {
	write, lastBit := WriteLP, 0.0
	if format == MPS {
		write, lastBit = WriteMPS, 0x1p-51
	}
	var file bytes.Buffer
	if err := write(&file, p); err != nil {
		return "", err
	}
	back, _, err := ReadFrom(context.Background(), bytes.NewReader(file.Bytes()), "f")
	if err != nil {
		return err.Error() + "\n" + file.String(), nil
	}
	diff = cmp.Diff(p, back, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(model.OrderedSet{}, "Name"),
		cmpopts.IgnoreFields(model.Problem{}, "Name", "Labels", "Rows", "RowLower", "RowUpper", "Indicators"))
	isBound := func(path cmp.Path) bool { return path.Last().String() == ".Bound" }
	if diff += cmp.Diff(sides(p), sides(back), cmp.FilterPath(isBound, cmpopts.EquateApprox(lastBit, 0))); diff != "" {
		diff += file.String()
	}
	return diff, nil
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		for _, format := range []Format{MPS, LP} {
			if diff, err := roundTrip(p, format); diff != "" || err != nil {
				t.Fatal(err, diff)
			}
		}
		want := Solution{X: p.Cost, Objective: p.Offset}
		var file bytes.Buffer
		if err := WriteSolutionTo(&file, p, want); err != nil {
			t.Fatal(err)
		}
		got, err := ReadSolutionFrom(t.Context(), &file, "f", p)
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" || err != nil {
			t.Fatal(err, diff)
		}
	})
}

func TestEscaping(t *testing.T) {
	n := newNamer(&lpAlphabet)
	for _, c := range [][2]string{
		{"ship[a,1]", "ship(a,1)"}, {"ship(a,1)", "ship(a,1)~2"}, {"New York", "New%20York"}, {"end", "%65nd"},
		{"2x", "%32x"}, {"inflow", "%69nflow"}, {"", "_"}, {"", "_~2"}, {"_~3", "_~3"}, {"", "_~4"},
	} {
		if got, err := n.add([]byte(c[0])); err != nil || string(got) != c[1] {
			t.Errorf("%q became %q, %v; want %q", c[0], got, err, c[1])
		}
	}
}

func TestWrittenText(t *testing.T) {
	p := mustRead(t, lines("max| 3 x - y + 2|st| c: 1 <= x + 0.5 y <= 4|bounds| y free|gen| x|end"))
	for want, write := range map[string]func(io.Writer, *model.Problem) error{
		"Maximize| obj: 3 x - y + 2|Subject To| c: x + 0.5 y >= 1| c~2: x + 0.5 y <= 4|Bounds| y free|Generals| x|End|": WriteLP,
		"NAME          model FREE|OBJSENSE|    MAX|ROWS| N  obj| G  c|COLUMNS|" +
			"    MARKER    'MARKER'                 'INTORG'|    x         obj       3|    x         c         1|" +
			"    MARKER    'MARKER'                 'INTEND'|    y         obj       -1|    y         c         0.5|" +
			"RHS|    RHS       obj       -2|    RHS       c         1|RANGES|    RNG       c         3|" +
			"BOUNDS| PL BND       x| FR BND       y|ENDATA|": WriteMPS,
	} {
		var got strings.Builder
		if err := write(&got, p); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(lines(want), got.String()); diff != "" {
			t.Error(diff)
		}
	}
}

func TestFilesAreWrittenWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "plan.LP.gz")
	p := mustRead(t, lines("min| x|st| c: x >= 1|end"))
	if err := errors.Join(CheckOutput(path), Write(path, p), CheckOutput(path)); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("disk full")
	err := writeFile(path, func(w io.Writer) error { _, _ = io.WriteString(w, "half"); return broken })
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	for _, spoil := range []func(*model.Problem){
		func(p *model.Problem) { p.Offset = math.NaN() },
		func(p *model.Problem) { p.Kinds = nil },
		func(p *model.Problem) { p.Further = []model.Objective{{Cost: []float64{1}}} },
		func(p *model.Problem) { p.Lazy = func([]float64) ([]model.Row, error) { return nil, nil } },
	} {
		bad := *p
		if spoil(&bad); Write(path, &bad) == nil {
			t.Errorf("wrote %+v", bad)
		}
	}
	if back, _, err := Read(t.Context(), path); err != nil || describe(back) != describe(p) {
		t.Errorf("the first file did not survive: %v", err)
	}
	if left, _ := os.ReadDir(dir); len(left) != 1 {
		t.Errorf("left behind: %v", left)
	}
	for _, bad := range []string{"", dir, filepath.Join(dir, "missing", "x.sol")} {
		if err := CheckOutput(bad); err == nil || !strings.Contains(err.Error(), "cannot write "+bad+":") {
			t.Errorf("CheckOutput(%q) = %v", bad, err)
		}
	}
}

func TestReadSolution(t *testing.T) {
	p := mustRead(t, lines("min| x[1] + y + z|end"))
	for solver, text := range map[string]string{
		"MIPLIB": "=obj= 3.5|x[1] 1|z 2.5|",
		"SCIP":   "solution status: optimal solution found|objective value:      3.5|x[1]   1 \t(obj:1)|z    2.5 \t(obj:1)|",
		"CBC":    "Optimal - objective value 3.50000000|      0 x(1)     1     1|**    2 z   2.5    0|",
		"Gurobi": "# Solution for model m|# Objective value = 3.5|x[1] 1|y 0|z 2.5|",
		"HiGHS":  "Model status|Optimal||# Primal solution values|Feasible|Objective 3.5|# Columns 3|x[1] 1|y 0|z 2.5|# Rows 1|z 9|",
	} {
		s, err := ReadSolutionFrom(t.Context(), strings.NewReader(lines(text)), "f", p)
		if err != nil || s.Objective != 3.5 || !slices.Equal(s.Filled(), []float64{1, 0, 2.5}) {
			t.Errorf("%s: got %v, %v", solver, s, err)
		}
	}
	for text, want := range map[string]string{
		"y 1|w 2":   `f:2: the model has no column "w"`,
		"y 1|y 2":   "twice",
		"y 1,5":     "decimal comma",
		"y nan":     "NaN",
		"y inf":     "infinite",
		"=infeas=":  "no solution",
		"some text": "no solution",
	} {
		if _, err := ReadSolutionFrom(t.Context(), strings.NewReader(lines(text)), "f", p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
