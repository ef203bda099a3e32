package cluster

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// What release 5ae426b was given to encode as the files in testdata. Every field is set.
var (
	storedProblem = &wireProblem{
		Maximize: true, Offset: 1.5, Cost: []float64{1, 2, 3, 4}, ColLower: []float64{-1, 0, 2, 3}, ColUpper: []float64{math.Inf(1), 1, 6, 7},
		Kinds: []uint8{0, 1, 2, 3}, Rows: wireMatrix{Start: []int32{0, 2, 4}, Index: []int32{0, 1, 2, 3}, Value: []float64{5, 6, 7, 8}},
		RowLower: []float64{math.Inf(-1), 9}, RowUpper: []float64{10, 50},
		Indicators: []wireIndicator{{Row: 1, Col: 1, When: true}}, Sets: []wireSet{{Order: 2, Cols: []int32{0, 2, 3}}},
	}
	storedTask = &wireTask{
		Problem: storedProblem, Subtree: &wireSubtree{Cols: []int32{3}, Lower: []float64{4}, Upper: []float64{5}, Bound: 60},
		Gap: 0.01, Seed: 11, NodeLimit: 12, WorkLimit: 13, MemoryLimit: 14, TimeLimit: 15, Setting: "default", Kappa: 0.25, KappaSet: true, FirstSolution: true,
		Off: []string{"presolve"}, Starts: [][]float64{{0, 1, 2, 3}}, Known: []float64{0, 0, 6, 7}, Basis: []uint8{0, 1, 2, 3},
	}
	storedProgress = wireProgress{Time: 21, Nodes: 22, Open: 23, LPIterations: 24, Work: 25, Objective: 26, Bound: 27, Source: "moment"}
	storedReport   = &wireReport{
		Progress: storedProgress, Solution: &wireSolution{X: []float64{2, 0, 6, 7}, Objective: 49.5, Source: "solution"},
		Outcome: &wireOutcome{
			Status: 6, Objective: 31, Bound: 32, Source: "outcome", Ray: []float64{33}, Duals: []float64{34}, ReducedCosts: []float64{35}, FarkasRay: []float64{36},
			Basis: []uint8{3, 2, 1, 0}, Nodes: 41, LPIterations: 42, Work: 43, Conflicts: 44, Restarts: 45, PresolvedRows: 46, PresolvedCols: 47, RootBound: 48,
			Parts:      []wirePart{{Name: "part", Calls: 51, Found: 52, Time: 53}},
			Heuristics: []wireHeuristic{{Name: "heuristic", Calls: 61, Solutions: 62, Improving: 63, Conflicts: 64, PathLength: 65, LPIterations: 66, Work: 67, Time: 68}},
			History:    []wireProgress{storedProgress}, Excluded: "cut",
		},
	}
)

func gobOf[T any](t *testing.T, data []byte) *T {
	body := new(T)
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(body); err != nil {
		t.Fatal(err)
	}
	return body
}

// checkStored reads a stored body, and then sends it through the engine's types and back.
func checkStored[T, Wire any](t *testing.T, name string, want *Wire, decode func([]byte) (*T, error), encode func(*T) ([]byte, error)) {
	stored := must(os.ReadFile("testdata/" + name))
	for how, data := range map[string][]byte{"as stored": stored, "once converted": must(encode(must(decode(stored))))} {
		if got := gobOf[Wire](t, data); !reflect.DeepEqual(got, want) {
			t.Errorf("%s %s has lost a field:\n got %+v\nwant %+v", name, how, got, want)
		}
	}
}

func TestReleasedBodiesAreReadWhole(t *testing.T) {
	checkStored(t, "jobs1-task.gob", storedTask, decodeTask, encodeTask)
	checkStored(t, "jobs1-problem.gob", storedProblem, decodeProblem, encodeProblem)
	checkStored(t, "jobs1-report.gob", storedReport, decodeReport, encodeReport)
}

func TestReleasedCodesKeepTheirMeaning(t *testing.T) {
	checkCodes(t, statusCodes, map[search.Status]uint8{
		search.Optimal: 0, search.Infeasible: 1, search.Unbounded: 2, search.Stopped: 3, search.NodeLimit: 4, search.WorkLimit: 5, search.MemoryLimit: 6, search.Interrupted: 7, search.Unsure: 8,
	})
	checkCodes(t, basisCodes, map[simplex.VarStatus]uint8{simplex.Basic: 0, simplex.AtLower: 1, simplex.AtUpper: 2, simplex.AtZero: 3})
	checkCodes(t, kindCodes, map[model.Kind]uint8{model.Continuous: 0, model.Integer: 1, model.SemiContinuous: 2, model.SemiInteger: 3})

	unknown := must(encode(&wireReport{Outcome: &wireOutcome{Status: 9}}, func(_ *converter, w *wireReport) *wireReport { return w }))
	if _, err := decodeReport(unknown); !errors.As(err, new(malformedError)) {
		t.Errorf("an unknown status: got %v", err)
	}
}

func checkCodes[T comparable](t *testing.T, codes []T, want map[T]uint8) {
	for value, code := range want {
		if got := codeOf(new(converter), codes)(value); got != code {
			t.Errorf("the %T %v travels as %d, and was released as %d", value, value, got, code)
		}
	}
}

func TestNoTypeOfAnotherPackageTravels(t *testing.T) {
	var walk func(reflect.Type)
	walk = func(typ reflect.Type) {
		if path := typ.PkgPath(); path != "" && path != "time" && !strings.HasPrefix(typ.Name(), "wire") {
			t.Errorf("%v is part of the format", typ)
		}
		switch typ.Kind() {
		case reflect.Pointer, reflect.Slice:
			walk(typ.Elem())
		case reflect.Struct:
			for field := range typ.Fields() {
				walk(field.Type)
			}
		}
	}
	walk(reflect.TypeFor[wireTask]())
	walk(reflect.TypeFor[wireReport]())
}

func TestWhatTheFormatLacksIsRefused(t *testing.T) {
	p := *easy
	p.Lazy = func([]float64) ([]model.Row, error) { return nil, nil }
	if _, err := encodeProblem(&p); err == nil || !strings.Contains(err.Error(), "Lazy") {
		t.Errorf("got %v", err)
	}
}
