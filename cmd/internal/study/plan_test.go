package study

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestFocusRunsAblationsOnTheirGroups(t *testing.T) {
	plan := Plan{
		Models: []string{"root", "locks"}, Seeds: []uint64{1}, Limits: testLimits, Focus: true,
		Settings: []string{"default", "farkdiving", "nolockdiving", "confdiving", "farkdiving-lp", "confdiving-nosols"},
	}
	if err := plan.Validate(); err != nil {
		t.Fatal(err)
	}
	var done []Observation
	for _, job := range plan.Missing(nil) {
		o := solvedIn(job.Model, job.Setting, 1, 10)
		switch job.Model + " " + job.Setting {
		case "root farkdiving":
			o.Nodes, o.Heuristics = 5, map[string]Record{farkasDive: {Solutions: 1}}
		case "locks farkdiving", "locks confdiving":
			o.Nodes = 20
		}
		done = append(done, o)
	}
	if len(done) != 8 {
		t.Fatalf("the first round has %d jobs, want the four main settings on two models", len(done))
	}
	want := []Job{{"root", "farkdiving-lp", 1, testLimits}, {"locks", "confdiving-nosols", 1, testLimits}}
	if diff := cmp.Diff(want, plan.Missing(done)); diff != "" {
		t.Error(diff)
	}
	// No solve was made as coefdiving, and so default stands in.
	if tables := Analyse(done, testLimits, false, nil).Tables(); !strings.Contains(tables, "| coefdiving | 2 | 1.000") {
		t.Errorf("no row for coefdiving in\n%s", tables)
	}

	plan.Settings = []string{"default", "farkdiving-lp"}
	if err := plan.Validate(); err == nil || !strings.Contains(err.Error(), `"farkdiving"`) {
		t.Errorf("error %v, want one that asks for farkdiving", err)
	}
}
