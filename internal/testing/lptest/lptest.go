// Package lptest makes random linear programs and checks certificates, for tests.
package lptest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/model"
)

// slack is the error that the checks allow, relative to the terms of a sum.
const slack = 1e-6

// Random returns a degenerate problem with all kinds of bounds. Most are
// feasible, and some are unbounded. Rows and columns are scaled by powers of
// ten up to the given one.
func Random(r *rand.Rand, rows, cols, decades int) *model.Problem {
	p := &model.Problem{Kinds: make([]model.Kind, cols)}
	unit := func() float64 { return math.Pow10(r.IntN(2*decades+1) - decades) }
	x, scale, open := make([]float64, cols), make([]float64, cols), r.IntN(3) == 0
	for j := range cols {
		scale[j], x[j] = unit(), float64(r.IntN(5)-1)
		lower, upper := Around(r, x[j])
		cost := float64(r.IntN(9) - 4)
		if !open && (cost > 0 && math.IsInf(lower, 0) || cost < 0 && math.IsInf(upper, 0)) && r.IntN(cols) > 0 {
			cost = 0
		}
		p.Cost = append(p.Cost, cost*scale[j])
		p.ColLower, p.ColUpper = append(p.ColLower, lower/scale[j]), append(p.ColUpper, upper/scale[j])
	}
	for range rows {
		var index []int32
		var value []float64
		activity, size := 0.0, unit()
		for _, j := range r.Perm(cols)[:min(cols, r.IntN(7))] {
			a := float64((1 + r.IntN(4)) * (2*r.IntN(2) - 1))
			index, value = append(index, int32(j)), append(value, a*size*scale[j])
			activity += a * x[j]
		}
		if r.IntN(2*rows) == 0 {
			activity += 7
		}
		lower, upper := Around(r, activity)
		p.Rows.Append(index, value)
		p.RowLower, p.RowUpper = append(p.RowLower, lower*size), append(p.RowUpper, upper*size)
	}
	return p
}

// BigM returns a feasible problem in which a quarter of the entries and costs
// are larger by up to the given power of ten, so that no scaling evens them out.
func BigM(r *rand.Rand, rows, cols, decades int) *model.Problem {
	p := Random(r, rows, cols, 0)
	enlarge := func(v *float64) {
		if r.IntN(4) == 0 {
			*v *= math.Pow10(r.IntN(decades + 1))
		}
	}
	x := make([]float64, cols)
	for j := range x {
		x[j] = min(max(float64(r.IntN(3)), p.ColLower[j]), p.ColUpper[j])
		enlarge(&p.Cost[j])
	}
	for k := range p.Rows.Value {
		enlarge(&p.Rows.Value[k])
	}
	for i := range rows {
		v, _ := activity(p, i, x, 0)
		p.RowLower[i], p.RowUpper[i] = Around(r, v)
	}
	return p
}

// Around returns random bounds that hold v.
func Around(r *rand.Rand, v float64) (lower, upper float64) {
	distances := [...]float64{0, 0, 1, 2, 3, math.Inf(1), math.Inf(1)}
	return v - distances[r.IntN(len(distances))], v + distances[r.IntN(len(distances))]
}

// Feasible checks that x meets the bounds and rows of p.
func Feasible(p *model.Problem, x []float64) error {
	for j, v := range x {
		if e := slack * (1 + math.Abs(v)); !(v >= p.ColLower[j]-e && v <= p.ColUpper[j]+e) {
			return fmt.Errorf("column %d is %g, outside [%g, %g]", j, v, p.ColLower[j], p.ColUpper[j])
		}
	}
	for i := range p.NumRows() {
		if v, size := activity(p, i, x, 1); !(v >= p.RowLower[i]-slack*size && v <= p.RowUpper[i]+slack*size) {
			return fmt.Errorf("row %d is %g, outside [%g, %g]", i, v, p.RowLower[i], p.RowUpper[i])
		}
	}
	return nil
}

// activity returns the value of a row and its largest term, taking each |x| as at least floor.
func activity(p *model.Problem, i int, x []float64, floor float64) (sum, size float64) {
	index, value := p.Rows.Row(i)
	for k, j := range index {
		sum += value[k] * x[j]
		size = max(size, math.Abs(value[k])*max(floor, math.Abs(x[j])))
	}
	return sum, size
}

// Bound returns the lower bound on cost·x that the row multipliers y prove by
// weak duality, and cost - Aᵀy. It takes values that are rounding error for zero.
func Bound(p *model.Problem, cost, y []float64) (bound float64, reduced []float64) {
	reduced = append(reduced, cost...)
	size, largest := make([]float64, len(cost)), 0.0
	least := func(multiplier, noise, lower, upper float64) float64 {
		at := lower
		if multiplier < 0 {
			at = upper
		}
		if math.Abs(at) >= 1e9 && math.Abs(multiplier) <= noise {
			return 0
		}
		return multiplier * at
	}
	for _, c := range cost {
		largest = max(largest, math.Abs(c))
	}
	ones := make([]float64, len(cost))
	for i, v := range y {
		_, rowSize := activity(p, i, ones, 1)
		largest = max(largest, math.Abs(v)*rowSize)
	}
	for i, v := range y {
		_, rowSize := activity(p, i, ones, 1)
		bound += least(v, 1e-9*largest/max(rowSize, 1e-300), p.RowLower[i], p.RowUpper[i])
		index, value := p.Rows.Row(i)
		for k, j := range index {
			reduced[j] -= v * value[k]
			size[j] += math.Abs(v * value[k])
		}
	}
	for j, d := range reduced {
		bound += least(d, 1e-9*(size[j]+largest), p.ColLower[j], p.ColUpper[j])
	}
	return bound, reduced
}

// Optimal checks that x is feasible, that the duals y prove it optimal, and
// that the objective, without offset, and the reduced costs belong to them.
func Optimal(p *model.Problem, objective float64, x, y, reducedCosts []float64) error {
	if err := Feasible(p, x); err != nil {
		return err
	}
	value := 0.0
	for j, c := range p.Cost {
		value += c * x[j]
	}
	bound, reduced := Bound(p, p.Cost, y)
	if e := slack * (1 + math.Abs(value)); !(math.Abs(value-bound) <= e && math.Abs(value-objective) <= e) {
		return fmt.Errorf("objective %g, but x costs %g and the duals prove %g", objective, value, bound)
	}
	for j, d := range reduced {
		if !(math.Abs(d-reducedCosts[j]) <= slack*(1+math.Abs(d)+math.Abs(p.Cost[j]))) {
			return fmt.Errorf("reduced cost %d is %g, want %g", j, reducedCosts[j], d)
		}
	}
	return nil
}

// Infeasible checks that y is a Farkas ray.
func Infeasible(p *model.Problem, y []float64) error {
	if gap, _ := Bound(p, make([]float64, p.NumCols()), y); !(gap > 0) {
		return fmt.Errorf("the ray leaves a gap of %g", gap)
	}
	return nil
}

// Unbounded checks that x is feasible, and stays so along a ray that lowers the cost.
func Unbounded(p *model.Problem, x, ray []float64) error {
	if err := Feasible(p, x); err != nil {
		return err
	}
	slope, length := 0.0, 0.0
	for j, v := range ray {
		slope += p.Cost[j] * v
		length = max(length, math.Abs(v))
	}
	if !(slope < 0) {
		return fmt.Errorf("the cost changes by %g along the ray", slope)
	}
	blocked := func(v, noise, lower, upper float64) bool {
		return v > noise && !math.IsInf(upper, 1) || v < -noise && !math.IsInf(lower, -1)
	}
	for j, v := range ray {
		if blocked(v, slack*length, p.ColLower[j], p.ColUpper[j]) {
			return fmt.Errorf("column %d blocks the ray", j)
		}
	}
	for i := range p.NumRows() {
		if v, size := activity(p, i, ray, length); blocked(v, slack*size, p.RowLower[i], p.RowUpper[i]) {
			return fmt.Errorf("row %d blocks the ray", i)
		}
	}
	return nil
}
