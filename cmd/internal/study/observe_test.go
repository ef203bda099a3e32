package study

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model/modelfile"
)

// Real solves: the settings agree on the optimum, and each ablation withholds just its part.
func TestSettingsOnSampleModels(t *testing.T) {
	limits := Limits{Seconds: 600}
	var observations []Observation
	totals := map[string]Record{}
	for _, p := range SampleModels() {
		if p.Name != "assignment1" && p.Name != "location1" {
			continue
		}
		path := filepath.Join(t.TempDir(), p.Name+".mps")
		if err := modelfile.Write(path, p); err != nil {
			t.Fatal(err)
		}
		for _, setting := range Settings() {
			o := Observe(t.Context(), Job{path, setting, 1, limits})
			if o.Status != "optimal" {
				t.Fatalf("%s under %s: status %q, error %q", p.Name, setting, o.Status, o.Error)
			}
			observations = append(observations, o)
			total := totals[setting]
			for _, r := range []Record{o.Heuristics[farkasDive], o.Heuristics[conflictDive]} {
				total.Calls += r.Calls
				total.Conflicts += r.Conflicts
				total.Solutions += r.Solutions
			}
			totals[setting] = total
		}
	}
	if a := Analyse(observations, limits, false, nil); len(a.Disagreements) > 0 {
		t.Error(a.Disagreements)
	}
	for setting, total := range totals {
		runs := setting != "default" && setting != "coefdiving" && setting != "nolockdiving"
		learns := runs && !strings.HasSuffix(setting, "-noconfs")
		if total.Calls > 0 != runs || total.Conflicts > 0 != learns || strings.HasSuffix(setting, "-nosols") && total.Solutions > 0 {
			t.Errorf("under %s the paper's dives did %+v", setting, total)
		}
	}
}

func TestUnreadableFileCostsOneObservation(t *testing.T) {
	if o := Observe(t.Context(), Job{"absent.mps", OwnMix, 1, testLimits}); !strings.Contains(o.Error, "absent.mps") {
		t.Errorf("error %q does not name the file", o.Error)
	}
}
