package study

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInterruptedRunGoesOn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.jsonl")
	plan := Plan{Models: []string{"a", "b"}, Settings: []string{"default", OwnMix}, Seeds: []uint64{1, 2}, Limits: testLimits}
	solves := 0
	run := func(stopAt int) error {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		journal, err := OpenJournal(path)
		if err != nil {
			t.Fatal(err)
		}
		err = Run(ctx, plan.Missing(journal.Observations), 1, func(_ context.Context, job Job) Observation {
			if solves++; solves == stopAt {
				cancel()
			}
			return Observation{Job: job, Status: "infeasible"}
		}, journal, func() {})
		return errors.Join(err, journal.Close())
	}
	if err := run(4); !errors.Is(err, context.Canceled) {
		t.Fatalf("first run: %v", err)
	}
	data, _ := os.ReadFile(path)
	if err := os.WriteFile(path, append(data, `{"version":1,"mod`...), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := run(0); err != nil {
		t.Fatal(err)
	}
	observations, err := ReadJournal(path)
	if err != nil || len(observations) != 8 || len(plan.Missing(observations)) != 0 || solves != 9 {
		t.Errorf("%d observations from %d solves, error %v; want 8 from 9", len(observations), solves, err)
	}
}

func TestJournalErrorsNameTheLine(t *testing.T) {
	for line, want := range map[string]string{`{"version":2}`: "j:2: format version 2", `nonsense`: "j:2: invalid character"} {
		path := filepath.Join(t.TempDir(), "j")
		if err := os.WriteFile(path, []byte(`{"version":1}`+"\n"+line+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := OpenJournal(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", line, err, want)
		}
	}
}

func TestCrashCostsOneObservation(t *testing.T) {
	job := Job{"m", "default", 1, testLimits}
	o := InProcessOf(os.Args[0], "-test.no-such-flag")(t.Context(), job)
	if o.Job != job || !strings.Contains(o.Error, "crashed") {
		t.Errorf("got %+v, want the job with an error", o)
	}
}

func TestSettingsAreChecked(t *testing.T) {
	for setting, want := range map[string]string{"best": "unknown setting", "confdiving@x": "not a number", "confdiving@2": "between 0 and 1"} {
		if _, err := parseSetting(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", setting, err, want)
		}
	}
	if c, err := parseSetting("fathom@0"); err != nil || c.Setting != "" || !c.KappaSet {
		t.Errorf("fathom@0 gave %+v, %v", c, err)
	}
}
