package ipm

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// form is a problem as the method needs it, scaled by powers of two:
//
//	minimise cost·x + ½xᵀQx  subject to  Ax = rhs, lower ≤ x ≤ upper.
//
// Fixed columns and rows without bounds or entries are left out. Each row that
// is no equation has a slack variable, which equals its activity.
type form struct {
	n, m       int
	structural int // variables before the slacks
	rows, cols model.Matrix
	// Q is its diagonal and the symmetric rest.
	diagonal  []float64
	coupling  model.Matrix
	quadratic bool

	rhs, cost, lower, upper []float64
	bounds                  []bound

	// origin is j for column j of the problem, and its number of columns plus i for the slack of row i.
	origin, rowOrigin []int32
	// A variable is its scaled value times colScale; a row was multiplied by
	// rowScale; the objective is its scaled value times costScale, plus offset.
	colScale, rowScale []float64
	costScale, offset  float64
	// contradictory is set if bounds cross, or a row that was left out cannot hold.
	contradictory bool
}

// bound is sign·x[variable] ≥ limit.
type bound struct {
	variable    int
	sign, limit float64
}

func newForm(p *model.Problem, hessian *model.Matrix) *form {
	f := &form{offset: p.Offset}
	place := make([]int32, p.NumCols())
	for j, lower := range p.ColLower {
		if place[j] = -1; lower == p.ColUpper[j] {
			f.offset += p.Cost[j] * lower
			continue
		}
		place[j] = int32(f.n)
		f.addVariable(j, p.Cost[j], lower, p.ColUpper[j])
	}
	f.structural = f.n
	f.loadRows(p, place)
	f.loadHessian(p, hessian, place)
	f.scale()
	f.cols = f.rows.Transpose(f.n)
	for j := range f.n {
		if !math.IsInf(f.lower[j], 0) {
			f.bounds = append(f.bounds, bound{j, 1, f.lower[j]})
		}
		if !math.IsInf(f.upper[j], 0) {
			f.bounds = append(f.bounds, bound{j, -1, -f.upper[j]})
		}
	}
	return f
}

func (f *form) addVariable(origin int, cost, lower, upper float64) {
	f.origin, f.cost = append(f.origin, int32(origin)), append(f.cost, cost)
	f.lower, f.upper = append(f.lower, lower), append(f.upper, upper)
	f.contradictory = f.contradictory || lower > upper
	f.n++
}

func (f *form) loadRows(p *model.Problem, place []int32) {
	a, room := &f.rows, p.NumNonzeros()+p.NumRows()
	a.Start, a.Index, a.Value = make([]int32, 1, p.NumRows()+1), make([]int32, 0, room), make([]float64, 0, room)
	for i, lower := range p.RowLower {
		upper := p.RowUpper[i]
		if math.IsInf(lower, -1) && math.IsInf(upper, 1) {
			continue
		}
		index, value := p.Rows.Row(i)
		fixed, size := 0.0, 0.0
		for k, j := range index {
			if place[j] < 0 {
				fixed, size = fixed+value[k]*p.ColLower[j], larger(size, math.Abs(value[k]))
			} else if value[k] != 0 {
				a.Index, a.Value = append(a.Index, place[j]), append(a.Value, value[k])
			}
		}
		if len(a.Index) == int(a.Start[f.m]) {
			f.contradictory = f.contradictory || max(lower-fixed, fixed-upper) > acceptableError*(size+termShare*math.Abs(fixed))
			continue
		}
		if lower == upper {
			f.rhs = append(f.rhs, lower-fixed)
		} else {
			f.rhs, a.Index, a.Value = append(f.rhs, 0), append(a.Index, int32(f.n)), append(a.Value, -1)
			f.addVariable(p.NumCols()+i, 0, lower-fixed, upper-fixed)
		}
		a.Start, f.rowOrigin = append(a.Start, int32(len(a.Index))), append(f.rowOrigin, int32(i))
		f.m++
	}
}

func (f *form) loadHessian(p *model.Problem, hessian *model.Matrix, place []int32) {
	q := &f.coupling
	f.diagonal, q.Start = make([]float64, f.n), make([]int32, 1, f.n+1)
	for j := 0; hessian != nil && j < hessian.Len(); j++ {
		index, value := hessian.Row(j)
		for e, k := range index {
			switch v := value[e]; {
			case v == 0 || place[j] < 0 && place[k] >= 0:
			case place[j] < 0:
				f.offset += v * p.ColLower[j] * p.ColLower[k] / 2
			case place[k] < 0:
				f.cost[place[j]] += v * p.ColLower[k]
			case int(k) == j:
				f.diagonal[place[j]], f.quadratic = v, true
			default:
				q.Index, q.Value, f.quadratic = append(q.Index, place[k]), append(q.Value, v), true
			}
		}
		if place[j] >= 0 {
			q.Start = append(q.Start, int32(len(q.Index)))
		}
	}
	for q.Len() < f.n {
		q.Start = append(q.Start, int32(len(q.Index)))
	}
}

// scale evens out the entries of A geometrically, gives each row and column a
// largest entry near one, and the costs a middle size of one.
func (f *form) scale() {
	const passes, widest = 3, 1 << 12
	f.colScale, f.rowScale = slices.Repeat([]float64{1}, f.n), make([]float64, f.m)
	low, high := make([]float64, f.n), make([]float64, f.n)
	for pass := 0; pass <= passes; pass++ {
		size := middleSize
		if pass == passes {
			size = func(_, high float64) float64 { return high }
		}
		for j := range low {
			low[j], high[j] = math.Inf(1), 0
		}
		for i := range f.m {
			index, value := f.structuralRow(i)
			least, most := math.Inf(1), 0.0
			for k, j := range index {
				v := math.Abs(value[k]) * f.colScale[j]
				least, most = smaller(least, v), larger(most, v)
			}
			f.rowScale[i] = powerOfTwo(1 / size(least, most))
			for k, j := range index {
				v := math.Abs(value[k]) * f.rowScale[i]
				low[j], high[j] = smaller(low[j], v), larger(high[j], v)
			}
		}
		for j := range f.structural {
			if high[j] > 0 {
				f.colScale[j] = powerOfTwo(min(max(1/size(low[j], high[j]), 1.0/widest), widest))
			}
		}
	}
	for i := range f.m {
		index, value := f.rows.Row(i)
		if last := index[len(index)-1]; int(last) >= f.structural {
			f.colScale[last] = 1 / f.rowScale[i]
		}
		for k, j := range index {
			value[k] *= f.rowScale[i] * f.colScale[j]
		}
		f.rhs[i] *= f.rowScale[i]
	}
	for j, s := range f.colScale {
		f.cost[j], f.diagonal[j] = f.cost[j]*s, f.diagonal[j]*s*s
		f.lower[j], f.upper[j] = f.lower[j]/s, f.upper[j]/s
	}
	f.costScale = powerOfTwo(typicalSize(f.cost, f.diagonal))
	for j, s := range f.colScale {
		f.cost[j], f.diagonal[j] = f.cost[j]/f.costScale, f.diagonal[j]/f.costScale
		index, value := f.coupling.Row(j)
		for e, k := range index {
			value[e] *= s * f.colScale[k] / f.costScale
		}
	}
}

// structuralRow returns row i without its slack.
func (f *form) structuralRow(i int) (index []int32, value []float64) {
	index, value = f.rows.Row(i)
	if last := len(index) - 1; int(index[last]) >= f.structural {
		return index[:last], value[:last]
	}
	return index, value
}

// middleSize is the geometric mean of two extremes, of which the lower counts only so far.
func middleSize(low, high float64) float64 { return high * math.Sqrt(larger(low/high, 1e-6)) }

// typicalSize returns roughly the geometric mean of the sizes of the nonzero
// values that are not negligible beside the largest, or one if there are none.
func typicalSize(lists ...[]float64) float64 {
	least, sum, count := 0.0, 0, 0
	for _, list := range lists {
		least = larger(least, 1e-9*normInf(list))
	}
	for _, list := range lists {
		for _, v := range list {
			if math.Abs(v) > least {
				sum, count = sum+math.Ilogb(v), count+1
			}
		}
	}
	return math.Ldexp(1, sum/max(count, 1))
}

// powerOfTwo returns the power of two nearest to v, or 1 if v is zero or extreme.
func powerOfTwo(v float64) float64 {
	if !(v > 1e-150 && v < 1e150) {
		return 1
	}
	return math.Float64frombits(math.Float64bits(v*math.Sqrt2) &^ (1<<52 - 1))
}

// timesQ sets out to Qx.
func (f *form) timesQ(out, x []float64) {
	for j := range out {
		out[j] = f.diagonal[j]*x[j] + rowDot(&f.coupling, j, x)
	}
}
