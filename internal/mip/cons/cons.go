// Package cons says what branch-and-cut needs from a kind of constraint that is
// not a linear row, after SCIP's constraint handlers (Achterberg, Constraint
// Integer Programming, chapter 3). Each kind is a package below this one. It
// implements Constraint, and those of the other interfaces that it can.
package cons

import (
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Constraint is all the constraints of one kind in a problem. Threads and
// sub-MIPs share it, so it does not change.
type Constraint interface {
	// Columns lists the columns that it reads. Presolve keeps them as they are,
	// and symmetry leaves them alone.
	Columns() []int32
	// Renumber returns the constraint of a problem in which column j is places[j].
	Renumber(places []int32) Constraint
	// Check judges a point whose integer columns are whole. If the point breaks
	// the constraint, rows are inequalities on Columns that cut it off and hold
	// for all solutions; only a Conditional may have none. An error ends the solve.
	Check(x []float64) (holds bool, rows []model.Row, err error)
}

// Propagating is a Constraint that tightens bounds, and explains why.
type Propagating interface {
	NewPropagator(d *domain.Domain) domain.Propagator
}

// Separating is a Constraint that cuts off fractional LP solutions.
type Separating interface {
	NewSeparator(d *domain.Domain, meter *work.Meter) Separator
}

// Separator finds the cuts of a Constraint for one thread.
type Separator interface {
	// Separate returns rows that x breaks and all solutions satisfy. It is asked
	// at each fractional LP solution of a node at the given depth, until it returns none.
	Separate(x []float64, depth int) []model.Row
}

// Locking is a Constraint that can tell rounding heuristics which moves may break it.
type Locking interface {
	// Locks calls lock for each side whose rise can break a constraint.
	Locks(lock func(domain.Side))
}

// Conditional is a Constraint that branching enforces: once its integer columns
// are fixed, it is no more than bounds on continuous ones.
type Conditional interface {
	// Restrict narrows bounds to what the integer values of x demand.
	Restrict(x, lower, upper []float64)
	// Branch returns a branching towards mending x, whose integer columns are whole.
	Branch(d *domain.Domain, x []float64) (l domain.Literal, broken bool)
	// BranchOnRay returns a branching under which the LP may lose an unbounded ray.
	BranchOnRay(d *domain.Domain, ray []float64) (l domain.Literal, blocks bool)
}

// Statable is a Constraint that a problem can hold.
type Statable interface {
	// AppendTo states the constraint in p, for a search elsewhere.
	AppendTo(p *model.Problem)
}

// All yields the constraints that are of type T.
func All[T any](constraints []Constraint) func(yield func(T) bool) {
	return func(yield func(T) bool) {
		for _, c := range constraints {
			if t, ok := c.(T); ok && !yield(t) {
				return
			}
		}
	}
}

// Marks returns whether each of so many columns is in some constraint, or nil if there is no constraint.
func Marks(constraints []Constraint, cols int) []bool {
	if len(constraints) == 0 {
		return nil
	}
	marks := make([]bool, cols)
	for _, c := range constraints {
		for _, j := range c.Columns() {
			marks[j] = true
		}
	}
	return marks
}
