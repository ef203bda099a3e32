package indicator

import (
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/conflict"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/model"
)

// twoSlacks returns binaries 0 and 1 that hold the slacks 2 and 3 at zero, with slacks + x[4] ≥ 1 for a further binary.
func twoSlacks() *domain.Domain {
	inf := math.Inf(1)
	p := &model.Problem{
		Cost: make([]float64, 5), ColLower: make([]float64, 5), ColUpper: []float64{1, 1, inf, inf, 1}, RowLower: []float64{1}, RowUpper: []float64{inf},
	}
	p.Rows.Append([]int32{2, 3, 4}, []float64{1, 1, 1})
	d := domain.New(p, []bool{true, true, false, false, true}, nil)
	d.AddPropagator(set{{0, 2, true}, {1, 3, true}}.NewPropagator(d))
	d.Propagate()
	return d
}

func TestPropagatesBothWays(t *testing.T) {
	d := twoSlacks()
	if d.Open(); !d.Assume(domain.AtLeast(0, 1)) || !d.Propagate() || d.Upper[2] != 0 {
		t.Errorf("the slack may be %v while its indicator is on", d.Upper[2])
	}
	d.Backtrack(0)
	if d.Open(); !d.Assume(domain.AtLeast(2, 0.5)) || !d.Propagate() || d.Upper[0] != 0 {
		t.Error("the indicator may be on while its slack is positive")
	}
}

type lastClause struct{ literals []domain.Literal }

func (c *lastClause) Clause(literals []domain.Literal) { c.literals = slices.Clone(literals) }
func (*lastClause) Proof([]domain.Term, float64)       {}
func (*lastClause) Involved(domain.Side)               {}

func TestConflictAnalysisGoesThroughThePropagator(t *testing.T) {
	d, learnt := twoSlacks(), &lastClause{}
	analyzer := conflict.NewAnalyzer(d, learnt)
	d.Open()
	d.Assume(domain.AtLeast(0, 1))
	d.Propagate()
	d.Open()
	if d.Assume(domain.AtLeast(1, 1)); !d.Assume(domain.AtMost(4, 0)) || d.Propagate() {
		t.Fatal("nothing is left to meet the row, but propagation passes")
	}
	analyzer.Propagation()
	slices.SortFunc(learnt.literals, func(a, b domain.Literal) int { return int(a.Side - b.Side) })
	if want := []domain.Literal{domain.AtLeast(0, 1), domain.AtLeast(1, 1), domain.AtMost(4, 0)}; !slices.Equal(learnt.literals, want) {
		t.Errorf("learnt %v, want %v", learnt.literals, want)
	}
}
