package model

import (
	"errors"
	"fmt"
	"math"
	"sync"
)

// Builder assembles a Problem from sums, conditions and functions of them.
//
// Its methods return no errors: the first one sticks, and Finish returns it.
// The user's columns are numbered from 0 in the order made; Finish puts the
// auxiliary columns that the formulations need after them. A Builder is not
// safe for concurrent use before Finish.
type Builder struct {
	arena arena // first, which makes Extend and its like cheap enough to be inlined

	name string
	err  error
	book *labelBook

	cols        int
	definitions list[definition]
	rows        list[pendingRow]
	nonzeros    int // an upper bound for rows
	implied     list[implication]
	objectives  []goal
	sets        []OrderedSet
	lazy        []func(*Point)
	infinite    bool // some sum is infinite under a condition
	wide        bool // some sum has a wide term

	sums      []Sum  // room for the results of Ints and Floats,
	conds     []Cond // and of Bools
	calls     *callFamily
	declared  ranges // by the columns' own bounds
	encodings map[Sum]encoding
	choices   map[choiceKey][]Cond
	divisions map[division]ref
	pairings  []pairing
	offer     offer
	extremes  map[Sum]extreme
	retired   int                   // the definitions before this have been rewritten, and are out of use
	oneHots   map[ref]oneHotColumns // of the finished problem
	constants map[exact]Sum         // those that are wide

	// Workspace of flatten.
	scratch, spill            terms
	defined, suspect          bool // it has met a definition, and a number that is not finite
	colPlace, definitionPlace []int32

	mu       sync.Mutex // guards all of the above once the problem is finished
	finished bool
	inLazy   bool
}

// pendingRow is lower ≤ left + right ≤ upper. Rows wait for Finish, which
// then knows how large the matrix will be and writes each entry once.
type pendingRow struct {
	left, right         ref
	leftSize, rightSize int32
	leftCoef, rightCoef float64
	lower, upper        float64
}

// implication is a requirement that needs a formulation: guard ⇒ holds.
type implication struct {
	tag          Tag
	guard, holds Cond
}

type goal struct {
	sum      Sum
	maximize bool
}

// NewBuilder returns a Builder for a problem with the given name.
func NewBuilder(name string) *Builder {
	b := &Builder{name: name, book: &labelBook{}, arena: newArena()}
	b.declared.b = b
	return b
}

// Fail records err, at the place that tag names, unless an error came before.
func (b *Builder) Fail(tag Tag, err error) {
	if b.err == nil {
		b.err = &InvalidError{Label: b.book.label(tag), Err: err}
	}
}

// Err returns the first error met so far.
func (b *Builder) Err() error { return b.err }

// NumCols returns the number of the user's columns.
func (b *Builder) NumCols() int { return b.cols }

var errLazyColumn = errors.New("a lazy requirement must be linear in what was built outside it")

// Columns adds n columns, labelled by tag and their place, and returns the first.
func (b *Builder) Columns(tag Tag, n int, kind Kind, lower, upper float64) (first int) {
	return b.addColumns(n, columnRun{kind: kind, numbered: true, tag: tag, lower: lower, upper: upper})
}

// Column adds one column and returns it.
func (b *Builder) Column(tag Tag, kind Kind, lower, upper float64) int {
	return b.addColumns(1, columnRun{kind: kind, tag: tag, lower: lower, upper: upper})
}

func (b *Builder) addColumns(n int, run columnRun) int {
	first, runs := b.cols, &b.book.runs
	switch {
	case b.finished:
		b.Fail(run.tag, errLazyColumn)
		return 0
	case !b.canAdd(n):
		b.Fail(run.tag, fmt.Errorf("cannot make %d columns", n))
		return first
	case n == 0:
		return first
	case run.lower > run.upper:
		b.Fail(run.tag, fmt.Errorf("the lower bound %v is above the upper bound %v", run.lower, run.upper))
	}
	b.cols += n
	b.suspect = b.suspect || badBounds(run.lower, run.upper) != "" || run.kind > SemiInteger
	if runs.n > 0 && !run.numbered {
		last := runs.at(runs.n - 1)
		if run.first = last.first; run == *last {
			return first
		}
	}
	run.first = int32(first)
	runs.push(run)
	return first
}

func (b *Builder) canAdd(n int) bool { return n >= 0 && n < int(firstDefinition)-b.cols }

// Bool adds a binary column and returns the condition that it is 1.
func (b *Builder) Bool(tag Tag) Cond { return On(b.Column(tag, Integer, 0, 1)) }

// Int adds an integer column. math.MinInt and math.MaxInt mean no bound.
func (b *Builder) Int(tag Tag, lower, upper int) Sum {
	return Col(b.Column(tag, Integer, IntBound(lower), IntBound(upper)))
}

// Float adds a continuous column.
func (b *Builder) Float(tag Tag, lower, upper float64) Sum {
	return Col(b.Column(tag, Continuous, lower, upper))
}

// Bools adds n columns as Bool does.
func (b *Builder) Bools(tag Tag, n int) []Cond {
	all, first := addMany(b, &b.conds, tag, n, Integer, 0, 1)
	for k := range all {
		all[k] = On(first + k)
	}
	return all
}

// Ints adds n columns as Int does.
func (b *Builder) Ints(tag Tag, n, lower, upper int) []Sum {
	return b.addSums(tag, n, Integer, IntBound(lower), IntBound(upper))
}

// Floats adds n columns as Float does.
func (b *Builder) Floats(tag Tag, n int, lower, upper float64) []Sum {
	return b.addSums(tag, n, Continuous, lower, upper)
}

func (b *Builder) addSums(tag Tag, n int, kind Kind, lower, upper float64) []Sum {
	all, first := addMany(b, &b.sums, tag, n, kind, lower, upper)
	for k := range all {
		all[k] = Col(first + k)
	}
	return all
}

// maxSlab is the number of sums or conditions up to which slices share an allocation.
// That also spares the rows of a table the allocator's round strides, at which
// a walk down a column misses the cache.
const maxSlab = 1 << 16

// addMany adds n columns, and returns the first and a slice with room for them all.
func addMany[T any](b *Builder, slab *[]T, tag Tag, n int, kind Kind, lower, upper float64) (all []T, first int) {
	possible := b.canAdd(n)
	if first = b.Columns(tag, n, kind, lower, upper); !possible {
		return nil, first
	}
	if *slab == nil || n > len(*slab) {
		*slab = make([]T, n+min(first/8, maxSlab)/max(n, 1)*n)
	}
	all, *slab = (*slab)[:n:n], (*slab)[n:]
	return all, first
}

// IntBound converts the bound of an integer: math.MinInt and math.MaxInt become infinite.
func IntBound(bound int) float64 {
	switch bound {
	case math.MinInt:
		return math.Inf(-1)
	case math.MaxInt:
		return math.Inf(1)
	}
	return float64(bound)
}

// OrderedSet allows at most order (1 or 2) of the columns to be nonzero, and only neighbours.
func (b *Builder) OrderedSet(name string, order int, cols ...int) {
	if b.finished {
		b.Fail(Tag{}, errLazyColumn)
		return
	}
	set := OrderedSet{Name: name, Order: order, Cols: make([]int32, len(cols))}
	for k, j := range cols {
		set.Cols[k] = int32(j)
	}
	b.sets = append(b.sets, set)
}

// RequireLE adds the row l ≤ r. Its dual is the change of the objective per unit added to r.
func (b *Builder) RequireLE(tag Tag, l, r Sum) {
	b.addComparison(tag, opAtMost, l, r, math.Inf(-1), r.constant-l.constant)
}

// RequireGE adds the row l ≥ r.
func (b *Builder) RequireGE(tag Tag, l, r Sum) {
	b.addComparison(tag, opAtLeast, l, r, r.constant-l.constant, math.Inf(1))
}

// RequireEQ adds the row l = r.
func (b *Builder) RequireEQ(tag Tag, l, r Sum) {
	b.addComparison(tag, opEqual, l, r, r.constant-l.constant, r.constant-l.constant)
}

// RequireRange adds the row lower ≤ s ≤ upper.
func (b *Builder) RequireRange(tag Tag, lower float64, s Sum, upper float64) {
	s = b.narrow(s)
	b.addRow(tag, s, Sum{}, lower-s.constant, upper-s.constant)
}

func (b *Builder) addComparison(tag Tag, op op, l, r Sum, lower, upper float64) {
	if b.infinite && !b.finished && b.unbounded(l.variable(), r.variable()) {
		b.Require(tag, b.extendedCompare(op, l, r))
		return
	}
	if b.wide && !b.finished && (b.hasWide(l) || b.hasWide(r)) {
		b.At(b.book.label(tag).Source)
		b.Require(tag, b.compare(op, l, r))
		return
	}
	b.addRow(tag, l, r, lower, upper)
}

// addRow bounds the terms of l - r.
func (b *Builder) addRow(tag Tag, l, r Sum, lower, upper float64) {
	b.rows.push(pendingRow{l.ref, r.ref, l.size, r.size, l.coef, -r.coef, lower, upper})
	b.nonzeros += min(int(l.size)+int(r.size), b.cols+b.definitions.n)
	if !b.book.sealed {
		b.book.rows.push(tag)
	}
}

// Require makes c hold. A conjunction becomes a row for each of its parts,
// and a clause over binary columns one row.
func (b *Builder) Require(tag Tag, c Cond) {
	if d := b.logic(c); d == nil || d.op != opAnd || c.negated() {
		b.requirePart(tag, c)
		return
	}
	for _, part := range b.conjuncts(c, true) {
		b.requirePart(tag, part)
	}
}

func (b *Builder) requirePart(tag Tag, c Cond) {
	switch d := b.logic(c); {
	case c == True:
	case d == nil:
		b.RequireGE(tag, c.value(), Const(1))
	case d.op == opAnd, d.op == opEqual && c.negated():
		b.implied.push(implication{tag, True, c})
	case d.op == opEqual:
		b.RequireEQ(tag, d.sum, Sum{})
	case c.negated():
		s, side := b.threshold(d.sum, d.side(), false)
		b.requireSide(tag, s, side)
	default:
		b.requireSide(tag, d.sum, d.side())
	}
}

func (b *Builder) requireSide(tag Tag, s Sum, side side) {
	if side == atMost {
		b.RequireLE(tag, s, Sum{})
	} else {
		b.RequireGE(tag, s, Sum{})
	}
}

// RequireIf makes c hold wherever guard does.
func (b *Builder) RequireIf(tag Tag, guard, c Cond) {
	d := b.logic(c)
	if guard.ref() == 0 || d == nil || d.op == opAnd && c.negated() {
		b.Require(tag, b.Or(guard.Not(), c))
		return
	}
	b.use(guard)
	b.implied.push(implication{tag, guard, c})
}

// Minimize sets the objective. Each later call to it or to Maximize adds an
// objective of lower priority.
func (b *Builder) Minimize(s Sum) { b.addGoal(goal{s, false}) }

// Maximize is the opposite of Minimize.
func (b *Builder) Maximize(s Sum) { b.addGoal(goal{s, true}) }

func (b *Builder) addGoal(g goal) {
	if b.finished {
		b.Fail(Tag{}, errors.New("a lazy function cannot set an objective"))
		return
	}
	if b.infinite && g.sum.ref != 0 && b.unbounded(g.sum.variable()) {
		g = b.finiteGoal(g)
	}
	b.objectives = append(b.objectives, goal{b.ranking(g), g.maximize})
}
