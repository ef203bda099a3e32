package study

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// unfinished has a plan of the given value and a bound of 50 from half of the limit and 100 of work on.
func unfinished(setting string, objective float64, work int64) Observation {
	return Observation{
		Job: Job{"in/m.mps.gz", setting, 1, testLimits}, Status: "time-limit", Objective: &objective, Time: 72, Effort: work,
		History: []Moment{{Time: 36, Work: 100, Objective: &objective, Bound: new(50.0)}},
	}
}

func TestUnsolvedRunsAreMeasuredAgainstTheOptimum(t *testing.T) {
	a := Analyse([]Observation{unfinished("default", 200, 400), unfinished(OwnMix, 125, 300)}, testLimits, false, Optima{"m": {100, true}})
	g := a.unsolved("default", OwnMix)
	if len(g.instances) != 1 {
		t.Fatalf("%d instances are unsolved, want one", len(g.instances))
	}
	want := map[string]float64{
		"time": 72, "work": 400, "nodes": 0, "primal integral": 36 + 36*0.5, "dual integral": 36 + 36*0.5, "primal-dual integral": 36 + 36*0.75,
		"primal integral by work": 100 + 200*0.5, "final primal gap": 50, "final gap": 75,
	}
	for _, m := range a.measures() {
		near(t, m.name, m.of(g.instances[0], g.instances[0].under["default"]), want[m.name])
	}
	if row := "| unsolved | 1 | default | 0 | 72 |"; !strings.Contains(a.Tables(), row) {
		t.Errorf("no row %q in\n%s", row, a.Tables())
	}
}

func TestListedOptimaExposeWrongAnswers(t *testing.T) {
	for known, want := range map[Optimum]int{{100, true}: 0, {90, true}: 1, {90, false}: 1, {110, true}: 1, {110, false}: 0} {
		a := Analyse([]Observation{solvedIn("m.lp", "default", 1, 1)}, testLimits, false, Optima{"m": known})
		if len(a.Disagreements) != want {
			t.Errorf("an optimum of 100 beside %v: disagreements %q, want %d", known, a.Disagreements, want)
		}
	}
}

func TestReadOptima(t *testing.T) {
	read := func(text string) (Optima, error) {
		path := filepath.Join(t.TempDir(), "list.solu")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return ReadOptima(path)
	}
	got, err := read("\ufeff# known\r\n=opt=  a.1\t-3e2\r\n\n=inf= b\n=best= c.MPS.gz 7")
	if diff := cmp.Diff(Optima{"a.1": {-300, true}, "c": {7, false}}, got); err != nil || diff != "" {
		t.Errorf("error %v, difference %s", err, diff)
	}
	for text, want := range map[string]string{
		"":                          "lists no objective value",
		"=opt= a 1\na 2":            `list.solu:2: want "=opt= NAME VALUE"`,
		"=opt= a 1,5":               `list.solu:1: "1,5" is not a finite number`,
		"=opt= a NaN":               "not a finite number",
		"=opt= a 1\n=best= a.mps 2": `list.solu:2: "a" is listed twice`,
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %s", text, err, want)
		}
	}
}
