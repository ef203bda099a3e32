package lpsolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// noise is the rounding error allowed in a sum, relative to its largest term.
const noise = 1e-12

// objective returns Cost·x + Offset by Neumaier's compensated summation.
func objective(p *model.Problem, x []float64) float64 {
	sum, lost := p.Offset, 0.0
	for j, c := range p.Cost {
		term := float64(c * x[j])
		next := sum + term
		if math.Abs(sum) >= math.Abs(term) {
			lost += (sum - next) + term
		} else {
			lost += (term - next) + sum
		}
		sum = next
	}
	return sum + lost
}

// isOptimal reports whether r meets the optimality conditions of p: primal
// and dual feasibility, and complementary slackness with a basis of the right size.
func isOptimal(p *model.Problem, r *Result) bool {
	n, basic := p.NumCols(), 0
	for _, status := range r.Basis {
		if status == simplex.Basic {
			basic++
		}
	}
	if basic != p.NumRows() {
		return false
	}
	dualSlack := tol.Dual * costUnit(p.Cost)
	residual, largest := reducedCosts(p, p.Cost, r.Duals)
	for i, y := range r.Duals {
		index, value := p.Rows.Row(i)
		var activity, size, term float64
		for k, j := range index {
			a := value[k]
			activity += a * r.X[j]
			size, term = max(size, math.Abs(a)), max(term, math.Abs(a*r.X[j]))
		}
		slack := tol.Primal*min(size, 10) + noise*term
		if !complementary(r.Basis[n+i], activity, p.RowLower[i], p.RowUpper[i], slack, y*size, dualSlack) {
			return false
		}
	}
	for j, d := range r.ReducedCosts {
		slack := dualSlack + noise*largest[j]
		if !(math.Abs(residual[j]-d) <= slack) ||
			!complementary(r.Basis[j], r.X[j], p.ColLower[j], p.ColUpper[j], tol.Primal+noise*math.Abs(r.X[j]), d, slack) {
			return false
		}
	}
	return true
}

// complementary reports whether a value is within its bounds and where its
// status says, and its dual value has a sign that this allows.
func complementary(status simplex.VarStatus, x, lower, upper, slack, dual, dualSlack float64) bool {
	if !(x >= lower-slack && x <= upper+slack) {
		return false
	}
	switch status {
	case simplex.AtLower:
		return x <= lower+slack && (dual >= -dualSlack || lower == upper)
	case simplex.AtUpper:
		return x >= upper-slack && (dual <= dualSlack || lower == upper)
	default:
		return math.Abs(dual) <= dualSlack
	}
}
