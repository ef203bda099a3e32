package model

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// Many definitions depend on one quantity alone, their base: the tiers of a tariff
// on an amount, or the days on which a job runs on its start. The second pass works
// each out as a piecewise linear function of its base, and then formulates all the
// functions of one base together, over one-hot columns (sets.go) or a ladder (ladder.go).

// variable is a base, and what is known of the functions of it.
type variable struct {
	base Sum
	domain
	largest float64 // coefficient of the base

	comparisons, kinks int
	equality, gated    bool // it is tested for one value; it counts only where a test of it holds
	cuts               map[cut]bool
	grain              float64 // the least slope with which it is compared
	relations          int     // the conditions that hold it apart from another integer, or -1 if one is too wide

	encoding *encoding
	encoded  bool // it has an encoding, or is to get one
	ladder   *ladder
	split    bool
	related  bool // it is a sum of two encoded integers
	image    Sum  // of the base
	hasImage bool
}

// univariate is a function of a variable. The variable is nil for a constant.
type univariate struct {
	of *variable
	function
}

type univariates struct {
	*rewriter
	variables map[ref]*variable
	all       []*variable
	functions []univariate // of each definition; without lines if it has more than one base
	pieces    int          // how many more the functions may have, which keeps the pass linear
	isValue   []bool       // of each definition: it is a one-hot column of its variable
	cases     caseGroups
}

const (
	piecesPerTerm = 64
	// leastGrain is the least slope of a comparison that is taken as exact.
	leastGrain = 1e-3
)

func (w *rewriter) findUnivariates() {
	w.reach(w.touchAll)
	w.declared.update()
	u := &univariates{
		rewriter: w, variables: map[ref]*variable{}, isValue: make([]bool, len(w.usage)),
		functions: make([]univariate, len(w.usage)), pieces: piecesPerTerm * (len(w.usage) + pageSize),
	}
	encodings := map[ref]encodedSum{}
	for _, e := range w.encoded {
		encodings[e.first] = e
	}
	w.eachInUse(func(r ref, d *definition) {
		if e, ok := encodings[r]; ok {
			u.noteEncoding(e)
		}
		if f, ok := u.analyse(d); ok && f.of != nil && len(f.lines) <= u.pieces && f.isModerate() {
			u.functions[r-firstDefinition], u.pieces = f, u.pieces-len(f.lines)
			f.of.count(d, f.function)
		}
	})
	u.planRelations()
	for _, v := range u.all {
		v.encoded = v.encoded || u.worthEncoding(v)
		v.split = !v.encoded && v.worthSplitting()
	}
	u.planShares()
	w.late = u.complete
	w.pass(rules{u.rewrite, u.rowByCases, func(i *implication) { i.guard, i.holds = w.cond(i.guard), w.cond(i.holds) }})
}

func (f function) isModerate() bool {
	return len(f.lines) > 0 && !slices.ContainsFunc(f.lines, func(l line) bool {
		return !(math.Abs(l.slope) < moderate && math.Abs(l.offset) < moderate)
	})
}

func (u *univariates) variable(base Sum) *variable {
	v := u.variables[base.ref]
	if v == nil {
		values := u.declared.of(base)
		v = &variable{base: base, domain: values.domain(), largest: values.largest, grain: 1}
		u.variables[base.ref], u.all = v, append(u.all, v)
	}
	return v
}

// noteEncoding makes the one-hot columns of a sum functions of its base. If that
// base has an encoding already, they will be replaced by sets of its columns.
func (u *univariates) noteEncoding(e encodedSum) {
	f, ok := u.classify(e.sum)
	if !ok || f.of == nil {
		return
	}
	if !f.of.encoded {
		if e.sum.ref >= firstDefinition {
			u.functions[e.sum.ref-firstDefinition] = univariate{}
		}
		v, own := u.variable(e.sum.base()), e.ofBase()
		if v.encoded || v.step != math.Abs(own.step) || v.size() > float64(e.count) ||
			own.is(v.lower) == False || own.is(v.upper) == False {
			return
		}
		v.encoded, v.encoding = true, &own
		u.noteValues(v, e.first)
		return
	}
	if u.pieces -= e.count * (len(f.lines) - 1); u.pieces < 0 {
		return
	}
	for k := range e.count {
		u.functions[int(e.first-firstDefinition)+k] = univariate{f.of, f.of.compare(opEqual, f.scaled(1, -e.value(k)), Tolerance)}
	}
}

// noteValues records the columns from first on as the one-hot columns of v. Models
// have millions of these, so their functions share one allocation.
func (u *univariates) noteValues(v *variable, first ref) {
	e := v.encoding
	cuts, lines := make([]cut, 2*e.count), []line{{}, {0, 1}, {}}
	for k := range e.count {
		x := e.value(k)
		f := function{cuts[2*k : 2*k+2 : 2*k+2], lines}
		if f.cuts[0], f.cuts[1] = (cut{x - v.step, true}), (cut{x + 0, true}); x <= v.lower || x >= v.upper {
			f = v.compare(opEqual, straight(1, -x), Tolerance)
		}
		u.functions[int(first-firstDefinition)+k], u.isValue[int(first-firstDefinition)+k] = univariate{v, f}, true
	}
}

// size returns the number of values, which may be infinite.
func (d domain) size() float64 {
	if d.step == 0 {
		return math.Inf(1)
	}
	return math.Floor((d.upper-d.lower)/d.step) + 1
}

func (u *univariates) known(r ref) (univariate, bool) {
	if r < firstDefinition || u.functions[r-firstDefinition].of == nil {
		return univariate{}, false
	}
	return u.functions[r-firstDefinition], true
}

// classify returns a canonical sum as a function of one base, which at worst is its own.
func (u *univariates) classify(s Sum) (univariate, bool) {
	if !s.isModerate() {
		return univariate{}, false
	}
	if s.ref == 0 {
		return univariate{function: straight(0, s.constant)}, true
	}
	if f, ok := u.known(s.ref); ok {
		return univariate{f.of, f.scaled(s.coef, s.constant)}, true
	}
	if own := u.variables[s.ref]; s.ref < 0 && (own == nil || !own.encoded) {
		if f, ok := u.classifyTerms(s); ok {
			return f, true
		}
	}
	v := u.variable(s.base())
	return univariate{v, straight(s.coef, s.constant)}, v.lower < v.upper && finite(v.largest)
}

func (u *univariates) classifyTerms(s Sum) (univariate, bool) {
	var of *variable
	var known, rest linear
	pieces := 0
	for _, term := range u.expand(s) {
		switch f, ok := u.known(term.ref); {
		case !ok:
			rest = append(rest, term)
		case of != nil && f.of != of:
			return univariate{}, false
		default:
			of, known, pieces = f.of, append(known, term), pieces+len(f.cuts)
		}
	}
	if of == nil || pieces > u.pieces {
		return univariate{}, false
	}
	own, ok := u.forms.find(rest)
	if !ok || own.ref != 0 && own.ref != of.base.ref {
		return univariate{}, false
	}
	parts := []function{straight(own.coef, s.constant)}
	for _, term := range known {
		parts = append(parts, u.functions[term.ref-firstDefinition].scaled(term.coef, 0))
	}
	return univariate{of, of.total(parts)}, true
}

// classifyAll returns sums as functions of one variable.
func (u *univariates) classifyAll(sums ...Sum) (*variable, []function, bool) {
	var of *variable
	all := make([]function, len(sums))
	for k, s := range sums {
		f, ok := u.classify(s)
		if !ok || f.of != nil && of != nil && f.of != of {
			return nil, nil, false
		}
		if all[k] = f.function; f.of != nil {
			of = f.of
		}
	}
	return of, all, of != nil
}

// analyse returns a definition as a function of one variable.
func (u *univariates) analyse(d *definition) (univariate, bool) {
	var operands []Sum
	switch d.op {
	case opAtMost, opAtLeast, opEqual, opPiecewise, opQuotient, opRemainder, opSum:
		operands = []Sum{d.sum}
	case opAnd:
		if _, ok := u.known(d.left.ref()); !ok {
			return univariate{}, false
		}
		operands = []Sum{d.left.value(), d.right.value()}
	case opIf:
		if _, ok := u.known(d.left.ref()); !ok {
			return univariate{}, false
		}
		operands = []Sum{d.left.value(), d.args[0], d.args[1]}
	case opMax, opProduct:
		operands = d.args
	}
	v, args, ok := u.classifyAll(operands...)
	if !ok || len(args[0].lines) > u.pieces {
		return univariate{}, false
	}
	f := args[0]
	switch d.op {
	case opSum:
		ok = v.base.ref != d.sum.ref
	case opAtMost, opAtLeast, opEqual:
		f, ok = u.test(v, d, f)
	case opAnd:
		f = v.combine(f, args[1], multiplyLines)
	case opIf:
		f = v.choose(f, args[1], args[2])
	case opMax:
		for _, g := range args[1:] {
			f = v.maximum(f, g)
		}
	case opPiecewise:
		f = v.compose(d.curve, f)
	case opProduct:
		if f.sloped() && args[1].sloped() {
			f, ok = u.table(v, f, args[1], func(a, b float64) float64 { return a * b })
		} else {
			f = v.combine(f, args[1], multiplyLines)
		}
	case opQuotient:
		f, ok = u.table(v, f, f, func(a, _ float64) float64 { return (a - math.Mod(a, d.divisor)) / d.divisor })
	case opRemainder:
		f, ok = u.table(v, f, f, func(a, _ float64) float64 { return math.Mod(a, d.divisor) + 0 })
	}
	return univariate{v, f}, ok
}

func (u *univariates) table(v *variable, f, g function, op func(a, b float64) float64) (function, bool) {
	if !v.encoded || v.size() > float64(u.pieces) {
		return function{}, false
	}
	return v.tabulate(f, g, op), true
}

// test returns the comparison d, whose sum is f.
func (u *univariates) test(v *variable, d *definition, f function) (function, bool) {
	slack := Tolerance
	if !u.declared.of(d.sum.variable()).whole {
		slack += tol.Epsilon * math.Abs(d.sum.constant)
	}
	for _, l := range f.lines {
		if slope := math.Abs(l.slope); v.step > 0 || slope == 0 {
			continue
		} else if slope < leastGrain {
			return function{}, false
		} else {
			v.grain = min(v.grain, slope)
		}
	}
	return v.compare(d.op, f, slack), true
}

// count notes that the definition d is the function f of v.
func (v *variable) count(d *definition, f function) {
	switch d.op {
	case opAtMost, opAtLeast, opEqual:
		v.comparisons++
		v.equality = v.equality || d.op == opEqual
	case opMax, opPiecewise:
		v.kinks++
	case opIf, opProduct:
		v.gated = v.gated || f.sloped()
		return
	default:
		return
	}
	if v.cuts == nil {
		v.cuts = map[cut]bool{}
	}
	for _, c := range f.cuts {
		v.cuts[c] = true
	}
}

// baseImage returns the image of the base of v.
func (u *univariates) baseImage(v *variable) Sum {
	if !v.hasImage {
		v.image, v.hasImage = u.imageOf(v.base), true
	}
	return v.image
}

func (u *univariates) rewrite(r ref, d *definition) image {
	f, ok := u.known(r)
	switch {
	case !ok && d.op == opIf:
		if share, ok := u.share(d); ok {
			return valueImage(share)
		}
		return u.rebuild(r, d)
	case !ok || u.isValue[r-firstDefinition]:
		return u.rebuild(r, d)
	case f.of.encoded:
		u.encode(f.of)
		return image{} // left open: most are only parts of other functions
	case f.of.split:
		u.raiseLadder(f.of)
		if d.op > opPair {
			return image{}
		}
		c, ok := u.stepsOf(f)
		if !ok {
			c = u.rebuild(r, d).cond
		}
		return image{cond: c, hasCond: true}
	}
	rebuilt := u.rebuild(r, d)
	if rebuilt.hasCond {
		u.noteRelation(f, rebuilt.cond)
	}
	return rebuilt
}

// complete works out the image of a function when it is first needed.
func (u *univariates) complete(r ref, asCond bool) {
	f, at := u.functions[r-firstDefinition], &u.images[r-firstDefinition]
	u.At(u.book.sourceOf(r))
	switch {
	case asCond:
		at.cond, at.hasCond = u.setOf(f), true
	case f.of.encoded:
		at.value, at.hasValue = u.overOneHots(f), true
	default:
		at.value, at.hasValue = u.overLadder(f), true
	}
}
