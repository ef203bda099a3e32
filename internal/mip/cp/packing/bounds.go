package packing

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/model"
)

const (
	mostDimensions = 8
	// largestAmount is the size beyond which the tolerances of a MIP could make a bound wrong.
	largestAmount = 1e7
	// mostOptions is the size beyond which the whole packing is no use as a relaxation.
	mostOptions = 20_000
)

// dimension says that the sizes of the items in a bin add up to at most its capacity.
type dimension struct{ sizes, capacities []int64 }

// findDimensions takes the k-th long limit of each bin for one dimension. An item's size is its least weight there.
func (p *Packing) findDimensions(index []int32) {
	long := make([][]int32, len(p.bins))
	for b, bin := range p.bins {
		for _, k := range bin.limits {
			if l := p.limits[k]; 4*len(l.terms) >= p.items && l.rate == 0 {
				long[b] = append(long[b], k)
			}
		}
	}
	amounts := make([]int64, p.items)
	for k := range mostDimensions {
		if slices.ContainsFunc(long, func(limits []int32) bool { return len(limits) <= k }) {
			break
		}
		d := dimension{sizes: slices.Repeat([]int64{math.MaxInt64}, p.items)}
		for b := range p.bins {
			l := p.limits[long[b][k]]
			clear(amounts)
			for _, t := range l.terms {
				amounts[p.options[index[t.Var]].item] = t.Coef
			}
			for i, o := range p.optionsIn(b) {
				if o != none {
					d.sizes[i] = min(d.sizes[i], amounts[i])
				}
			}
			d.capacities = append(d.capacities, l.capacity)
		}
		p.dimensions = append(p.dimensions, d)
		p.Work += int64(4 * len(p.place))
	}
}

// cover says that the capacities of the open bins add up to at least demand.
type cover struct {
	capacities []int64
	demand     int64
}

// under returns the cover of a dimension after a superadditive function, which no packing can tell from the original.
func (d dimension) under(f func(int64) int64) (c cover) {
	for _, size := range d.sizes {
		c.demand += f(size)
	}
	for _, capacity := range d.capacities {
		c.capacities = append(c.capacities, f(capacity))
	}
	return c
}

// covers returns the volume of each dimension, its best transformation by a
// dual feasible function (Fekete and Schepers), and the largest set of items that no bin has two of.
func (p *Packing) covers() (covers []cover) {
	const mostParts, mostThresholds = 20, 50
	for _, d := range p.dimensions {
		whole := slices.Max(d.capacities)
		if whole <= 0 || whole > largestAmount || slices.Max(d.sizes) > whole {
			continue
		}
		best := d.under(func(w int64) int64 { return w })
		covers = append(covers, best)
		try := func(f func(int64) int64) {
			if c := d.under(f); float64(c.demand)/float64(f(whole)) > float64(best.demand)/float64(slices.Max(best.capacities)) {
				best = c
			}
		}
		for k := int64(1); k <= mostParts; k++ {
			try(func(w int64) int64 {
				if w*(k+1)%whole == 0 {
					return w * (k + 1) / whole * k
				}
				return w * (k + 1) / whole * (k + 1)
			})
		}
		sizes := slices.Compact(slices.Sorted(slices.Values(d.sizes)))
		for k := 0; k < len(sizes) && 2*sizes[k] <= whole; k += 1 + len(sizes)/mostThresholds {
			try(func(w int64) int64 {
				if w > whole-sizes[k] {
					return whole
				} else if w < sizes[k] {
					return 0
				}
				return w
			})
		}
		covers = append(covers, best)
		p.Work += int64(10 * (mostParts + mostThresholds) * (p.items + len(p.bins)))
	}
	return append(covers, cover{slices.Repeat([]int64{1}, len(p.bins)), p.rivals()})
}

// rivals returns the size of a set of items that some limit of every bin keeps apart.
func (p *Packing) rivals() (most int64) {
	counts := map[string]int{}
	for _, bin := range p.bins {
		seen := map[string]bool{}
		for _, k := range bin.limits {
			l := p.limits[k]
			if l.rate != 0 || slices.ContainsFunc(l.terms, func(t lcg.Term) bool { return 2*t.Coef <= l.capacity }) {
				continue
			}
			if key := p.describe(l, false); !seen[key] {
				seen[key] = true
				if counts[key]++; counts[key] == len(p.bins) {
					most = max(most, int64(len(l.terms)))
				}
			}
		}
	}
	return most
}

// describe returns a text that is the same for limits on the same items and, if asked, with the same numbers.
func (p *Packing) describe(l limit, numbers bool) string {
	pairs := make([][2]int64, len(l.terms), len(l.terms)+1)
	for k, t := range l.terms {
		if pairs[k][0] = int64(p.model.ChoiceOf(p.model.High(t.Var))); numbers {
			pairs[k][1] = t.Coef
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	if numbers {
		pairs = append(pairs, [2]int64{l.capacity, l.rate})
	}
	p.Work += int64(50 * len(pairs))
	var text []byte
	for _, pair := range pairs {
		text = binary.AppendVarint(binary.AppendVarint(text, pair[0]), pair[1])
	}
	return string(text)
}

// Relaxations returns problems whose optima are lower bounds on the model's Σ Costs: the
// choice of bins that have room for everything, and then the packing itself without its symmetry.
func (p *Packing) Relaxations() (problems []*model.Problem) {
	if !slices.ContainsFunc(p.bins, func(b bin) bool { return b.cost > 0 }) ||
		slices.ContainsFunc(p.bins, func(b bin) bool { return b.cost > largestAmount }) {
		return nil
	}
	covers := p.covers()
	problems = append(problems, p.chooseBins(covers).Problem)
	if len(p.options) <= mostOptions {
		problems = append(problems, p.pack(p.chooseBins(covers)))
	}
	return problems
}

type relaxation struct{ *model.Problem }

func (r relaxation) addBinary(cost float64) int32 {
	r.Cost, r.Kinds = append(r.Cost, cost), append(r.Kinds, model.Integer)
	r.ColLower, r.ColUpper = append(r.ColLower, 0), append(r.ColUpper, 1)
	return int32(len(r.Cost) - 1)
}

func (r relaxation) addRow(index []int32, value []float64, lower, upper float64) {
	r.Rows.Append(index, value)
	r.RowLower, r.RowUpper = append(r.RowLower, lower), append(r.RowUpper, upper)
}

// chooseBins returns the problem in which column b says that bin b is open.
func (p *Packing) chooseBins(covers []cover) relaxation {
	r := relaxation{&model.Problem{Offset: float64(p.leastCost)}}
	var index []int32
	for _, b := range p.bins {
		index = append(index, r.addBinary(float64(b.cost)))
	}
	for _, c := range covers {
		value := make([]float64, len(index))
		for b, capacity := range c.capacities {
			value[b] = float64(capacity)
		}
		r.addRow(index, value, float64(c.demand), math.Inf(1))
	}
	return r
}

// pack adds the items. Identical bins are used in order, and sorted by their
// largest items, so the item of rank i goes in one of the first i+1 of them.
func (p *Packing) pack(r relaxation) *model.Problem {
	rank := make([]int, p.items)
	for k, i := range p.bySize() {
		rank[i] = k
	}
	twins := map[string][]int32{}
	columns := slices.Repeat([]int32{none}, len(p.options))
	places := make([][]int32, p.items)
	for b, bin := range p.bins {
		var parts []string
		for _, k := range bin.limits {
			parts = append(parts, p.describe(p.limits[k], true))
		}
		slices.Sort(parts)
		var absent []int
		for i, o := range p.optionsIn(b) {
			if o == none {
				absent = append(absent, i)
			}
		}
		key := fmt.Sprintf("%d %v %q", bin.cost, absent, parts)
		earlier := twins[key]
		if twins[key] = append(earlier, int32(b)); len(earlier) > 0 {
			r.addRow([]int32{earlier[len(earlier)-1], int32(b)}, []float64{1, -1}, 0, math.Inf(1))
		}
		index, value := map[int32][]int32{}, map[int32][]float64{}
		for i, o := range p.optionsIn(b) {
			if o != none && rank[i] >= len(earlier) {
				columns[o] = r.addBinary(0)
				places[i] = append(places[i], columns[o])
				for _, w := range p.weightsOf(o) {
					index[w.limit], value[w.limit] = append(index[w.limit], columns[o]), append(value[w.limit], float64(w.amount))
				}
			}
		}
		for _, k := range bin.limits {
			if l := p.limits[k]; l.rate == 0 && l.capacity <= largestAmount && len(index[k]) > 0 {
				r.addRow(append(index[k], int32(b)), append(value[k], -float64(l.capacity)), math.Inf(-1), 0)
			}
		}
	}
	for _, index := range places {
		r.addRow(index, slices.Repeat([]float64{1}, len(index)), 1, 1)
	}
	p.Work += int64(100 * len(p.weights))
	return r.Problem
}

// bySize returns the items, those first that take the greatest share of the limits.
func (p *Packing) bySize() []int32 {
	sizes, items := make([]float64, p.items), make([]int32, p.items)
	totals := make([]float64, len(p.limits))
	for _, w := range p.weights {
		totals[w.limit] += float64(w.amount)
	}
	for k, o := range p.options[:len(p.options)-1] {
		for _, w := range p.weightsOf(int32(k)) {
			// A limit counts by how many times its items would fill it.
			capacity := float64(max(p.limits[w.limit].capacity, 1))
			sizes[o.item] += float64(w.amount) / capacity * (totals[w.limit] / capacity) * (totals[w.limit] / capacity)
		}
	}
	for i := range items {
		items[i], sizes[i] = int32(i), sizes[i]/float64(len(p.model.Choices[i]))
	}
	slices.SortStableFunc(items, func(a, b int32) int { return cmp.Compare(sizes[b], sizes[a]) })
	p.Work += int64(10 * len(p.weights))
	return items
}
