package model

import "sync"

// manyColumns is the number from which it pays to lay columns out beside the rows.
const manyColumns = 1 << 16

// columns returns a problem that has only its columns and objectives, and whether
// all costs are finite. The goals are nil if there are no definitions.
func (f *finisher) columns(a *arena, goals []terms) (p *Problem, finiteCosts bool) {
	n := f.cols + f.auxiliary
	p = &Problem{Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: make([]float64, n), Kinds: make([]Kind, n)}
	f.book.eachRun(n, func(run *columnRun, from, to int) {
		fill(p.ColLower[from:to], run.lower)
		fill(p.ColUpper[from:to], run.upper)
		fill(p.Kinds[from:to], run.kind)
	})
	finiteCosts = true
	for k, g := range f.objectives {
		cost := p.Cost
		if k == 0 {
			p.Offset, p.Maximize = g.sum.constant, g.maximize
		} else {
			cost = make([]float64, n)
			p.Further = append(p.Further, Objective{Maximize: g.maximize, Offset: g.sum.constant, Cost: cost})
		}
		finiteCosts = finiteCosts && finite(g.sum.constant)
		if goals == nil {
			finiteCosts = a.scatter(cost, g.sum) && finiteCosts
			continue
		}
		for e, j := range goals[k].index {
			cost[j] = goals[k].value[e]
		}
	}
	return p, finiteCosts
}

// startColumns runs columns in a goroutine of its own, for a model without
// definitions: like writing the rows, it mostly waits for memory. The function
// returned waits for the result, and passes on a panic.
func (f *finisher) startColumns() func() (*Problem, bool) {
	private := f.arena
	private.stack = nil // reading writes to nothing else that a copy shares
	result := sync.OnceValues(func() (*Problem, bool) { return f.columns(&private, nil) })
	go func() {
		defer func() { _ = recover() }() // the next call of result panics again
		result()
	}()
	return result
}

// fill sets the elements of s, which are zero, to v.
func fill[T comparable](s []T, v T) {
	if v == *new(T) {
		return
	}
	const head = 16 // beyond this many, copying is faster than a loop
	for k := range s[:min(head, len(s))] {
		s[k] = v
	}
	for done := head; done < len(s); {
		done += copy(s[done:], s[:min(done, pageSize)])
	}
}
