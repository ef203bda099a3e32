package model

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/origin"
)

// A table read at each two consecutive entries of a permutation, as the miles of a
// tour are, needs a binary for every place and pair of values. If all places read
// it alike, a binary for each pair is enough: that one value follows the other.
// These arcs form a circuit, for which the solver has subtour cuts and local
// search, and ranks (Miller, Tucker and Zemlin) tie them to the permutation.

// pairing records a call of Pairs.
type pairing struct {
	first, second, pairs []Cond
	fromRow, toRow       int
}

// leastOrdered is the length of a permutation from which arcs pay.
const leastOrdered = 4

// ordering is a chain of integers, each paired with the next.
type ordering struct {
	places []encodedSum
	links  []*pairing
	closed bool // the last is paired with the first

	arcs           [][]Cond // between the values, by their places in an encoding
	ranks          []ref
	fromRow, toRow int // of the ranks
}

// placedPair says which link and which two values a pair's column stands for.
type placedPair struct {
	of             *ordering
	link, from, to int32
}

// planOrderings finds the permutations whose pairs can be replaced by arcs, and writes their circuits.
func (w *rewriter) planOrderings() {
	for _, o := range w.chains() {
		tag, distinct := w.requiredDistinct(o)
		if !distinct {
			continue
		}
		w.placePairs(o)
		if !w.readAlike(o) {
			continue
		}
		w.tag = tag
		w.At(w.book.sourceOf(o.links[0].pairs[slices.IndexFunc(o.links[0].pairs, w.isPair)].ref()))
		w.writeCircuit(o)
		w.orderings = append(w.orderings, o)
		w.book.note(successorArcs, tag)
	}
	w.usage = nil
}

func (w *rewriter) isPair(c Cond) bool {
	return c.ref() >= firstDefinition && w.definition(c.ref()).op == opPair
}

// columnOf returns the place in w.encoded of the user's column whose values the cases are, or -1.
func (w *rewriter) columnOf(cases []Cond) int {
	found := -1
	for k, c := range cases {
		if c == False {
			continue
		}
		e := w.encodingOf(c)
		if e < 0 || c.negated() || !isColumn(w.encoded[e].sum.ref) || found >= 0 && e != found || slices.Contains(cases[:k], c) {
			return -1
		}
		found = e
	}
	return found
}

// chains returns the paths and cycles of paired integers that are as long as each has values.
func (w *rewriter) chains() (all []*ordering) {
	next, links := map[int]int{}, map[int]*pairing{}
	entered, forked := map[int]bool{}, map[int]bool{}
	var starts []int
	for k := range w.pairings {
		p := &w.pairings[k]
		from, to := w.columnOf(p.first), w.columnOf(p.second)
		if from < 0 || to < 0 {
			continue
		}
		forked[from], forked[to] = forked[from] || links[from] != nil, forked[to] || entered[to]
		next[from], links[from], entered[to], starts = to, p, true, append(starts, from)
	}
	// A path is followed from its start, and then what is left are cycles.
	starts = append(slices.DeleteFunc(slices.Clone(starts), func(e int) bool { return entered[e] }), starts...)
	seen := map[int]bool{}
	for _, start := range starts {
		o, simple := &ordering{}, true
		for e, more := start, true; more && !seen[e]; e, more = next[e], links[e] != nil {
			seen[e], o.places = true, append(o.places, w.encoded[e])
			if links[e] != nil {
				o.links, o.closed = append(o.links, links[e]), next[e] == start
			}
			own, first := w.encoded[e], w.encoded[start]
			simple = simple && !forked[e] && own.count == first.count && own.lowest == first.lowest && own.step == first.step
		}
		if n := len(o.places); simple && n >= leastOrdered && n == o.places[0].count && (o.closed || len(o.links) == n-1) {
			all = append(all, o)
		}
	}
	return all
}

// requiredDistinct reports whether the integers of o must differ, by a row for each
// value or by != between each two, and returns the tag of one of those requirements.
func (w *rewriter) requiredDistinct(o *ordering) (tag Tag, ok bool) {
	n := len(o.places)
	place, value := map[ref]int{}, map[ref]int{}
	for i, e := range o.places {
		place[e.sum.ref] = i + 1
		for k := range n {
			value[e.first+ref(k)] = k + 1
		}
	}
	limited := map[int]bool{}
	for i := range w.rows.n {
		row := w.rows.at(i)
		if left, right := row.sums(); row.upper == 1 && int(left.size+right.size) == n {
			t := w.appendTerms(w.appendTerms(nil, left), right).merged()
			if len(t) == n && !slices.ContainsFunc(t, func(term scaled) bool {
				return term.coef != 1 || value[term.ref] == 0 || value[term.ref] != value[t[0].ref]
			}) {
				limited[value[t[0].ref]], tag = true, *w.book.rows.at(i)
			}
		}
	}
	if len(limited) == n {
		return tag, true
	}
	apart := map[[2]ref]bool{}
	for k := range w.implied.n {
		i := w.implied.at(k)
		if d := w.logic(i.holds); i.guard == True && i.holds.negated() && d != nil && d.op == opEqual && d.sum.size == 2 && d.sum.constant == 0 {
			if t := w.expand(d.sum); len(t) == 2 && t[0].coef == -t[1].coef && math.Abs(t[0].coef) >= 1 && place[t[0].ref] > 0 && place[t[1].ref] > 0 {
				apart[[2]ref{t[0].ref, t[1].ref}], tag = true, i.tag
			}
		}
	}
	return tag, len(apart) == n*(n-1)/2
}

func (w *rewriter) placePairs(o *ordering) {
	w.placedPairs = lengthen(w.placedPairs, w.definitions.n)
	for link, p := range o.links {
		from, to := o.places[link].first, o.places[(link+1)%len(o.places)].first
		for _, c := range p.pairs {
			if w.isPair(c) {
				d := w.definition(c.ref())
				w.placedPairs[c.ref()-firstDefinition] = placedPair{o, int32(link), d.left.ref() - from, d.right.ref() - to}
			}
		}
	}
}

func (w *rewriter) placedPair(r ref) placedPair {
	if k := int(r - firstDefinition); r >= firstDefinition && k < len(w.placedPairs) {
		return w.placedPairs[k]
	}
	return placedPair{}
}

// readAlike reports whether every sum in use gives a pair of values the same coefficient at all the links of o.
func (w *rewriter) readAlike(o *ordering) bool {
	type reading struct {
		coef  float64
		links int
	}
	n, alike := len(o.places), true
	check := func(s Sum) {
		if !alike || !w.hasDefinitions(s) {
			return
		}
		var readings []reading
		t := w.termsOf(s)
		for k, id := range t.index {
			if p := w.placedPair(id + 1); p.of == o && p.from != p.to {
				readings = lengthen(readings, n*n)
				r := &readings[int(p.from)*n+int(p.to)]
				alike = alike && (r.links == 0 || r.coef == t.value[k])
				r.coef, r.links = t.value[k], r.links+1
			}
		}
		alike = alike && !slices.ContainsFunc(readings, func(r reading) bool { return r.links != 0 && r.links != len(o.links) })
	}
	own := make([]bool, w.rows.n)
	for _, p := range o.links {
		fill(own[p.fromRow:p.toRow], true)
	}
	for i := range w.rows.n {
		if left, right := w.rows.at(i).sums(); !own[i] {
			check(left)
			check(right)
		}
	}
	for _, g := range w.objectives {
		check(g.sum)
	}
	for k := range w.implied.n {
		check(w.implied.at(k).guard.value())
		check(w.implied.at(k).holds.value())
	}
	if alike {
		w.reach(w.touchAll)
		w.eachInUse(func(_ ref, d *definition) { d.eachOperand(check) })
	}
	return alike
}

// writeCircuit puts arcs, ranks and a circuit in place of the rows of the pairs. A
// path is closed by one more stop, before its first value and after its last.
func (w *rewriter) writeCircuit(o *ordering) {
	for _, p := range o.links {
		for i := p.fromRow; i < p.toRow; i++ {
			w.vacate(i)
		}
	}
	n, tag := len(o.places), w.tag.auxiliary()
	is := func(place, value int) Cond { return literal(o.places[place].first + ref(value)) }
	stops := n + 1
	if o.closed {
		stops = n
	}
	o.arcs = make([][]Cond, stops)
	for a := range o.arcs {
		o.arcs[a] = make([]Cond, stops)
		for b := range o.arcs[a] {
			switch {
			case a == b:
			case a == n:
				o.arcs[a][b] = is(0, b)
			case b == n:
				o.arcs[a][b] = is(n-1, a)
			default:
				o.arcs[a][b] = literal(w.define(definition{op: opPair}))
			}
		}
	}
	circuit := &operands{tag: w.tag, predicate: &predicate{kind: global.Circuit, arcs: o.arcs}}
	w.RequireGE(w.tag, single(w.define(definition{op: opPredicate, operands: circuit})), Const(1))

	o.fromRow = w.rows.n
	for a := range n {
		var rank Sum
		for place := range n {
			rank = w.Add(rank, is(place, a).value().Times(float64(place)))
		}
		o.ranks = append(o.ranks, w.define(definition{op: opHelper, operands: &operands{within: span{upper: float64(n - 1)}}}))
		w.RequireEQ(tag, single(o.ranks[a]), rank)
	}
	for a := range n {
		for b := range n {
			if a == b {
				continue
			}
			excused := o.arcs[a][b].Not().value()
			if o.closed {
				excused = w.Add(excused, is(0, b).value())
			}
			w.RequireLE(tag, w.Sub(single(o.ranks[a]), single(o.ranks[b])).Plus(1), excused.Times(float64(n)))
		}
	}
	o.toRow = w.rows.n
}

// arcFor returns the image of a pair that arcs replace: the first link's stand for those of all.
func (w *rewriter) arcFor(r ref) (image, bool) {
	p := w.placedPair(r)
	if p.of == nil || p.of.arcs == nil {
		return image{}, false
	}
	if p.link > 0 {
		return condImage(False), true
	}
	return condImage(p.of.arcs[p.from][p.to]), true
}

// recordOrderings tells the solver which columns follow from the arcs.
func (f *finisher) recordOrderings() {
	col := func(r ref) int32 { return f.placement(r).col - 1 }
	for _, o := range f.orderings {
		first := o.places[0]
		record := origin.Ordering{Lowest: first.lowest, Step: first.step, Closed: o.closed, FromRow: o.fromRow, ToRow: o.toRow}
		for a, e := range o.places {
			oneHots, arcs := make([]int32, e.count), make([]int32, e.count)
			for b := range oneHots {
				if oneHots[b], arcs[b] = col(e.first+ref(b)), -1; a != b {
					arcs[b] = col(o.arcs[a][b].ref())
				}
			}
			record.Cols, record.OneHots = append(record.Cols, e.sum.ref-1), append(record.OneHots, oneHots)
			record.Ranks, record.Arcs = append(record.Ranks, col(o.ranks[a])), append(record.Arcs, arcs)
		}
		f.book.orderings = append(f.book.orderings, record)
	}
}

// Orderings implements origin.Ordered.
func (k *labelBook) Orderings() []origin.Ordering { return k.orderings }
