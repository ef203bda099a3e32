package presolve

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/model"
)

// draft is a small problem in dense form, built around a point that is usually feasible.
type draft struct {
	rng *rand.Rand
	model.Problem
	dense [][]float64
	point []float64
}

func (d *draft) between(lo, hi int) float64 { return float64(lo + d.rng.IntN(hi-lo+1)) }
func (d *draft) chance(p float64) bool      { return d.rng.Float64() < p }

func (d *draft) nonzero(size int) float64 {
	return d.between(1, size) * (2*d.between(0, 1) - 1)
}

func (d *draft) column(kind model.Kind, lower, upper, cost float64) int {
	d.Kinds, d.Cost = append(d.Kinds, kind), append(d.Cost, cost)
	d.ColLower, d.ColUpper = append(d.ColLower, lower), append(d.ColUpper, upper)
	d.point = append(d.point, d.between(int(lower), int(upper)))
	for i := range d.dense {
		d.dense[i] = append(d.dense[i], 0)
	}
	return len(d.Cost) - 1
}

func (d *draft) binaries(count int) {
	for range count {
		d.column(model.Integer, 0, 1, d.between(-5, 5))
	}
}

func (d *draft) integers(count int) {
	for range count {
		lower := d.between(-3, 2)
		d.column(model.Integer, lower, lower+d.between(0, 4), d.between(-4, 4))
	}
}

func (d *draft) continuous(count int) {
	for range count {
		lower := d.between(-3, 2) * d.between(0, 1)
		j := d.column(model.Continuous, lower, lower+d.between(0, 6), d.between(-2, 4)*d.between(0, 2))
		if d.chance(0.15) {
			d.ColLower[j] = -inf
		}
		if d.chance(0.35) {
			d.ColUpper[j] = inf
		} else if d.chance(0.2) {
			d.ColUpper[j] += 0.5
		}
	}
}

// sparse returns a row with up to count entries from coef.
func (d *draft) sparse(count int, coef func() float64) []float64 {
	row := make([]float64, len(d.Cost))
	for range count {
		row[d.rng.IntN(len(row))] = coef()
	}
	return row
}

func (d *draft) row(row []float64, lower, upper float64) {
	d.dense, d.RowLower, d.RowUpper = append(d.dense, row), append(d.RowLower, lower), append(d.RowUpper, upper)
}

// around adds a row whose sides lie near its value at the point.
func (d *draft) around(row []float64, equations float64) {
	value := 0.0
	for j, a := range row {
		value += a * d.point[j]
	}
	if d.chance(0.03) {
		value += d.nonzero(3)
	}
	gap := func() float64 { return d.between(0, 3) * d.between(1, 2) / 2 }
	switch {
	case d.chance(equations):
		d.row(row, value, value)
	case d.chance(0.15):
		d.row(row, value-gap(), value+gap())
	case d.chance(0.5):
		d.row(row, -inf, value+gap())
	default:
		d.row(row, value-gap(), inf)
	}
}

func (d *draft) generalRows(count, size int, equations float64) {
	for range count {
		d.around(d.sparse(1+d.rng.IntN(5), func() float64 { return d.nonzero(size) }), equations)
	}
}

// twins adds near copies of a row and of a column.
func (d *draft) twins() {
	if len(d.dense) > 0 && d.chance(0.5) {
		row, factor := slices.Clone(d.dense[d.rng.IntN(len(d.dense))]), d.nonzero(2)
		for j := range row {
			row[j] *= factor
		}
		if d.chance(0.6) {
			row[d.rng.IntN(len(row))] += d.nonzero(2)
		}
		d.around(row, 0.2)
	}
	if d.chance(0.5) {
		j, factor := d.rng.IntN(len(d.Cost)), d.nonzero(2)
		if d.chance(0.5) {
			d.continuous(1)
		} else {
			d.column(model.Integer, 0, d.between(1, 2), 0)
		}
		k := len(d.Cost) - 1
		d.Cost[k] = factor*d.Cost[j] + d.between(-1, 1)*d.between(0, 1)
		for _, row := range d.dense {
			if row[k] = factor * row[j]; d.chance(0.1) {
				row[k] += d.nonzero(1)
			}
		}
	}
}

// structures fill a draft, each in the manner of one family of models.
var structures = []func(d *draft){
	func(d *draft) { // mixed
		d.integers(1 + d.rng.IntN(3))
		d.binaries(d.rng.IntN(3))
		d.continuous(d.rng.IntN(5))
		d.generalRows(1+d.rng.IntN(6), 1+d.rng.IntN(4), 0.3)
	},
	func(d *draft) { // knapsacks, also as equations
		d.binaries(2 + d.rng.IntN(4))
		d.integers(d.rng.IntN(3))
		for range 1 + d.rng.IntN(3) {
			step := d.between(1, 6)
			d.around(d.sparse(6, func() float64 {
				if d.chance(0.25) {
					return d.nonzero(3)
				}
				return step * d.between(1, 5)
			}), 0.35)
		}
	},
	func(d *draft) { // packing, covering and partitioning
		d.binaries(4 + d.rng.IntN(5))
		negated := 0.3 * d.between(0, 1)
		for range 3 + d.rng.IntN(9) {
			row := d.sparse(2+d.rng.IntN(3), func() float64 { return 1 })
			side := 1.0
			for j := range row {
				if row[j] != 0 && d.chance(negated) {
					row[j], side = -1, side-1
				}
			}
			switch {
			case d.chance(0.15):
				d.row(row, side, side)
			case d.chance(0.3):
				d.row(row, side, inf)
			default:
				d.row(row, -inf, side)
			}
		}
	},
	func(d *draft) { // multiple choices under side rows
		for range 2 + d.rng.IntN(2) {
			first := len(d.Cost)
			d.binaries(2 + d.rng.IntN(3))
			row := make([]float64, len(d.Cost))
			for j := first; j < len(row); j++ {
				row[j], d.point[j] = 1, 0
			}
			d.point[first] = 1
			d.row(row, d.between(0, 1), 1)
		}
		d.integers(d.rng.IntN(2))
		d.continuous(d.rng.IntN(2))
		for range 1 + d.rng.IntN(3) {
			d.around(d.sparse(4+d.rng.IntN(12), func() float64 { return d.nonzero(6) + d.between(0, 3) }), 0.05)
		}
	},
	func(d *draft) { // fixed-charge flows
		nodes, arcs := 2+d.rng.IntN(3), 3+d.rng.IntN(3)
		for range arcs {
			x := d.column(model.Continuous, 0, d.between(1, 6), d.between(-1, 3))
			y := d.column(model.Integer, 0, 1, d.between(0, 6))
			row := make([]float64, y+1)
			row[x], row[y] = 1, -d.between(3, 8)*math.Pow(10, d.between(0, 2))
			d.row(row, -inf, 0)
		}
		balance := make([][]float64, nodes)
		for v := range balance {
			balance[v] = make([]float64, 2*arcs)
		}
		for arc := range arcs {
			balance[d.rng.IntN(nodes)][2*arc]++
			balance[d.rng.IntN(nodes)][2*arc] += d.nonzero(1)
		}
		for _, row := range balance {
			d.around(row, 0.6)
		}
	},
	func(d *draft) { // disjunctions with a big M
		jobs := 3 + d.rng.IntN(2)
		for range jobs {
			d.column(model.Continuous, d.between(0, 2), d.between(4, 9), d.between(-1, 3))
		}
		for range 2 + d.rng.IntN(4) {
			a, y := d.rng.IntN(jobs), d.column(model.Integer, 0, 1, d.between(-1, 1))
			b := (a + 1 + d.rng.IntN(jobs-1)) % jobs
			first, second := make([]float64, y+1), make([]float64, y+1)
			first[a], first[b], first[y], second[a], second[b], second[y] = 1, -1, 50, -1, 1, -50
			d.row(first, -inf, 50-d.between(1, 4))
			d.row(second, -inf, -d.between(2, 8)/2)
		}
	},
	func(d *draft) { // mostly continuous
		d.continuous(3 + d.rng.IntN(7))
		d.binaries(d.rng.IntN(3))
		d.generalRows(2+d.rng.IntN(7), 1+d.rng.IntN(3), 0.4)
	},
}

// randomProblem returns a small problem of unit size with bounded integers.
func randomProblem(seed uint64) *model.Problem {
	d := &draft{rng: rand.New(rand.NewPCG(seed, 1))}
	structures[seed%uint64(len(structures))](d)
	d.twins()
	d.Offset = d.between(-3, 3)
	for _, row := range d.dense {
		var index []int32
		var value []float64
		for _, j := range d.rng.Perm(len(row)) {
			if row[j] != 0 {
				index, value = append(index, int32(j)), append(value, row[j])
			}
		}
		d.Rows.Append(index, value)
	}
	return &d.Problem
}

// inOddUnits returns p with each row multiplied by a random factor, and the objective by costUnit.
func inOddUnits(p *model.Problem, seed uint64, costUnit float64) *model.Problem {
	rng := rand.New(rand.NewPCG(seed, 2))
	q := *p
	q.Rows.Value, q.RowLower, q.RowUpper = slices.Clone(p.Rows.Value), slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	q.Cost, q.Offset = slices.Clone(p.Cost), p.Offset*costUnit
	for j := range q.Cost {
		q.Cost[j] *= costUnit
	}
	units := []float64{1e-8, 0.1, 0.7, 1, 3, 1e8, 1.0 / 3}
	for i := range q.NumRows() {
		unit := units[rng.IntN(len(units))]
		_, value := q.Rows.Row(i)
		if len(value) == 0 {
			continue // nothing would tell its unit
		}
		for k := range value {
			value[k] *= unit
		}
		q.RowLower[i], q.RowUpper[i] = q.RowLower[i]*unit, q.RowUpper[i]*unit
	}
	return &q
}

func describe(p *model.Problem) string {
	if p == nil {
		return "no problem"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "offset %v\n", p.Offset)
	for j := range p.Cost {
		fmt.Fprintf(&b, "x%d in [%v, %v] integer %v cost %v\n", j, p.ColLower[j], p.ColUpper[j], p.Kinds[j].Whole(), p.Cost[j])
	}
	for i := range p.NumRows() {
		fmt.Fprintf(&b, "%v <=", p.RowLower[i])
		index, value := p.Rows.Row(i)
		for k, j := range index {
			fmt.Fprintf(&b, " %+g x%d", value[k], j)
		}
		fmt.Fprintf(&b, " <= %v\n", p.RowUpper[i])
	}
	return b.String()
}
