package study

import (
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var testLimits = Limits{Seconds: 72} // so that k is 0.1, 1 and 10

func solvedIn(model, setting string, seconds float64, nodes int64) Observation {
	return Observation{
		Job: Job{model, setting, 1, testLimits}, Status: "optimal", Objective: new(100.0), Time: seconds, Nodes: nodes,
		History: []Moment{{Bound: new(90.0)}, {Time: seconds, Objective: new(100.0), Bound: new(100.0)}},
	}
}

func (o Observation) with(change func(*Observation)) Observation {
	change(&o)
	return o
}

func models(g group) (names []string) {
	for _, in := range g.instances {
		names = append(names, in.model)
	}
	return names
}

func TestGroups(t *testing.T) {
	timedOut := func(o *Observation) { o.Status = "time-limit" }
	a := Analyse([]Observation{
		// The dive's own iterations do not make an instance affected.
		solvedIn("same", "default", 5, 10),
		solvedIn("same", "farkdiving", 5, 10).with(func(o *Observation) {
			o.LPIterations, o.Heuristics = 7, map[string]Record{farkasDive: {LPIterations: 7}}
		}),
		solvedIn("easy", "default", 0.05, 10), solvedIn("easy", "farkdiving", 2, 12),
		solvedIn("hard", "default", 73, 900).with(timedOut),
		solvedIn("hard", "farkdiving", 3, 50).with(func(o *Observation) { o.Heuristics = map[string]Record{farkasDive: {Solutions: 1}} }),
		solvedIn("open", "default", 73, 1).with(timedOut), solvedIn("open", "farkdiving", 73, 2).with(timedOut),
		solvedIn("lone", "default", 1, 1),
		solvedIn("lone", "farkdiving", 1, 2).with(func(o *Observation) { o.Seconds = 5 }),
	}, testLimits, false, nil)
	settings := []string{"default", "farkdiving"}
	got := map[string][]string{}
	for _, g := range append(a.ladder(a.affected(settings...), settings...), a.all(settings...), a.afterRoot()) {
		got[g.name] = models(g)
	}
	want := map[string][]string{
		"all": {"easy", "hard", "open", "same"}, "affected": {"easy", "hard"}, "afterroot": {"hard"},
		"[0.1 s, limit]": {"hard"}, "[1 s, limit]": {"hard"}, "[10 s, limit]": nil,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	// The unsolved instance counts as 72 s, and 3/72 = 0.042.
	for _, row := range []string{"| afterroot | 1 | default | 0 | 72 |", "| farkdiving | 1 | 0.042 |"} {
		if !strings.Contains(a.Tables(), row) {
			t.Errorf("no row %q in\n%s", row, a.Tables())
		}
	}
}

func TestVirtualBestIsTheBestDive(t *testing.T) {
	o := &Observation{Heuristics: map[string]Record{
		"guided-diving": {Solutions: 4, Conflicts: 1}, coefficientDive: {Solutions: 2, Conflicts: 9}, "rins": {Solutions: 50},
	}}
	near(t, "solutions", virtualBest(o, solutions), 4)
	near(t, "conflicts", virtualBest(o, conflicts), 9)
}

func TestDisagreement(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Observation)
		want   int
	}{
		"within the gap":          {func(o *Observation) { o.Objective = new(100.009) }, 0},
		"another optimum":         {func(o *Observation) { o.Objective = new(100.02) }, 1},
		"infeasible":              {func(o *Observation) { o.Status, o.Objective = "infeasible", nil }, 1},
		"unbounded":               {func(o *Observation) { o.Status, o.Objective = "unbounded", nil }, 1},
		"worse at the limit":      {func(o *Observation) { o.Status, o.Objective = "time-limit", new(120.0) }, 0},
		"better than the optimum": {func(o *Observation) { o.Status, o.Objective = "time-limit", new(80.0) }, 1},
	} {
		a := Analyse([]Observation{solvedIn("m", "default", 1, 1), solvedIn("m", "confdiving", 1, 1).with(c.change)}, testLimits, false, nil)
		if len(a.Disagreements) != c.want {
			t.Errorf("%s: disagreements %q, want %d", name, a.Disagreements, c.want)
		}
	}
}

func TestAllFiguresAreDrawn(t *testing.T) {
	var observations []Observation
	for k, setting := range Settings() {
		observations = append(observations, solvedIn("m", setting, 0.05, int64(k)).with(func(o *Observation) {
			o.Heuristics = map[string]Record{farkasDive: {Calls: 2, Solutions: 1}}
		}))
	}
	dir := t.TempDir()
	files, err := Analyse(observations, testLimits, false, nil).WriteFigures(dir)
	if err != nil || len(files) != 7 {
		t.Fatalf("figures %q, error %v; want seven", files, err)
	}
	for _, name := range files {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err == nil {
			_, err = png.DecodeConfig(strings.NewReader(string(data)))
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
