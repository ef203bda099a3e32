package crossover

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/internal/linalg/lu"
)

const (
	// largestInverse is the size up to which an entry of the basis's inverse is left alone.
	largestInverse = 1e5
	// roughAgreement is pivotAgreement for a repair, whose factors are inexact and are not kept.
	roughAgreement = 1e-2
)

// stabilise exchanges variables for logicals while the basis is nearly singular,
// which would magnify the point's small errors. A factorisation does not show
// that: a chain such as x₂ = 2x₁, x₃ = 2x₂, … has none but good pivots. A solve
// with a random right-hand side leads to a large entry of the inverse, and a
// pivot on that raises the determinant by as much. It returns false if stopped.
func (s *state) stabilise() bool {
	random, probe := rand.New(rand.NewPCG(1, 2)), lu.Vector{}
	for i := range int32(s.m) {
		probe.Add(i, 2*random.Float64()-1)
	}
	// solution is that for the probe, which has followed the exchanges or is solved for anew.
	solution, followed := make([]float64, s.m), false
	for range s.m {
		if !followed {
			s.factors.Solve(probe, &s.column, false)
			clear(solution)
			s.addColumn(solution, 1)
		}
		pos := int32(largestAt(solution))
		if s.factors.InverseRow(pos, &s.inverseRow); len(s.inverseRow.Index) == 0 {
			break
		}
		at := largestAt(s.inverseRow.Value)
		logical, entry := int32(s.n)+s.inverseRow.Index[at], s.inverseRow.Value[at]
		if s.work += int64(s.m); !(math.Abs(entry) > largestInverse) || s.pos[logical] >= 0 {
			if !followed {
				break
			}
			followed = false
			continue
		}
		s.factors.Solve(s.columnOf(logical), &s.column, true)
		pivot := entryAt(&s.column, pos)
		if followed = math.Abs(pivot/entry-1) <= roughAgreement && s.factors.Wear(0) < 1; followed {
			s.pivot(pos, logical, pivot, pivot)
			step := solution[pos] / pivot
			s.addColumn(solution, -step)
			solution[pos] = step
		} else if s.exchange(pos, logical); !s.factorize() {
			return false
		}
		if !s.meter.Poll() {
			return false
		}
	}
	return s.factors.Updates() == 0 || s.factorize()
}

// addColumn adds a multiple of column to a dense vector.
func (s *state) addColumn(to []float64, multiple float64) {
	for e, pos := range s.column.Index {
		to[pos] += multiple * s.column.Value[e]
	}
}

// largestAt returns the place of the value that is largest in size.
func largestAt(values []float64) (at int) {
	largest := 0.0
	for e, v := range values {
		if math.Abs(v) > largest {
			at, largest = e, math.Abs(v)
		}
	}
	return at
}
