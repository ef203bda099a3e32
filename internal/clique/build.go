package clique

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// sideCliqueShare bounds the literals stored for one knapsack, as a multiple
// of its length. All of its maximal cliques could take quadratic space.
const sideCliqueShare = 8

// weighted is a literal with its coefficient in a knapsack.
type weighted struct {
	literal Literal
	weight  float64
}

// Build finds the cliques of p's rows and adds the implications between
// binaries as pairs. If the meter stops it, the table is valid but incomplete.
func Build(p *model.Problem, implications []Implication, meter *work.Meter) *Table {
	t := &Table{start: []int32{0}, numCols: p.NumCols()}
	var items []weighted
	nextCheck := int64(0)
	for i := range p.NumRows() {
		if t.Work >= nextCheck {
			if meter.Stopped() {
				break
			}
			nextCheck = t.Work + 1<<16
		}
		for _, side := range [2][2]float64{{1, p.RowUpper[i]}, {-1, -p.RowLower[i]}} {
			if math.IsInf(side[1], 1) {
				continue
			}
			var capacity float64
			items, capacity = knapsack(p, i, side[0], side[1], items[:0])
			t.Work += int64(p.Rows.Start[i+1] - p.Rows.Start[i])
			t.addKnapsack(int32(i), items, capacity)
		}
	}
	t.addPairs(p, implications)
	t.index()
	return t
}

// knapsack relaxes sign·row ≤ bound to a knapsack over literals with positive
// weights, by putting every other column at its most favourable bound. The
// capacity includes the feasibility tolerance and room for roundoff.
func knapsack(p *model.Problem, i int, sign, bound float64, items []weighted) ([]weighted, float64) {
	index, value := p.Rows.Row(i)
	capacity, largest, size := bound, 0.0, math.Abs(bound)
	for k, j := range index {
		a := sign * value[k]
		if a == 0 {
			continue
		}
		least := a * p.ColLower[j]
		if a < 0 {
			least = a * p.ColUpper[j]
		}
		if math.IsInf(least, -1) {
			return items[:0], 0
		}
		capacity -= least
		size += math.Abs(least)
		largest = max(largest, math.Abs(a))
		if Binary(p, j) {
			items = append(items, weighted{Lit(j, a > 0), math.Abs(a)})
		}
	}
	return items, capacity + tol.Feasibility*largest + tol.Epsilon*size
}

// addKnapsack adds the maximal cliques of a knapsack: its heaviest items, and
// for each lighter item those that it does not fit beside.
func (t *Table) addKnapsack(row int32, items []weighted, capacity float64) {
	var heaviest, second float64
	for _, item := range items {
		if item.weight > second {
			heaviest, second = max(heaviest, item.weight), min(heaviest, item.weight)
		}
	}
	if len(items) < 2 || heaviest+second <= capacity {
		return
	}
	slices.SortFunc(items, func(a, b weighted) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.literal, b.literal))
	})
	size := 2
	for size < len(items) && items[size-1].weight+items[size].weight > capacity {
		size++
	}
	for _, item := range items[:size] {
		t.literals = append(t.literals, item.literal)
	}
	t.closeClique(row)

	room := sideCliqueShare * len(items)
	for _, light := range items[size:] {
		for size > 0 && items[size-1].weight+light.weight <= capacity {
			size--
		}
		if room -= size + 1; size == 0 || room < 0 {
			return
		}
		for _, item := range items[:size] {
			t.literals = append(t.literals, item.literal)
		}
		t.literals = append(t.literals, light.literal)
		t.closeClique(row)
	}
}

// addPairs adds each implication that fixes a binary, once.
func (t *Table) addPairs(p *model.Problem, implications []Implication) {
	var pairs []uint64
	for _, imp := range implications {
		if imp.Col == imp.If.Col() || !Binary(p, imp.Col) || !Binary(p, imp.If.Col()) {
			continue
		}
		if imp.Upper && imp.Bound < 1-tol.Integrality || !imp.Upper && imp.Bound > tol.Integrality {
			a, b := imp.If, Lit(imp.Col, imp.Upper)
			pairs = append(pairs, uint64(min(a, b))<<32|uint64(max(a, b)))
		}
	}
	slices.Sort(pairs)
	for _, pair := range slices.Compact(pairs) {
		t.literals = append(t.literals, Literal(pair>>32), Literal(uint32(pair)))
		t.closeClique(-1)
	}
	t.Work += 8 * int64(len(pairs))
}
