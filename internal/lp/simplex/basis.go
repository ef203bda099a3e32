package simplex

import (
	"math"

	"github.com/fathom-mip/fathom/internal/linalg/lu"
)

const (
	// farBound is the size from which a bound is not used to make a reduced
	// cost feasible, because a value that large would swamp the others.
	farBound = 1e9
	// boundNoise is the relative rounding error allowed at a large bound.
	boundNoise = 1e-14
	// unknownWeight is so small that its position is chosen as soon as it is
	// infeasible, whereupon the weight is computed and the choice made again.
	unknownWeight = 1e-30
	// guessedWeight serves after SetBasis, where computing weights saves fewer
	// iterations than it costs, and those of a distant basis are no better.
	guessedWeight = 3
	// distantBasis is the number of exchanges beyond which a basis is distant.
	distantBasis = 8
	// largeChange is the move of a nonbasic variable whose rounding error in the
	// basic ones would matter, so that they are computed anew.
	largeChange = 1e6
)

// resetBasis makes all logicals basic.
func (s *Solver) resetBasis() {
	s.free = 0
	for j := range s.n {
		s.pos[j], s.x[j] = -1, 0
		s.placeNear(int32(j), 0)
	}
	for i := range s.m {
		s.makeBasic(int32(s.n+i), int32(i))
		s.vars[i].weight = 1
	}
	s.basisReplaced()
	s.cold = true
}

func (s *Solver) basisReplaced() {
	s.factorsStale, s.primalStale, s.dualStale, s.dualUnchecked = true, true, true, true
	s.priced.complete = false
	s.out.forget()
}

// makeBasic puts variable j at a position.
func (s *Solver) makeBasic(j, pos int32) {
	s.basic[pos], s.pos[j], s.move[j], s.d[j] = j, pos, 0, 0
	s.loadBounds(j, pos)
}

// loadBounds copies the bounds of a basic variable to its position.
func (s *Solver) loadBounds(j, pos int32) {
	v, lower, upper, t := &s.vars[pos], s.lower[j], s.upper[j], s.tolerance[j]
	v.lower, v.upper = lower-t-boundNoise*math.Abs(lower), upper+t+boundNoise*math.Abs(upper)
}

// place puts a nonbasic variable at its upper or lower bound, or at the other
// if that is infinite.
func (s *Solver) place(j int32, atUpper bool) {
	lower, upper := s.lower[j], s.upper[j]
	hasLower, hasUpper := lower >= -math.MaxFloat64, upper <= math.MaxFloat64
	switch {
	case lower == upper:
		s.x[j], s.move[j] = lower, 0
	case hasUpper && (atUpper || !hasLower):
		s.x[j], s.move[j] = upper, -1
	case hasLower:
		s.x[j], s.move[j] = lower, 1
	default:
		s.x[j], s.move[j] = 0, 0
		s.free++
	}
}

// placeNear puts a nonbasic variable at the bound nearer to v.
func (s *Solver) placeNear(j int32, v float64) { s.place(j, s.upper[j]-v < v-s.lower[j]) }

// isFree reports whether j is nonbasic and has no bounds.
func (s *Solver) isFree(j int32) bool {
	return s.move[j] == 0 && s.pos[j] < 0 && s.lower[j] < s.upper[j]
}

// dualInfeasibility returns the rate at which moving j lowers the objective.
func (s *Solver) dualInfeasibility(j int32) float64 {
	if s.free > 0 && s.isFree(j) {
		return math.Abs(s.d[j])
	}
	return -s.move[j] * s.d[j]
}

// canFlip reports whether a nonbasic variable has another bound to go to.
func (s *Solver) canFlip(j int32) bool {
	if s.move[j] > 0 {
		return s.upper[j] < farBound
	}
	return s.move[j] < 0 && s.lower[j] > -farBound
}

// SetBounds replaces the bounds of column j.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	lower, upper = lower/s.scale[j], upper/s.scale[j]
	if lower != s.lower[j] || upper != s.upper[j] {
		s.lower[j], s.upper[j] = lower, upper
		s.noteChange(j)
	}
}

func (s *Solver) noteChange(j int) {
	if !s.isChanged[j] {
		s.isChanged[j] = true
		s.changed = append(s.changed, int32(j))
	}
}

// applyChanges moves the nonbasic columns whose bounds have changed, and the
// basic variables with them. Columns with crossed bounds stay listed.
func (s *Solver) applyChanges() {
	crossed := s.changed[:0]
	s.rhs.Resize(0)
	s.work += int64(4 * len(s.changed))
	for _, j := range s.changed {
		if s.lower[j] > s.upper[j] {
			crossed = append(crossed, j)
			continue
		}
		s.isChanged[j] = false
		if pos := s.pos[j]; pos >= 0 {
			s.loadBounds(j, pos)
			s.noteInfeasibility(pos)
			continue
		}
		old, wasMoving := s.x[j], s.move[j] != 0
		if s.lower[j] == s.upper[j] && old == s.lower[j] {
			s.move[j] = 0
			continue
		}
		if !wasMoving && !s.dualStale {
			s.d[j] = s.reducedCost(j)
		}
		if s.placeNear(j, old); !s.dualStale && s.dualInfeasibility(j) > s.dualTolerance {
			if s.canFlip(j) {
				s.place(j, s.move[j] > 0)
			} else {
				s.dualUnchecked = true
			}
		}
		if s.lower[j] < s.upper[j] {
			s.ensurePriced(j)
		}
		if change := s.x[j] - old; change != 0 && !s.primalStale {
			s.objective += s.d[j] * change
			s.addColumn(j, change)
			s.primalStale = s.factorsStale || math.Abs(change) > largeChange || len(s.rhs.Index) > 4*s.m+len(s.cols.Index)/4
		}
	}
	s.changed = crossed
	if !s.primalStale && len(s.rhs.Index) > 0 {
		s.moveBasics()
	}
}

// addColumn adds a multiple of the column of variable j to rhs.
func (s *Solver) addColumn(j int32, multiple float64) {
	if int(j) >= s.n {
		s.rhs.Add(j-int32(s.n), multiple)
		return
	}
	index, value := s.cols.Row(int(j))
	s.rhs.Index = append(s.rhs.Index, index...)
	for _, v := range value {
		s.rhs.Value = append(s.rhs.Value, v*multiple)
	}
	s.work += int64(2 * len(index))
}

// moveBasics subtracts B⁻¹·rhs from the basic variables.
func (s *Solver) moveBasics() {
	s.factors.Solve(s.rhs, &s.step, false)
	s.subtractStep(1)
}

// subtractStep subtracts a multiple of step from the basic variables.
func (s *Solver) subtractStep(multiple float64) {
	vars, value := s.vars, s.step.Value
	for k, pos := range s.step.Index {
		vars[pos].x -= float64(multiple * value[k])
	}
	s.noteInfeasibilities(s.step.Index)
}

// column returns the column of variable j, which for a logical is kept in rhs.
func (s *Solver) column(j int32) lu.Vector {
	if int(j) >= s.n {
		s.rhs.Resize(0)
		s.rhs.Add(j-int32(s.n), 1)
		return s.rhs
	}
	index, value := s.cols.Row(int(j))
	return lu.Vector{Index: index, Value: value}
}

// exchange makes entering basic at pos with the value x; the variable there
// leaves for one of its bounds.
func (s *Solver) exchange(pos, entering int32, x, pivot float64, toUpper bool) {
	leaving := s.basic[pos]
	s.pos[leaving] = -1
	s.place(leaving, toUpper)
	s.makeBasic(entering, pos)
	s.vars[pos].x = x
	s.noteInfeasibility(pos)
	if int(leaving) < s.n && s.move[leaving] != 0 {
		s.ensurePriced(leaving)
	}
	s.factors.Update(pos, pivot)
	s.iterations++
	s.work += 100
}

// Basis returns the status of each column and then of each row, in the storage of dst.
func (s *Solver) Basis(dst []VarStatus) []VarStatus {
	dst = resized(dst, s.n+s.m)
	move, pos := s.move[:len(dst)], s.pos[:len(dst)]
	for j := range dst {
		status := AtLower
		if move[j] < 0 {
			status = AtUpper
		}
		if pos[j] >= 0 {
			status = Basic
		}
		dst[j] = status
	}
	for j := s.n; j < len(dst); j++ {
		if pos[j] < 0 && (move[j] > 0 || move[j] == 0 && s.d[j] > 0) {
			dst[j] = AtUpper
		} else if pos[j] < 0 {
			dst[j] = AtLower
		}
	}
	for j := 0; s.free > 0 && j < len(dst); j++ {
		if math.IsInf(s.lower[j], -1) && math.IsInf(s.upper[j], 1) && pos[j] < 0 {
			dst[j] = AtZero
		}
	}
	s.work += int64(len(dst) / 2)
	return dst
}

// SetBasis installs a basis in the form that Basis gives. Rows beyond the end
// of b are basic. A wrong number of basic variables or a singular basis is repaired.
func (s *Solver) SetBasis(b []VarStatus) {
	entering, vacant := s.lists[0][:0], s.lists[1][:0]
	s.free = 0
	for j := range int32(s.n + s.m) {
		status := Basic
		if int(j) < len(b) {
			status = b[j]
		}
		if status == Basic {
			if s.pos[j] < 0 {
				entering = append(entering, j)
			}
			continue
		}
		if pos := s.pos[j]; pos >= 0 {
			vacant = append(vacant, pos)
			s.pos[j] = -1
		}
		s.place(j, (status == AtUpper) == (int(j) < s.n))
	}
	for _, j := range entering[min(len(vacant), len(entering)):] {
		s.placeNear(j, 0)
	}
	logical := int32(s.n)
	for k, pos := range vacant {
		if k < len(entering) {
			s.makeBasic(entering[k], pos)
		} else {
			for s.pos[logical] >= 0 {
				logical++
			}
			s.makeBasic(logical, pos)
		}
		s.vars[pos].weight = guessedWeight
	}
	for pos := 0; len(vacant) > distantBasis && pos < s.m; pos++ {
		s.vars[pos].weight = guessedWeight
	}
	s.lists = [...][]int32{entering, vacant}
	sameFactors := len(vacant) == 0 && !s.factorsStale
	s.basisReplaced()
	s.factorsStale, s.cold = !sameFactors, s.cold && len(vacant) == 0
	s.work += int64(s.n + s.m)
}

// BasicVars returns the variable at each basis position: j for column j, and
// NumCols()+i for row i.
func (s *Solver) BasicVars() []int32 {
	s.ensureFactors()
	return s.basic
}
