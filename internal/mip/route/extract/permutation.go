package extract

import (
	"maps"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/model"
)

// This file finds the successors of a model that has no Circuit: a permutation,
// from which a growing quantity or lazy rows take the cycles that are not wanted.

// minPermutation is the size below which the tree needs no help.
const minPermutation = 6

// assignment returns the binaries of a square assignment, if the rows that choose at
// most one of many binaries form exactly that. Tails and heads are numbered independently.
func assignment(p *model.Problem) (n int, arcs []global.Arc) {
	var choices []int32
	conditional := map[int32]bool{}
	for i := range p.NumRows() {
		if index, value := p.Rows.Row(i); p.RowUpper[i] == 1 && len(index) >= minPermutation-1 && isChoice(p, index, value) {
			choices = append(choices, int32(i))
		}
	}
	if n = len(choices) / 2; n < minPermutation || len(choices) != 2*n || n*n > 4*p.NumCols() {
		return 0, nil
	}
	for _, c := range p.Indicators {
		conditional[c.Row] = true
	}
	// The rows of one side are disjoint, and in a dense assignment each of the other meets some of them.
	tailOf, headOf := slices.Repeat([]int32{none}, p.NumCols()), slices.Repeat([]int32{none}, p.NumCols())
	var count, equations [2]int
	for _, i := range choices {
		index, _ := p.Rows.Row(int(i))
		side, of := 0, tailOf
		if slices.ContainsFunc(index, func(j int32) bool { return tailOf[j] != none }) {
			side, of = 1, headOf
		}
		for _, j := range index {
			if of[j] != none || conditional[i] {
				return 0, nil
			}
			of[j] = int32(count[side])
		}
		if count[side]++; p.RowLower[i] == 1 {
			equations[side]++
		}
	}
	if count[0] != n || max(equations[0], equations[1]) < n {
		return 0, nil
	}
	for j, tail := range tailOf {
		if (tail == none) != (headOf[j] == none) {
			return 0, nil
		} else if tail != none {
			arcs = append(arcs, global.Arc{From: tail, To: headOf[j], Col: int32(j)})
		}
	}
	if c := (global.Constraint{Kind: global.Circuit, Stops: int32(n), Arcs: arcs}); c.Validate() != nil {
		return 0, nil
	}
	return n, arcs
}

func isChoice(p *model.Problem, index []int32, value []float64) bool {
	for k, j := range index {
		if value[k] != 1 || p.Kinds[j] != model.Integer || p.ColLower[j] < 0 || p.ColUpper[j] > 1 {
			return false
		}
	}
	return true
}

// permutation returns the arcs of an assignment with each head numbered as the tail
// that is the same stop, or nil if nothing in the problem says which that is.
func permutation(r *rows) []global.Arc {
	p := newProber(r)
	if p.effort() > 200*int64(r.p.NumNonzeros()) {
		return nil
	}
	stopOf := p.matchByQuantity()
	if stopOf == nil && r.p.Lazy != nil {
		stopOf = p.matchByLoops()
	}
	if stopOf == nil {
		return nil
	}
	arcs := slices.Clone(r.arcs)
	for k := range arcs {
		arcs[k].To = stopOf[arcs[k].To]
	}
	return arcs
}

// matchByQuantity joins the tail and the head whose arcs bear on the same column.
// Those left over are depots, and any order serves.
func (p *prober) matchByQuantity() (stopOf []int32) {
	arcsOf := map[int32][][2]int32{}
	for _, s := range p.sightings() {
		arcsOf[s.from.col()] = append(arcsOf[s.from.col()], [2]int32{s.tail, s.head})
	}
	stopOf, matched, count := slices.Repeat([]int32{none}, p.n), make([]bool, p.n), 0
	for _, j := range slices.Sorted(maps.Keys(arcsOf)) {
		if tail, head := shared(arcsOf[j], 0), shared(arcsOf[j], 1); tail >= 0 && head >= 0 && stopOf[head] == none && !matched[tail] {
			stopOf[head], matched[tail], count = tail, true, count+1
		}
	}
	if 3*count < p.n {
		return nil
	}
	for head, stop := range stopOf {
		if stop == none {
			stop = int32(slices.Index(matched, false))
			stopOf[head], matched[stop] = stop, true
		}
	}
	return stopOf
}

// shared returns the one tail (end 0) or head (end 1) that different arcs have, or none or mixed.
func shared(arcs [][2]int32, end int) int32 {
	found, other := int32(none), map[int32]int32{}
	for _, a := range arcs {
		if known, ok := other[a[end]]; ok && known != a[1-end] {
			found = common(found, a[end])
		}
		other[a[end]] = a[1-end]
	}
	return found
}

// matchByLoops joins each tail to the one head that it may not have.
func (p *prober) matchByLoops() (stopOf []int32) {
	allowed := make([]bool, p.n*p.n)
	for k, a := range p.arcs {
		allowed[int(a.To)*p.n+int(a.From)] = p.p.ColUpper[a.Col] > 0.5 && p.probe(int32(k))
	}
	p.reset()
	matched := make([]bool, p.n)
	for tails := range slices.Chunk(allowed, p.n) {
		tail := slices.Index(tails, false)
		if tail < 0 || matched[tail] || slices.Contains(tails[tail+1:], false) {
			return nil
		}
		stopOf, matched[tail] = append(stopOf, int32(tail)), true
	}
	return stopOf
}

// closeDepotLoops prepares the network of a permutation, in which a depot that follows
// itself is an unused van, and reports whether it relaxes the problem. It does if every
// cycle must pass a depot and the depots are alike, for then the trips can be chained into one circuit.
func (t *Routing) closeDepotLoops() bool {
	loops := make([]float64, t.N)
	for i := range int32(t.N) {
		loops[i], t.Cost[t.At(i, i)] = t.Cost[t.At(i, i)], math.Inf(1)
	}
	depots := t.Depots()
	if len(depots) == 0 || len(depots) == t.N || len(t.Budgets) > 0 {
		return false
	}
	unused := math.Inf(-1) // the cost of an unused van in a circuit; a single van is needed
	if len(depots) > 1 {
		unused = t.Cost[t.At(depots[0], depots[1])]
	}
	isDepot := make([]bool, t.N)
	for _, d := range depots {
		if isDepot[d] = true; loops[d] < unused || d != depots[0] && !t.Alike(depots[0], d) {
			return false
		}
	}
	for i, loop := range loops {
		if !isDepot[i] && !math.IsInf(loop, 1) {
			return false
		}
	}
	for _, r := range t.Resources {
		rises := true
		for k, step := range r.Steps {
			rises = rises && (isDepot[k/t.N] || isDepot[k%t.N] || math.IsInf(t.Cost[k], 1) || max(step.Add, step.Floor-step.Cap) > 1e-3)
		}
		if rises {
			return true
		}
	}
	return false
}

// chained returns a permutation as one circuit, if it is one or its cycles can be joined at their depots.
func chained(next []int32, depots []int32) []int32 {
	for k := 1; k < len(depots); k++ {
		at := next[depots[0]]
		for at != depots[0] && at != depots[k] {
			at = next[at]
		}
		if at == depots[0] {
			next[depots[0]], next[depots[k]] = next[depots[k]], next[depots[0]]
		}
	}
	for i, j := range next {
		if j == int32(i) {
			return nil
		}
	}
	if global.Strays(next) > 0 {
		return nil
	}
	return next
}
