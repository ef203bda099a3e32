package presolve

import "math"

// block is a connected part of the matrix of continuous columns.
type block struct {
	s          *state
	cols, rows []int32
	rowSeen    []bool
	colSeen    []bool
	links      []int32 // per row: its continuous columns
	colSign    []int8
	rowSign    []int8
}

// wholeByNetwork marks blocks of continuous columns whose matrix is totally
// unimodular and whose other data are whole: with the integers fixed, all their
// vertices are whole (Hoffman and Kruskal). It knows the incidence matrices of
// graphs, as in flows, and their transposes, as in the precedences of a schedule.
func (s *state) wholeByNetwork() {
	m, n := len(s.rows), len(s.cols)
	seen, signs := make([]bool, m+n), make([]int8, m+n)
	b := block{s: s, rowSeen: seen[:m], colSeen: seen[m:], rowSign: signs[:m], colSign: signs[m:], links: make([]int32, m)}
	for j := range int32(n) {
		if c := &s.cols[j]; c.gone || c.whole || b.colSeen[j] {
			continue
		}
		whole := b.collect(j)
		if len(b.cols) == 1 && !s.halted() && s.wholeInSteps(j) {
			continue
		}
		if whole && !s.halted() && (b.isDifferenceSystem() || b.isFlow()) {
			for k := 0; k < len(b.cols) && !s.halted(); k++ {
				s.markWhole(b.cols[k])
			}
		}
		if s.halted() {
			return
		}
	}
}

// collect gathers the block of column j in breadth-first order, and reports
// whether its data are whole once each row is scaled to coefficients of ±1.
func (b *block) collect(j int32) bool {
	s, whole := b.s, true
	wholeOrInfinite := func(v float64) bool { return !finite(v) || nearWhole(v) }
	b.cols, b.rows, b.colSeen[j] = append(b.cols[:0], j), b.rows[:0], true
	for k := 0; k < len(b.cols) && !s.halted(); k++ {
		c := &s.cols[b.cols[k]]
		s.work += int64(len(c.entries))
		whole = whole && !c.keep && wholeOrInfinite(c.lower) && wholeOrInfinite(c.upper)
		for _, e := range c.entries {
			if b.rowSeen[e.index] {
				continue
			}
			r := &s.rows[e.index]
			b.rows, b.rowSeen[e.index] = append(b.rows, e.index), true
			whole = whole && wholeOrInfinite(r.lower/e.value) && wholeOrInfinite(r.upper/e.value)
			s.work += int64(len(r.entries))
			for _, f := range r.entries {
				if s.cols[f.index].whole {
					whole = whole && wholeMultiple(f.value, e.value)
					continue
				}
				whole = whole && same(math.Abs(f.value), math.Abs(e.value))
				b.links[e.index]++
				if !b.colSeen[f.index] {
					b.cols, b.colSeen[f.index] = append(b.cols, f.index), true
				}
			}
		}
	}
	return whole
}

// orient gives signs to two lines so that their entries a and b come out
// opposite, and reports whether that agrees with the signs given before. The
// breadth-first order ensures that only the very first pair has no sign yet.
func orient(signs []int8, a, b entry) bool {
	if signs[a.index] == 0 {
		a, b = b, a
	}
	if signs[a.index] == 0 {
		signs[a.index] = 1
	}
	want := signs[a.index]
	if a.value*b.value > 0 {
		want = -want
	}
	if signs[b.index] == 0 {
		signs[b.index] = want
	}
	return signs[b.index] == want
}

// isDifferenceSystem reports whether columns can be negated so that each row has at most a +1 and a −1.
func (b *block) isDifferenceSystem() bool {
	for _, i := range b.rows {
		if b.s.work += int64(len(b.s.rows[i].entries)); b.links[i] > 2 || b.s.halted() {
			return false
		}
		var pair [2]entry
		count := 0
		for _, e := range b.s.rows[i].entries {
			if !b.s.cols[e.index].whole {
				pair[count] = e
				count++
			}
		}
		if count == 2 && !orient(b.colSign, pair[0], pair[1]) {
			return false
		}
	}
	return true
}

// isFlow reports whether rows can be negated so that each column has at most a
// +1 and a −1, not counting the rows that only bound it.
func (b *block) isFlow() bool {
	for _, j := range b.cols {
		if b.s.work += int64(len(b.s.cols[j].entries)); b.s.halted() {
			return false
		}
		var pair [2]entry
		count := 0
		for _, e := range b.s.cols[j].entries {
			if b.links[e.index] > 1 {
				if count == 2 {
					return false
				}
				pair[count] = e
				count++
			}
		}
		if count == 2 && !orient(b.rowSign, pair[0], pair[1]) {
			return false
		}
	}
	return true
}
