package clique

import "slices"

// In a table of at most denseCols columns, a literal of denseDegree or more keeps its neighbours as a bit set.
const denseCols, denseDegree = 3000, 100

// Extender answers neighbourhood questions about a table. It owns the
// workspace for that, so each goroutine needs its own.
type Extender struct {
	table       *Table
	seen, owned []uint32 // stamps, per literal and per clique
	stamp       uint32
	candidates  []Literal
	adjacent    [][]uint64 // by literal, made on first use

	// Work is the effort spent so far.
	Work int64
}

// NewExtender returns a workspace for t.
func (t *Table) NewExtender() *Extender {
	return &Extender{table: t, seen: make([]uint32, 2*t.numCols), owned: make([]uint32, t.Len())}
}

func (e *Extender) nextStamp() uint32 {
	if e.stamp++; e.stamp == 0 {
		clear(e.seen)
		clear(e.owned)
		e.stamp = 1
	}
	return e.stamp
}

// Neighbours appends to dst each literal of another column that shares a clique with l.
func (e *Extender) Neighbours(dst []Literal, l Literal) []Literal {
	stamp := e.nextStamp()
	e.seen[l], e.seen[l.Not()] = stamp, stamp
	for _, k := range e.table.Of(l) {
		for _, other := range e.table.Clique(k) {
			if e.seen[other] != stamp {
				e.seen[other] = stamp
				dst = append(dst, other)
			}
		}
	}
	e.Work += int64(e.table.Degree(l)) + 1
	return dst
}

// Filter keeps, in place and in order, the candidates of other columns that
// share a clique with l.
func (e *Extender) Filter(candidates []Literal, l Literal) []Literal {
	t, stamp := e.table, e.nextStamp()
	kept := candidates[:0]
	if t.numCols <= denseCols && t.Degree(l) >= denseDegree {
		set := e.neighbourSet(l)
		e.Work += int64(len(candidates)) + 1
		return slices.DeleteFunc(candidates, func(c Literal) bool { return set[c/64]>>(c%64)&1 == 0 })
	}
	memberships := 0
	for _, c := range candidates {
		memberships += int(t.first[c+1] - t.first[c])
	}
	// Either mark l's neighbours, or mark its cliques and scan each candidate's.
	if t.Degree(l) < memberships {
		for _, k := range t.Of(l) {
			for _, other := range t.Clique(k) {
				e.seen[other] = stamp
			}
		}
		for _, c := range candidates {
			if e.seen[c] == stamp && c != l {
				kept = append(kept, c)
			}
		}
		e.Work += int64(t.Degree(l) + len(candidates))
		return kept
	}
	for _, k := range t.Of(l) {
		e.owned[k] = stamp
	}
	for _, c := range candidates {
		if c.Col() == l.Col() {
			continue
		}
		for _, k := range t.Of(c) {
			if e.owned[k] == stamp {
				kept = append(kept, c)
				break
			}
		}
	}
	e.Work += int64(memberships + len(t.Of(l)))
	return kept
}

func (e *Extender) neighbourSet(l Literal) []uint64 {
	if e.adjacent == nil {
		e.adjacent = make([][]uint64, len(e.seen))
	}
	if e.adjacent[l] == nil {
		e.adjacent[l] = make([]uint64, len(e.seen)/64+1)
		for _, other := range e.Neighbours(nil, l) {
			e.adjacent[l][other/64] |= 1 << (other % 64)
		}
	}
	return e.adjacent[l]
}

// Extend greedily appends literals of further columns to a non-empty clique,
// until it is maximal or about workLimit is spent. If order is not nil, the
// candidates that it sorts first are preferred.
func (e *Extender) Extend(members []Literal, order func(a, b Literal) int, workLimit int64) []Literal {
	end := e.Work + min(workLimit, 1<<60)
	pivot := slices.MinFunc(members, func(a, b Literal) int { return e.table.Degree(a) - e.table.Degree(b) })
	e.candidates = e.Neighbours(e.candidates[:0], pivot)

	stamp := e.nextStamp()
	for _, l := range members {
		e.seen[l], e.seen[l.Not()] = stamp, stamp
	}
	candidates := slices.DeleteFunc(e.candidates, func(c Literal) bool { return e.seen[c] == stamp })
	for _, l := range members {
		if len(candidates) == 0 || e.Work > end {
			return members
		}
		if l != pivot {
			candidates = e.Filter(candidates, l)
		}
	}
	if order != nil {
		slices.SortStableFunc(candidates, order)
	}
	for len(candidates) > 0 && e.Work <= end {
		members = append(members, candidates[0])
		candidates = e.Filter(candidates[1:], candidates[0])
	}
	return members
}
