// Package square minimises a convex quadratic objective in branch-and-cut by
// outer approximation (Quesada and Grossmann). The objective becomes a sum of
// squares, each under a column of its own that tangents hold up, so that every
// relaxation is an LP. A square that a binary switches off gets perspective cuts
// (Frangioni and Gentile). The tangents only bound: a candidate's value comes
// from the quadratic program that its integers leave.
package square

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// Cuts are sought while the columns fall short of the squares by more than this share of
	// their total: at the root, in the tree, and at a candidate of a heuristic's sub-MIP.
	rootShortfall, treeShortfall, candidateShortfall = 1e-5, 2e-3, 1e-3
	// After treeRounds of cuts at a node, branching gains more.
	treeRounds = 3
	// leastViolation, relative to a cut's largest coefficient, is well above what an LP lets pass.
	leastViolation = 4 * tol.Feasibility
)

// square is x[above] ≥ weight·x[col]².
type square struct {
	col, above int32
	weight     float64
	whole      bool // the column is an integer
	on         onOff
	// lower and upper bound the column, and so the points at which a tangent is of use.
	lower, upper float64
}

// onOff is a binary, at one of whose values a column is zero.
type onOff struct {
	col     int32 // or -1
	negated bool  // that value is 1
}

func (o onOff) at(x []float64) float64 {
	switch {
	case o.col < 0:
		return 1
	case o.negated:
		return 1 - x[o.col]
	}
	return x[o.col]
}

// line returns the slope and the drop of the highest valid slope·y − drop·on at
// x: a tangent of the perspective y²/on or, for an integer, a chord between neighbours.
func (s *square) line(x []float64) (slope, drop float64) {
	at := min(max(x[s.col]/max(s.on.at(x), tol.Integrality), s.lower), s.upper)
	if s.whole {
		k := min(math.Floor(at), s.upper-1)
		return s.weight * (2*k + 1), s.weight * k * (k + 1)
	}
	return 2 * s.weight * at, s.weight * at * at
}

// cut returns the row x[above] ≥ slope·x[col] − drop·on.
func (s *square) cut(slope, drop float64) model.Row {
	row := model.Row{Index: []int32{s.above, s.col}, Value: []float64{1, -slope}, Lower: -drop, Upper: math.Inf(1)}
	switch {
	case s.on.col < 0 || drop == 0:
	case s.on.negated:
		row.Index, row.Value = append(row.Index, s.on.col), append(row.Value, -drop)
	default:
		row.Index, row.Value, row.Lower = append(row.Index, s.on.col), append(row.Value, drop), 0
	}
	return row
}

// usable reports whether a cut says more than the column's bound of zero, in numbers that an LP can hold.
func usable(slope, drop float64) bool {
	const tiny, huge = 1e-6, 1e18
	return math.Abs(slope) > tiny && drop < huge
}

// constraint is all the squares of an objective.
type constraint struct {
	squares []square
	// kept are further columns that presolve must leave, so that the integers
	// of a presolved problem determine those of the quadratic program.
	kept []int32
}

func (c *constraint) Columns() []int32 {
	cols := slices.Clone(c.kept)
	for _, s := range c.squares {
		cols = append(cols, s.col, s.above)
	}
	return cols
}

func (c *constraint) Renumber(places []int32) cons.Constraint {
	next := &constraint{slices.Clone(c.squares), make([]int32, len(c.kept))}
	for k, j := range c.kept {
		next.kept[k] = places[j]
	}
	for k := range next.squares {
		s := &next.squares[k]
		if s.col, s.above = places[s.col], places[s.above]; s.on.col >= 0 {
			s.on.col = places[s.on.col]
		}
	}
	return next
}

func (c *constraint) Check(x []float64) (bool, []model.Row, error) {
	rows := c.cuts(x, candidateShortfall)
	return len(rows) == 0, rows, nil
}

// Locks tells heuristics that a square's column may not fall, nor its argument move.
func (c *constraint) Locks(lock func(domain.Side)) {
	for _, s := range c.squares {
		lock(domain.UpperSide(s.above))
		lock(domain.UpperSide(s.col))
		lock(domain.LowerSide(s.col))
	}
}

// cuts returns cuts for the squares that x falls shortest of, unless it is within a share of them all.
func (c *constraint) cuts(x []float64, share float64) (rows []model.Row) {
	total, shortfall, count := 0.0, 0.0, 0.0
	height := func(s *square) (slope, drop, missing float64) {
		slope, drop = s.line(x)
		missing = slope*x[s.col] - drop*s.on.at(x) - x[s.above]
		if !usable(slope, drop) || missing <= leastViolation*max(1, math.Abs(slope), tol.Feasibility*drop) {
			missing = 0
		}
		return slope, drop, missing
	}
	for k := range c.squares {
		_, _, missing := height(&c.squares[k])
		if total += x[c.squares[k].above] + missing; missing > 0 {
			shortfall, count = shortfall+missing, count+1
		}
	}
	if shortfall <= share*total || count == 0 {
		return nil
	}
	for k := range c.squares {
		if slope, drop, missing := height(&c.squares[k]); missing >= shortfall/(4*count) {
			rows = append(rows, c.squares[k].cut(slope, drop))
		}
	}
	return rows
}

type separator struct {
	*constraint
	meter *work.Meter
	// rounds counts the calls in a row, at one depth, that gave cuts.
	depth, rounds int
}

func (c *constraint) NewSeparator(_ *domain.Domain, meter *work.Meter) cons.Separator {
	return &separator{constraint: c, meter: meter}
}

func (s *separator) Separate(x []float64, depth int) (rows []model.Row) {
	if s.meter.Add(10 * int64(len(s.squares))); depth == 0 {
		return s.cuts(x, rootShortfall)
	}
	if depth != s.depth {
		s.depth, s.rounds = depth, 0
	}
	if s.rounds < treeRounds {
		rows = s.cuts(x, treeShortfall)
	}
	if s.rounds++; rows == nil {
		s.rounds = 0
	}
	return rows
}
