package presolve

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// maxEffort caps the work for each nonzero, row and column, which keeps
// presolve linear on any input. Ordinary problems stay far below it.
const maxEffort = 2000

func newState(p *model.Problem, o Options) *state {
	m, n := p.NumRows(), p.NumCols()
	s := &state{
		rows: make([]row, m), cols: make([]column, n), offset: p.Offset, size: m + n,
		relax: o.Relax, light: o.Light, meter: o.Meter, cutoff: inf,
		// Half the tolerance is left for the search.
		feasibility: tol.Feasibility / 2,
		workLimit:   maxEffort * int64(p.NumNonzeros()+m+n+10_000),
	}
	if o.Relax {
		s.feasibility = tol.Primal
	} else if o.Cutoff != nil {
		s.cutoff, s.hugeBigM = *o.Cutoff, HasHugeBigM(p)
	}
	ints := make([]int32, m+n+max(m, n))
	s.rowQueue.next, s.colQueue.next, s.position = ints[:m], ints[m:m+n], ints[m+n:]
	s.enable(o)
	for j := range s.cols {
		integer := !o.Relax && p.Kinds[j] == model.Integer
		s.cols[j] = column{
			lower: p.ColLower[j], upper: p.ColUpper[j], cost: p.Cost[j], costBulk: math.Abs(p.Cost[j]),
			integer: integer, whole: integer, keep: o.Keep != nil && o.Keep[j],
		}
	}
	if o.Known != nil && !s.beyondCutoff(p, o.Known) {
		s.known = slices.Clone(o.Known)
	}
	return s
}

// load copies the matrix, and reports whether there is anything to go on with.
func (s *state) load(p *model.Problem) bool {
	if !s.loadBounds() {
		return false
	}
	// Sub-problems have most columns fixed, and their entries are never stored.
	// An LP needs them for the reduced costs.
	absent := func(c *column) bool { return !s.relax && c.lower == c.upper }
	counts := s.position[:len(s.cols)]
	for _, j := range p.Rows.Index {
		counts[j]++
	}
	total, fixed := 0, 0
	for j := range s.cols {
		if absent(&s.cols[j]) {
			counts[j] = 0
			fixed++
		}
		total += int(counts[j])
	}
	s.steps = make([]step, 0, fixed+8)
	pool := make([]entry, 2*total)
	for j, count := range counts {
		s.cols[j].entries, pool = pool[:0:count], pool[count:]
	}
	clear(counts)
	for i := range int32(len(s.rows)) {
		index, value := p.Rows.Row(int(i))
		factor := s.loadFactor(index, value)
		r := &s.rows[i]
		r.lower, r.upper = p.RowLower[i]*factor, p.RowUpper[i]*factor
		s.noteRowScale(i, factor)
		count, dust := int32(0), s.dust(index, value, factor)
		for k, j := range index {
			c, coef := &s.cols[j], value[k]*factor
			if absent(c) {
				r.shiftSides(-coef * c.lower)
			} else if coef != 0 && !(math.Abs(coef)*max(-c.lower, c.upper) < dust) {
				pool[count] = entry{j, int32(len(c.entries)), coef}
				c.entries = append(c.entries, entry{i, count, coef})
				r.account(c, coef, 1)
				count++
			}
		}
		r.entries, pool = pool[:count:count], pool[count:]
		s.nonzeros += int(count)
		s.work += int64(len(index)) + 1
		s.touchRow(i)
		if r.lower == inf || r.upper == -inf || r.lower > r.upper+s.feasibility {
			s.conclude(Infeasible)
		}
		r.lower = min(r.lower, r.upper)
		if s.halted() {
			return false
		}
	}
	for j := range s.cols {
		s.touchCol(int32(j))
	}
	return true
}

// dust returns the size below which a term of an input row is within the rounding
// error of the others. It is what is left of a cancellation, and a reduction would read meaning into its sign.
func (s *state) dust(index []int32, value []float64, factor float64) float64 {
	if s.relax {
		return 0
	}
	largest := 0.0
	for k, j := range index {
		largest = max(largest, math.Abs(value[k])*min(max(-s.cols[j].lower, s.cols[j].upper), hugeBound))
	}
	return min(roundoff*largest*factor, negligible/float64(1+len(index)))
}

// loadBounds rounds the bounds of integers and reports whether all columns have a value.
func (s *state) loadBounds() bool {
	for j := range s.cols {
		c := &s.cols[j]
		if c.integer {
			c.lower, c.upper = math.Ceil(c.lower-tol.Integrality), math.Floor(c.upper+tol.Integrality)
		}
		if c.lower == inf || c.upper == -inf || c.lower > c.upper+s.feasibility {
			s.conclude(Infeasible)
			return false
		}
		c.lower = min(c.lower, c.upper)
	}
	return true
}

// extract writes the reduced problem to result, unless the Meter stops it.
func (s *state) extract(result *Result) bool {
	renumber := s.position[:len(s.cols)]
	n, m := 0, 0
	for j := range s.cols {
		if renumber[j] = -1; !s.cols[j].gone {
			renumber[j] = int32(n)
			n++
		}
	}
	for i := range s.rows {
		if !s.rows[i].gone {
			m++
		}
	}
	floats, ints := make([]float64, 3*n+2*m+s.nonzeros), make([]int32, n+2*m+1+s.nonzeros)
	q := &model.Problem{
		Offset: s.offset, Kinds: make([]model.Kind, n),
		Cost: carve(&floats, n), ColLower: carve(&floats, n), ColUpper: carve(&floats, n),
		RowLower: carve(&floats, m), RowUpper: carve(&floats, m),
		Rows: model.Matrix{Start: carve(&ints, m+1), Index: carve(&ints, s.nonzeros), Value: floats},
	}
	origin, rowOrigin, implied := carve(&ints, n), ints, make([]bool, n)

	// Going through the columns in order leaves each row sorted.
	next, factors := s.rowQueue.next, make([]float64, len(s.rows))
	at, filled := 0, int32(0)
	for i := range int32(len(s.rows)) {
		if r := &s.rows[i]; !r.gone {
			factor := s.finalFactor(r)
			s.noteRowScale(i, factor)
			factors[i], next[i] = factor, filled
			filled += int32(len(r.entries))
			rowOrigin[at], q.Rows.Start[at+1] = i, filled
			q.RowLower[at], q.RowUpper[at] = r.lower*factor, r.upper*factor
			at++
		}
	}
	for j, k := range renumber {
		if k < 0 {
			continue
		}
		c := &s.cols[j]
		origin[k], implied[k] = int32(j), c.whole && !c.integer
		q.Cost[k], q.ColLower[k], q.ColUpper[k] = c.cost, c.lower, c.upper
		if c.integer {
			q.Kinds[k] = model.Integer
		}
		for _, e := range c.entries {
			q.Rows.Index[next[e.index]], q.Rows.Value[next[e.index]] = k, e.value*factors[e.index]
			next[e.index]++
		}
		s.work += int64(len(c.entries))
		if s.halted() && s.stopped {
			return false
		}
	}
	result.Problem, result.Origin, result.RowOrigin, result.ImpliedInteger = q, origin, rowOrigin, implied
	result.history = s.history
	result.Implications = s.survivingImplications(renumber)
	if s.known != nil {
		result.Known = gather(s.known, origin)
	}
	return true
}

// carve cuts the first n elements off *pool.
func carve[T any](pool *[]T, n int) []T {
	part := (*pool)[:n:n]
	*pool = (*pool)[n:]
	return part
}
