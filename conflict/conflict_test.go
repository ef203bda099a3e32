package conflict

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

type learntProof struct {
	terms []domain.Term
	rhs   float64
}

type recorder struct {
	clauses [][]domain.Literal
	proofs  []learntProof
}

func (r *recorder) Clause(literals []domain.Literal) {
	r.clauses = append(r.clauses, slices.Clone(literals))
}

func (r *recorder) Proof(terms []domain.Term, rhs float64) {
	r.proofs = append(r.proofs, learntProof{slices.Clone(terms), rhs})
}

func (*recorder) Involved(domain.Side) {}

// binaries returns a problem over n binaries with the rows "dense·x ≥ last element".
func binaries(n int, rows ...[]float64) *model.Problem {
	p := &model.Problem{Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n), Kinds: make([]model.Kind, n)}
	for _, row := range rows {
		addRow(p, row[:n], row[n], math.Inf(1))
	}
	return p
}

func addRow(p *model.Problem, dense []float64, lower, upper float64) {
	var index []int32
	var value []float64
	for j, v := range dense {
		if v != 0 {
			index, value = append(index, int32(j)), append(value, v)
		}
	}
	p.Rows.Append(index, value)
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
}

func analyzerFor(p *model.Problem) (*domain.Domain, *Analyzer, *recorder) {
	d, r := domain.New(p, slices.Repeat([]bool{true}, p.NumCols()), nil), &recorder{}
	d.Propagate()
	return d, NewAnalyzer(d, r), r
}

func decide(d *domain.Domain, l domain.Literal) bool {
	d.Open()
	return d.Assume(l) && d.Propagate()
}

func TestGraphAnalysisStopsAtTheFirstImplicationPoint(t *testing.T) {
	// x2 → x3; x3 → x4; x3 → x5; not all of x0, x4, x5. x1 plays no part.
	d, a, r := analyzerFor(binaries(6,
		[]float64{0, 0, -1, 1, 0, 0, 0}, []float64{0, 0, 0, -1, 1, 0, 0}, []float64{0, 0, 0, -1, 0, 1, 0},
		[]float64{-1, 0, 0, 0, -1, -1, -2}))
	decide(d, domain.AtLeast(0, 1))
	decide(d, domain.AtLeast(1, 1))
	if decide(d, domain.AtLeast(2, 1)) {
		t.Fatal("x0 and x2 cannot both be 1")
	}
	a.Propagation()
	if diff := cmp.Diff([][]domain.Literal{{domain.AtLeast(3, 1), domain.AtLeast(0, 1)}}, r.clauses); diff != "" {
		t.Errorf("clauses (-want +got):\n%s", diff)
	}
	if down, up := a.Locks(3); down != 0 || up != 1 {
		t.Errorf("x3 has %d down-locks and %d up-locks, want 0 and 1", down, up)
	}
	d.Backtrack(1)
	if !d.Propagate() || d.Upper[2] != 0 {
		t.Errorf("under x0 alone the clause should fix x2 to 0; upper bounds %v", d.Upper)
	}
}

func TestFarkasProofIsTheWeightedSumOfRows(t *testing.T) {
	// (x0 + x1 + x2 ≥ 1) + (x0 − x1 + 3 x3 ≥ 0.5) gives 2 x0 + x2 + 3 x3 ≥ 1.5.
	p := binaries(4, []float64{1, 1, 1, 0, 1}, []float64{1, -1, 0, 3, 0.5})
	d, a, r := analyzerFor(p)
	d.Open()
	d.Assume(domain.AtMost(0, 0))
	d.Assume(domain.AtMost(3, 0))
	a.Infeasible(simplex.New(p, simplex.Options{}), []int32{0, 1}, []float64{1, 1})
	want := []learntProof{{[]domain.Term{domain.NewTerm(0, -2.0/3), domain.NewTerm(2, -1.0/3), domain.NewTerm(3, -1)}, -0.5}}
	if diff := cmp.Diff(want, r.proofs, cmp.AllowUnexported(learntProof{}, domain.Term{}), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Errorf("proofs (-want +got):\n%s", diff)
	}
	// The proof and the clause "not both x0 and x3 at 0" lock x0; the proof alone locks x2.
	for col, want := range []int{2, 0, 1, 2} {
		if down, up := a.Locks(int32(col)); down != want || up != 0 {
			t.Errorf("x%d has %d down-locks and %d up-locks, want %d and 0", col, down, up, want)
		}
	}
}

func TestPoolIsBoundedAndLocksFollow(t *testing.T) {
	d, a, _ := analyzerFor(binaries(2))
	for range 3 * maxClauses {
		d.Clock++
		a.Adopt([]domain.Literal{domain.AtLeast(0, 1), domain.AtMost(1, 0)})
	}
	held := len(a.pool.clauses)
	_, up := a.Locks(0)
	if down, _ := a.Locks(1); held > maxClauses || up != held || down != held {
		t.Errorf("%d clauses held, with %d and %d locks", held, up, down)
	}
}

func randomProblem(random *rand.Rand) *model.Problem {
	n := 5 + random.IntN(3)
	p := binaries(n)
	for j := range n {
		p.Cost[j], p.ColLower[j] = float64(random.IntN(11)-5), -float64(random.IntN(2))
		p.ColUpper[j] += float64(random.IntN(2))
	}
	for range 3 + random.IntN(4) {
		dense := make([]float64, n)
		for range 4 {
			dense[random.IntN(n)] = float64(random.IntN(11) - 5)
		}
		lower := -float64(random.IntN(4))
		addRow(p, dense, lower, lower+[]float64{1, 4, math.Inf(1)}[random.IntN(3)])
	}
	return p
}

// solutions lists the feasible points of p that cost at most the cutoff.
func solutions(p *model.Problem, cutoff float64) (all [][]float64) {
	x := slices.Clone(p.ColLower)
	for {
		cost, feasible := 0.0, true
		for j, c := range p.Cost {
			cost += c * x[j]
		}
		for i := range p.NumRows() {
			index, value := p.Rows.Row(i)
			activity := 0.0
			for k, j := range index {
				activity += value[k] * x[j]
			}
			feasible = feasible && p.RowLower[i] <= activity && activity <= p.RowUpper[i]
		}
		if feasible && cost <= cutoff {
			all = append(all, slices.Clone(x))
		}
		j := 0
		for ; j < len(x) && x[j] == p.ColUpper[j]; j++ {
			x[j] = p.ColLower[j]
		}
		if j == len(x) {
			return all
		}
		x[j]++
	}
}

// dive branches at random until propagation or the LP fails, and analyses the failure.
func dive(random *rand.Rand, p *model.Problem, d *domain.Domain, a *Analyzer, cutoff float64) {
	lp := simplex.New(p, simplex.Options{})
	for range 2 * p.NumCols() {
		j := int32(random.IntN(p.NumCols()))
		if d.Fixed(j) {
			continue
		}
		l := domain.AtLeast(j, d.Lower[j]+1)
		if random.IntN(2) == 0 {
			l = domain.AtMost(j, d.Upper[j]-1)
		}
		if !decide(d, l) {
			a.Propagation()
			return
		}
		for j := range p.NumCols() {
			lp.SetBounds(j, d.Lower[j], d.Upper[j])
		}
		if lp.Solve() == simplex.Infeasible {
			rows, y := lp.FarkasRay()
			a.Infeasible(lp, rows, y)
			return
		} else if lp.Objective() > cutoff {
			a.Exceeded(lp, lp.Duals(), p.Cost, cutoff)
			return
		}
	}
}

func TestNoConflictExcludesASolutionUnderTheCutoff(t *testing.T) {
	clauses, proofs := 0, 0
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 0))
		p, cutoff := randomProblem(random), float64(random.IntN(12)-9)
		d, a, r := analyzerFor(p)
		for range 12 {
			if d.Backtrack(0); d.Propagate() {
				dive(random, p, d, a, cutoff)
			}
		}
		clauses, proofs = clauses+len(r.clauses), proofs+len(r.proofs)
		for _, x := range solutions(p, cutoff) {
			for _, clause := range r.clauses {
				if !slices.ContainsFunc(clause, func(l domain.Literal) bool { return l.Side.Of(x) < l.Value }) {
					t.Fatalf("seed %d: the clause %v excludes %v", seed, clause, x)
				}
			}
			for _, proof := range r.proofs {
				activity := 0.0
				for _, term := range proof.terms {
					activity += term.Weight * term.Side.Of(x)
				}
				if activity > proof.rhs+1e-9 {
					t.Fatalf("seed %d: the proof %v excludes %v", seed, proof, x)
				}
			}
		}
	}
	if clauses < 500 || proofs < 500 {
		t.Errorf("only %d clauses and %d proofs were checked", clauses, proofs)
	}
}
