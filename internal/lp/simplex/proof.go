package simplex

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// sumNoise is the rounding error of a sum, relative to the sum of its terms' sizes.
	sumNoise = 1e-14
	// rayNoise is the size, relative to the largest multiplier, up to which an
	// entry of a ray or of the row that it gives is rounding error.
	rayNoise = 1e-11
	// overlookedRange is how far a proof still lets a variable move when it
	// overlooks that the variable has no bound.
	overlookedRange = 1e6
)

// resolveUnboundedRow deals with an infeasible position for which no variable
// can enter. It reports whether rho proves the problem infeasible, and
// otherwise sees to it that the next attempt differs.
func (s *Solver) resolveUnboundedRow(pos int32, excess float64) bool {
	j := s.basic[pos]
	if math.Abs(excess) > tol.Primal && s.proveInfeasible(math.Copysign(1, excess), s.factors.Updates() == 0) {
		return true
	}
	if s.factors.Updates() > 0 {
		s.distrust()
		return false
	}
	s.computePivotRow(false)
	v, size := &s.vars[pos], 0.0
	for k, other := range s.row.Index {
		if s.pos[other] < 0 {
			size += math.Abs(s.row.Value[k] * s.x[other])
		}
	}
	if math.Abs(excess) <= tol.Feasibility/2+100*sumNoise*size {
		// The violation is within what rounding and a looser tolerance explain.
		v.lower, v.upper = smaller(v.lower, s.lower[j]-2*math.Abs(excess)), larger(v.upper, s.upper[j]+2*math.Abs(excess))
		return false
	}
	s.run.troubles++
	if s.factors.Tighten() {
		s.distrust()
	}
	v.weight = smaller(v.weight*1e12, 1e100) // try the other positions first
	return false
}

// proveInfeasible reports whether sign·rho is a Farkas ray, judged on the
// unscaled rows, and keeps it if so. If lenient, it overlooks a coefficient too
// small to pivot on in a column that lacks a bound.
func (s *Solver) proveInfeasible(sign float64, lenient bool) bool {
	ray, largest := &s.out.ray, 0.0
	ray.Resize(0)
	for _, v := range s.rho.Value {
		largest = larger(largest, math.Abs(v))
	}
	noise := rayNoise * largest
	if lenient {
		noise = larger(noise, minRatioPivot)
	}
	// gap is the least value that the combined row must have, less the most that it can.
	gap, size, touched, work := 0.0, 0.0, s.row.Index[:0], 0
	for k, i := range s.rho.Index {
		y, j := sign*s.rho.Value[k], s.n+int(i)
		side := -s.lower[j]
		if y > 0 {
			side = -s.upper[j]
		}
		if math.Abs(side) >= farBound && math.Abs(y) <= noise {
			continue
		}
		gap += float64(y * side)
		size += math.Abs(y * side)
		y /= s.scale[j]
		ray.Add(i, y)
		work += int(s.rows.Start[i+1] - s.rows.Start[i])
	}
	sum := s.byColumn
	for k, i := range ray.Index {
		index, value := s.rows.Row(int(i))
		subtractSparse(sum, index, value, -ray.Value[k])
		if work < s.n {
			touched = append(touched, index...)
		}
	}
	value, count := s.row.Value[:s.n+rowPadding], 0
	if work < s.n {
		count = gatherListed(sum, touched, value, 0)
	} else {
		touched = touched[:s.n+rowPadding]
		count = gatherAll(sum, touched, value, 0)
	}
	for k, j := range touched[:count] {
		a, bound := value[k]*s.scale[j], s.lower[j]
		if a > 0 {
			bound = s.upper[j]
		}
		if math.Abs(bound) >= farBound && math.Abs(a) <= noise {
			bound = s.value(j) + math.Copysign(overlookedRange, a)
		}
		gap -= float64(a * bound)
		size += math.Abs(a * bound)
	}
	s.work += int64(work + 3*count)
	return gap > tol.Primal/2+sumNoise*size
}

// value returns the current value of a variable.
func (s *Solver) value(j int32) float64 {
	if pos := s.pos[j]; pos >= 0 {
		return s.vars[pos].x
	}
	return s.x[j]
}

// proveCutoff reports whether the Lagrangian bound of the basis's duals, under
// the true costs, exceeds the cutoff. If not, it sets when to try again.
func (s *Solver) proveCutoff() bool {
	y := s.scaledDuals()
	bound, size := 0.0, 0.0
	for j, move := range s.move {
		var d float64
		switch {
		case s.lower[j] == 0 && s.upper[j] == 0:
			continue
		case j >= s.n:
			d = -y[j-s.n]
		case move != 0 && !s.costsShifted:
			d = s.d[j]
		default:
			d = s.trueCost[j] - s.dot(j, y)
		}
		at := s.lower[j]
		if d < 0 {
			at = s.upper[j]
		}
		if math.Abs(at) >= farBound && math.Abs(d) <= leastRate || math.Abs(at) >= vastWidth && math.Abs(d) <= s.dualTolerance {
			at = s.value(int32(j))
		}
		bound += float64(d * at)
		size += math.Abs(d * at)
	}
	s.work += int64(2 * (s.n + s.m))
	cutoff := s.cutoff / s.costScale
	if bound-sumNoise*size > cutoff {
		s.out.bound, s.out.hasBound = bound, true
		return true
	}
	s.out.forget()
	s.run.cutoff = s.objective + larger(2*(s.objective-cutoff), 1e-9*(1+math.Abs(cutoff)))
	return false
}
