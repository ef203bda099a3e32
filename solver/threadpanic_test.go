package solver_test

import (
	"bytes"
	"errors"
	"runtime/debug"
	"testing"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/solver"
)

func TestARulesPanicOnAnotherThreadIsAPanicError(t *testing.T) {
	rule := heur.Rule{
		Name:  "faulty",
		Score: func(*heur.Candidate, heur.Direction) float64 { return 0 },
		Round: func(*heur.Candidate) heur.Direction {
			if !bytes.Contains(debug.Stack(), []byte("testing.tRunner")) {
				panic("off the caller's goroutine")
			}
			return heur.Up
		},
	}
	_, err := solver.Solve(t.Context(), marketSplit(t), solver.WithThreads(2), solver.WithDiveRule(rule), solver.WithWorkLimit(2e8))
	if crash, ok := errors.AsType[*solver.PanicError](err); !ok || crash.Value != "off the caller's goroutine" || len(crash.Stack) == 0 {
		t.Errorf("error %v, want the rule's panic as a *PanicError", err)
	}
}
