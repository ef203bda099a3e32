package domain

// Side names a column or its negative: side 2j stands for x_j and side 2j+1
// for −x_j. Every bound is then a lower bound on a side, and one routine
// serves both directions.
type Side int32

// LowerSide returns the side whose bound is the lower bound of a column.
func LowerSide(col int32) Side { return Side(2 * col) }

// UpperSide returns the side whose bound is minus the upper bound of a column.
func UpperSide(col int32) Side { return Side(2*col + 1) }

// Col returns the side's column.
func (s Side) Col() int32 { return int32(s >> 1) }

// IsUpper reports whether the side stands for the column's negative.
func (s Side) IsUpper() bool { return s&1 == 1 }

// Opposite returns the other side of the same column.
func (s Side) Opposite() Side { return s ^ 1 }

// Of returns the side's value at the point x.
func (s Side) Of(x []float64) float64 {
	if s.IsUpper() {
		return -x[s.Col()]
	}
	return x[s.Col()]
}

// Literal is the statement Side ≥ Value.
type Literal struct {
	Side  Side
	Value float64
}

// AtLeast returns the literal x[col] ≥ value.
func AtLeast(col int32, value float64) Literal { return Literal{LowerSide(col), value} }

// AtMost returns the literal x[col] ≤ value.
func AtMost(col int32, value float64) Literal { return Literal{UpperSide(col), -value} }

// Not returns the negation of a literal on an integer column.
func (l Literal) Not() Literal { return Literal{l.Side.Opposite(), 1 - l.Value} }

// Reason is the constraint that implied a bound: a row, a clause, a propagator, or none.
type Reason int32

// NoReason marks a branching, or a deduction that no single constraint explains.
const NoReason Reason = -1

// firstPropagator is the reason of the first propagator. Rows stay below it.
const firstPropagator Reason = 1<<31 - 1<<20

func clauseReason(clause int32) Reason { return Reason(-2 - clause) }

// IsRow reports whether the reason is a row.
func (r Reason) IsRow() bool { return r >= 0 && r < firstPropagator }

// IsPropagator reports whether the reason is a propagator.
func (r Reason) IsPropagator() bool { return r >= firstPropagator }

// IsClause reports whether the reason is a clause.
func (r Reason) IsClause() bool { return r < NoReason }

func (r Reason) clause() int32 { return int32(-2 - r) }
