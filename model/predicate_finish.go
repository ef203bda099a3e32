package model

import (
	"math"

	"github.com/fathom-mip/fathom/internal/global"
)

// tiePredicate makes a predicate's column imply a global constraint, or its
// negation imply rows that break the predicate.
func (f *finisher) tiePredicate(t task, p *predicate) {
	if t.need == notBelow {
		f.enforce(t.tag, literal(t.of).Not(), f.broken(p))
		return
	}
	c := global.Constraint{Kind: p.kind, If: f.column(t.tag, t.of, 0)}
	if p.kind == global.Circuit {
		c.Stops, c.Arcs = int32(len(p.arcs)), f.arcs(t.tag, p.arcs)
	} else {
		c.Capacity, c.Tasks = f.operand(t.tag, p.capacity), make([]global.Task, len(p.tasks))
		for k, task := range p.tasks {
			c.Tasks[k] = global.Task{
				Start: f.operand(t.tag, task.Start), Length: f.operand(t.tag, task.Length), Use: f.operand(t.tag, task.Use),
				Absent: f.absence(t.tag, task.Absent),
			}
		}
	}
	f.globals = append(f.globals, c)
}

// operand returns s as an integer column and an offset, with a new column if it needs one.
func (f *finisher) operand(tag Tag, s Sum) global.Int {
	v := global.Constant(int64(s.constant))
	s = s.variable()
	switch t := f.termsOf(s); {
	case len(t.index) == 0:
		return v
	case len(t.index) == 1 && t.value[0] == 1 && int(t.index[0]) < f.cols && f.book.run(int(t.index[0])).kind == Integer:
		v.Col = t.index[0]
		return v
	}
	col, ok := f.operandCols[s]
	if !ok {
		values := f.ranges.of(s)
		own := f.helper(span{lower: values.lower, upper: values.upper, whole: true, step: 1})
		col = f.column(tag, own, 0)
		f.book.loose = append(f.book.loose, looseColumn{col, math.Inf(-1), math.Inf(1)})
		f.RequireEQ(tag, single(own), s)
		if f.operandCols == nil {
			f.operandCols = map[Sum]int32{}
		}
		f.operandCols[s] = col
	}
	v.Col = col
	return v
}

// absence returns a literal that holds only where c does.
func (f *finisher) absence(tag Tag, c Cond) global.Literal {
	if d := f.logic(c); d != nil && d.op == opEqual && d.sum.ref > 0 {
		if e, ok := f.encode(tag, d.sum, smallDomain); ok {
			c = e.is(0) ^ c&1
		}
	}
	if c.ref() == 0 {
		return global.Literal{Col: global.None, Negated: c.negated()}
	}
	needs := notAbove
	if c.negated() {
		needs = notBelow
	}
	return global.Literal{Col: f.column(tag, c.ref(), needs), Negated: c.negated()}
}

// arcs gives each arc that can be taken a column of its own.
func (f *finisher) arcs(tag Tag, conds [][]Cond) []global.Arc {
	arcs := make([]global.Arc, 0, len(conds)*len(conds))
	taken := make([]bool, f.definitions.n)
	for i, row := range conds {
		for j, c := range row {
			if c == False {
				continue
			}
			if k := c.ref() - firstDefinition; k >= 0 && !c.negated() && !taken[k] {
				taken[k] = true
			} else {
				own := f.binary()
				f.RequireEQ(tag, own.value(), c.value())
				c = own
			}
			arcs = append(arcs, global.Arc{From: int32(i), To: int32(j), Col: f.column(tag, c.ref(), notBelow|notAbove)})
		}
	}
	return arcs
}

// broken returns a condition that can be made to hold exactly where p does not.
func (f *finisher) broken(p *predicate) Cond {
	switch p.kind {
	case global.Cumulative:
		return f.withinCapacity(p.capacity, p.tasks).Not()
	case global.Circuit:
		return f.brokenCircuit(p.arcs)
	}
	some := False
	runs := make([]Cond, len(p.tasks))
	for k, t := range p.tasks {
		runs[k] = f.And(t.Absent.Not(), f.GT(t.Length, Sum{}))
		for l, u := range p.tasks[:k] {
			some = f.Or(some, f.All(runs[k], runs[l], f.LT(t.Start, f.Add(u.Start, u.Length)), f.LT(u.Start, f.Add(t.Start, t.Length))))
		}
	}
	return some
}

// brokenCircuit says that the successors are no permutation, or that they never
// leave some set that has a visited stop both inside and outside it.
func (f *finisher) brokenCircuit(arcs [][]Cond) Cond {
	inside := make([]Cond, len(arcs))
	for i := range inside {
		inside[i] = f.binary()
	}
	unreached, closed, within, without := False, True, False, False
	for i, row := range arcs {
		var entering Sum
		for j, arc := range row {
			entering = f.Add(entering, f.Num(arcs[j][i]))
			closed = f.And(closed, f.Any(inside[i].Not(), arc.Not(), inside[j]))
		}
		unreached = f.Or(unreached, f.LE(entering, Sum{}))
		within = f.Or(within, f.And(row[i].Not(), inside[i]))
		without = f.Or(without, f.And(row[i].Not(), inside[i].Not()))
	}
	return f.Or(unreached, f.All(closed, within, without))
}

// addGlobals gives p its global constraints, and fixes the column of each that a row requires.
func (f *finisher) addGlobals(p *Problem) {
	if p.Globals = f.globals; len(p.Globals) == 0 {
		return
	}
	free := map[int32]bool{}
	for _, c := range p.Globals {
		free[c.If] = true
	}
	conditional := make([]bool, p.NumRows())
	for _, indicator := range p.Indicators {
		conditional[indicator.Row] = true
	}
	for i := range p.NumRows() {
		if index, value := p.Rows.Row(i); len(index) == 1 && free[index[0]] && !conditional[i] && value[0] == 1 && p.RowLower[i] == 1 {
			j := index[0]
			p.ColLower[j], free[j] = 1, false
			f.book.loose = append(f.book.loose, looseColumn{j, 0, 1})
		}
	}
}

func (p *Problem) validateGlobals() error {
	for k := range p.Globals {
		c := &p.Globals[k]
		at := Label{Name: c.Kind.String(), Key: []any{k}}
		if err := c.Validate(); err != nil {
			return &InvalidError{Label: at, Err: err}
		}
		for j, binary := range c.Columns {
			switch {
			case j < 0 || int(j) >= p.NumCols():
				return invalid(at, "the constraint uses column %d, and there are %d", j, p.NumCols())
			case p.Kinds[j] != Integer:
				return invalid(at, "%v is not an integer", p.ColLabel(int(j)))
			case binary && (p.ColLower[j] <= -1 || p.ColUpper[j] >= 2):
				return invalid(at, "%v is not binary", p.ColLabel(int(j)))
			}
		}
	}
	return nil
}
