package model

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/work"
)

// rewriter makes passes over a Builder's definitions. A pass gives each one in
// use an image, made of new definitions, and puts the images in the rows.
type rewriter struct {
	*Builder
	*reformulation
	meter       *work.Meter
	host        *Builder // the finished Builder for which this one finds lazy rows, if any
	objective   Tag
	mixed       []int32 // the rows that have definitions in them; nil until it is known
	states      *stateSums
	placedPairs []placedPair // for each definition
	distances   map[ref]bool // the disjunctions that bound an absolute value from below

	// Of the current pass.
	usage  []usage
	images []image
	made   map[definitionKey]ref
	tag    Tag                      // of what is being rewritten
	late   func(r ref, asCond bool) // completes an image that was left open
}

// usage says how often a definition is used, up to 2, and by what requirement first.
type usage struct {
	count uint8
	owner Tag
}

// image is what stands for a definition, as a number and, if it is one, as a condition.
type image struct {
	value             Sum
	cond              Cond
	hasValue, hasCond bool
}

func valueImage(s Sum) image { return image{value: s, hasValue: true} }

func condImage(c Cond) image { return image{value: c.value(), cond: c, hasValue: true, hasCond: true} }

// encodedSum is a sum with its encoding.
type encodedSum struct {
	sum Sum
	encoding
}

func newRewriter(b *Builder, meter *work.Meter, into *reformulation) *rewriter {
	w := &rewriter{Builder: b, reformulation: into, meter: meter, objective: b.Site("objective", ""), distances: map[ref]bool{}}
	for _, s := range slices.SortedFunc(maps.Keys(b.encodings), func(s, t Sum) int {
		return cmp.Compare(b.encodings[s].first, b.encodings[t].first)
	}) {
		w.encoded = append(w.encoded, encodedSum{s, b.encodings[s]})
	}
	return w
}

// isLeaf reports whether rows alone tie d to other values, so that it needs no rewriting.
func (d *definition) isLeaf() bool { return d.op == opValue || d.op == opPair || d.op == opHelper }

// eachOperand visits what d is made of.
func (d *definition) eachOperand(visit func(Sum)) {
	if d.isLeaf() {
		return
	}
	visit(d.sum)
	visit(d.left.value())
	visit(d.right.value())
	if d.operands == nil {
		return
	}
	for _, arg := range d.args {
		visit(arg)
	}
	if d.predicate != nil {
		for _, arcs := range d.predicate.arcs {
			for _, c := range arcs {
				visit(c.value())
			}
		}
	}
}

func (row *pendingRow) sums() (left, right Sum) {
	return Sum{row.left, row.leftSize, row.leftCoef, 0}, Sum{row.right, row.rightSize, row.rightCoef, 0}
}

// reach works out the usage of every definition. Scan calls w.touch on the terms of a sum.
func (w *rewriter) reach(scan func(s Sum)) {
	w.usage = make([]usage, w.definitions.n)
	scanRow := func(i int) {
		w.tag = *w.book.rows.at(i)
		left, right := w.rows.at(i).sums()
		scan(left)
		scan(right)
	}
	if w.mixed == nil {
		for i := range w.rows.n {
			scanRow(i)
		}
	}
	for _, i := range w.mixed {
		scanRow(int(i))
	}
	for k := range w.implied.n {
		i := w.implied.at(k)
		w.tag = i.tag
		w.touch(i.guard.ref())
		w.touch(i.holds.ref())
	}
	w.tag = w.objective
	for _, g := range w.objectives {
		w.touchAll(g.sum)
	}
	for _, e := range w.encoded {
		scan(e.sum)
	}
	for k := len(w.usage) - 1; k >= 0; k-- {
		if w.usage[k].count > 0 {
			w.tag = w.usage[k].owner
			w.definitions.at(k).eachOperand(scan)
		}
	}
}

func (w *rewriter) touch(r ref) {
	if r < firstDefinition {
		return
	}
	u := &w.usage[r-firstDefinition]
	if u.count == 0 {
		u.owner = w.tag
	}
	u.count = min(u.count+1, 2)
}

func (w *rewriter) touchAll(s Sum) {
	if s.ref >= 0 {
		w.touch(s.ref)
		return
	}
	w.arena.each(s.ref, 1, func(r ref, _ float64) { w.touch(r) })
}

// eachInUse visits the definitions that reach has found, oldest first, while time allows.
func (w *rewriter) eachInUse(visit func(r ref, d *definition)) {
	for k, u := range w.usage {
		if k%pageSize == 0 && w.meter.Stopped() {
			panic(outOfTime{})
		}
		if u.count > 0 {
			w.tag = u.owner
			visit(firstDefinition+ref(k), w.definitions.at(k))
		}
	}
}

// outOfTime is the panic with which a rewriter gives up.
type outOfTime struct{}

// rules are what one pass does differently from copying.
type rules struct {
	definition func(r ref, d *definition) image
	// row may return a condition to require in place of lower ≤ Σ t ≤ upper, in the terms before the pass.
	row         func(t linear, lower, upper float64) (Cond, bool)
	implication func(i *implication)
}

// pass rewrites all that reach has found.
func (w *rewriter) pass(r rules) {
	w.retired = w.definitions.n
	w.images, w.made = make([]image, len(w.usage)), map[definitionKey]ref{}
	for k := range w.images {
		if w.definitions.at(k).isLeaf() {
			w.images[k] = condImage(literal(firstDefinition + ref(k)))
		}
	}
	rows, implied := w.rows.n, w.implied.n
	w.eachInUse(func(of ref, d *definition) {
		if !d.isLeaf() {
			w.At(w.book.sourceOf(of))
		}
		w.images[of-firstDefinition] = r.definition(of, d)
	})
	w.At("")
	for k := range implied {
		w.tag = w.implied.at(k).tag
		r.implication(w.implied.at(k))
	}
	candidates := w.mixed
	if candidates == nil {
		for i := range rows {
			candidates = append(candidates, int32(i))
		}
	}
	w.mixed = []int32{}
	for n, i := range candidates {
		if n%pageSize == 0 && w.meter.Stopped() {
			panic(outOfTime{})
		}
		if w.rewriteRow(int(i), r) {
			w.mixed = append(w.mixed, i)
		}
	}
	w.tag = w.objective
	for k, g := range w.objectives {
		if w.hasDefinitions(g.sum) {
			w.objectives[k].sum = w.build(w.substitute(w.expand(g.sum), g.sum.constant))
		}
	}
	for k := range w.encoded {
		if e := &w.encoded[k]; int(e.first-firstDefinition) < len(w.usage) {
			e.sum = w.imageOf(e.sum)
		}
	}
	for i := rows; i < w.rows.n; i++ {
		w.mixed = append(w.mixed, int32(i))
	}
}

func (w *rewriter) hasDefinitions(s Sum) (found bool) {
	w.arena.each(s.ref, 1, func(r ref, _ float64) { found = found || r >= firstDefinition })
	return found
}

// rewriteRow reports whether row i has definitions in it.
func (w *rewriter) rewriteRow(i int, r rules) bool {
	row := w.rows.at(i)
	left, right := row.sums()
	if w.states == nil && !w.hasDefinitions(left) && !w.hasDefinitions(right) {
		return false
	}
	w.tag = *w.book.rows.at(i)
	old := w.collect(w.collect(nil, left), right).merged()
	if !slices.ContainsFunc(old, func(t scaled) bool { return !isColumn(t.ref) }) && w.states != nil {
		return false
	}
	if c, ok := r.row(old, row.lower, row.upper); ok {
		w.vacate(i)
		w.implied.push(implication{w.tag, True, c})
		return false
	}
	if !slices.ContainsFunc(old, w.changes) && w.states == nil {
		return true
	}
	s := w.build(w.substitute(old, 0))
	w.nonzeros += int(s.size) - min(int(left.size)+int(right.size), w.cols+len(w.usage))
	*row = pendingRow{left: s.ref, leftSize: s.size, leftCoef: s.coef, lower: row.lower - s.constant, upper: row.upper - s.constant}
	return true
}

// vacate leaves row i empty and free, so that the rows after it keep their numbers.
func (w *rewriter) vacate(i int) { *w.rows.at(i) = pendingRow{lower: math.Inf(-1), upper: math.Inf(1)} }

func (w *rewriter) changes(t scaled) bool { return !isColumn(t.ref) && w.value(t.ref) != single(t.ref) }

// collect appends the terms of s, with any that a state column stands for as one.
func (w *rewriter) collect(t linear, s Sum) linear {
	if w.states != nil {
		return w.states.collect(t, s.ref, s.coef)
	}
	return w.appendTerms(t, s)
}

// substitute returns t + constant with images in place of definitions.
func (w *rewriter) substitute(t linear, constant float64) (linear, float64) {
	out := make(linear, 0, len(t))
	for _, term := range t {
		s := w.value(term.ref).Times(term.coef)
		out, constant = w.appendTerms(out, s), constant+s.constant
	}
	return out.merged(), constant
}

// imageOf returns the image of s, in canonical form.
func (w *rewriter) imageOf(s Sum) Sum {
	if s.ref == 0 || isColumn(s.ref) {
		return s
	}
	return w.canonical(w.substitute(w.collect(nil, s).merged(), s.constant))
}

// value returns the image of a column, a definition or a sum that has a state column.
func (w *rewriter) value(r ref) Sum {
	switch {
	case r < 0:
		return w.state(r)
	case r < firstDefinition:
		return single(r)
	case !w.images[r-firstDefinition].hasValue:
		w.late(r, false)
	}
	return w.images[r-firstDefinition].value
}

// cond returns the image of c.
func (w *rewriter) cond(c Cond) Cond {
	r := c.ref()
	if r < firstDefinition {
		return c
	}
	if !w.images[r-firstDefinition].hasCond {
		w.late(r, true)
	}
	return w.images[r-firstDefinition].cond ^ c&1
}

// finish counts the uses of the new conditions, and tells the Builder of the encodings.
func (w *rewriter) finish() {
	w.reach(w.touchAll)
	for k := range w.implied.n {
		if holds := w.implied.at(k).holds.ref(); holds >= firstDefinition {
			w.usage[holds-firstDefinition].count-- // it is written out in any case
		}
	}
	for k := w.retired; k < len(w.usage); k++ {
		w.definitions.at(k).uses = w.usage[k].count
	}
	w.encodings = map[Sum]encoding{}
	for _, e := range w.encoded {
		k := int(e.first - firstDefinition)
		if replaced := k < len(w.images) && w.images[k].cond != literal(e.first); e.sum.ref > 0 && !replaced {
			w.encodings[single(e.sum.ref)] = e.ofBase()
		}
	}
}
