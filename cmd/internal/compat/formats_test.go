package compat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/cmd/internal/study"
)

// The stored bodies of cluster jobs are tested in their own package, since their types are not exported.

func TestSolutionFile(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		solve := func() []byte { return run(t, string(r), "fathom solve model.lp --solution -") }
		if stored, today := r.stored(t, "model.sol", solve), solve(); !bytes.Equal(stored, today) {
			t.Errorf("the release wrote\n%s\nand now it is\n%s", stored, today)
		}
		run(t, string(r), "fathom check model.lp model.sol --tolerance 0")
		if result := run(t, string(r), "fathom solve model.lp --json --start model.sol"); !bytes.Contains(result, []byte(`"start":"accepted"`)) {
			t.Errorf("as a start: got %s", result)
		}
	})
}

func TestJSONResults(t *testing.T) {
	// The rest tell how the answer was found, so only their types are promised.
	answers := strings.Fields("version file status objective maximize rows cols integers nonzeros values slacks start conflict ray feasible exact_objective")
	eachRelease(t, func(t *testing.T, r release) {
		for name, line := range map[string]string{
			"result.json":     "solve model.lp --values --duals --start model.sol --threads 1",
			"infeasible.json": "solve infeasible.lp --explain --threads 1",
			"unbounded.json":  "solve unbounded.lp --threads 1",
			"check.json":      "check model.lp model.sol",
		} {
			made := func() []byte { return run(t, string(r), "fathom "+line+" --json") }
			stored, today := decode(r.stored(t, name, made)), decode(made())
			for key, value := range stored {
				if _, ok := today[key]; !ok {
					t.Errorf("%s: %s is gone", name, key)
				} else {
					covers(t, name+": "+key, value, today[key], slices.Contains(answers, key))
				}
			}
		}
	})
}

func TestStudyJournal(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		const line = "fathom-study model.lp --seeds 1,2 --settings default,farkdiving -o ."
		folder := t.TempDir()
		journal := filepath.Join(folder, "results.jsonl")
		put := func(path string, data []byte) {
			if err := os.WriteFile(path, data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		put(filepath.Join(folder, "model.lp"), must(os.ReadFile(r.path("study.lp"))))
		stored := r.stored(t, "results.jsonl", func() []byte { run(t, folder, line); return must(os.ReadFile(journal)) })
		put(journal, stored)

		observations := must(study.ReadJournal(journal))
		for k, text := range slices.Collect(bytes.Lines(stored)) {
			covers(t, fmt.Sprint("line ", k+1), decode(text), decode(must(json.Marshal(observations[k]))), true)
		}
		if run(t, folder, line); !bytes.Equal(must(os.ReadFile(journal)), stored) {
			t.Error("the study does not resume from its journal")
		}
	})
}

func decode(text []byte) (object map[string]any) {
	if err := json.Unmarshal(text, &object); err != nil {
		panic(err)
	}
	return object
}

// covers fails unless today's JSON value has every field of the stored one, with the same type and, if exact, the same value.
func covers(t *testing.T, path string, stored, today any, exact bool) {
	t.Helper()
	if reflect.TypeOf(stored) != reflect.TypeOf(today) {
		if exact || stored != nil && today != nil {
			t.Errorf("%s was %v, and is now %v", path, stored, today)
		}
		return
	}
	switch stored := stored.(type) {
	case map[string]any:
		for key, value := range stored {
			// A heuristic may go, or not be called.
			if now, ok := today.(map[string]any)[key]; ok {
				covers(t, path+"."+key, value, now, exact)
			} else if exact || !strings.HasSuffix(path, "heuristics") && !optional[key] {
				t.Errorf("%s.%s is gone", path, key)
			}
		}
	case []any:
		list := today.([]any)
		if exact && len(list) != len(stored) {
			t.Errorf("%s was %v, and is now %v", path, stored, list)
		}
		for k := range min(len(stored), len(list)) {
			covers(t, fmt.Sprintf("%s[%d]", path, k), stored[k], list[k], exact)
		}
	case float64:
		if exact && math.Abs(stored-today.(float64)) > 1e-9 {
			t.Errorf("%s was %v, and is now %v", path, stored, today)
		}
	default:
		if exact && stored != today {
			t.Errorf("%s was %v, and is now %v", path, stored, today)
		}
	}
}

// optional are the fields that are left out when they are empty. The listing of the API holds their names.
var optional = map[string]bool{"source": true}
