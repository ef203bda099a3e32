package simplex

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// AddRows appends rows, whose logicals become basic.
func (s *Solver) AddRows(rows *model.Matrix, lower, upper []float64) {
	added, first := rows.Len(), s.m
	if added == 0 {
		return
	}
	s.takeRows()
	s.m += added
	s.resizeVariables(s.n + s.m)
	s.basic, s.vars = resized(s.basic, s.m), resized(s.vars, s.m)
	for k := range added {
		i := first + k
		index, value := rows.Row(k)
		s.rows.Append(index, value)
		s.scale[s.n+i] = s.rowScale(index, value)
		s.initLogical(i, lower[k], upper[k])
		s.makeBasic(int32(s.n+i), int32(i))
		activity := 0.0
		for e, j := range index {
			activity += float64(value[e] * s.scale[j] * s.value(j))
		}
		s.vars[i].x, s.vars[i].weight = -activity/s.scale[s.n+i], unknownWeight
	}
	s.extendColumns(first)
	s.extendPriced(first)
	s.rowsChanged()
}

// takeRows makes the rows the Solver's own, so that it may change them.
func (s *Solver) takeRows() {
	if !s.ownsRows {
		s.rows, s.ownsRows = cloneMatrix(&s.rows), true
	}
}

func (s *Solver) rowsChanged() {
	s.factorsStale, s.rowsChecked = true, false
	s.reserveScratch()
	s.out.forget()
	s.work += int64(len(s.cols.Index) + 2*(s.n+s.m))
}

// extendColumns enters the rows from first on in the columns, which move up in place.
func (s *Solver) extendColumns(first int) {
	c, entries := &s.cols, s.rows.Index[s.rows.Start[first]:]
	s.lists[0] = resized(s.lists[0][:0], s.n)
	next := s.lists[0] // counts new entries, then tells where the next goes
	for _, j := range entries {
		next[j]++
	}
	c.Index, c.Value = resized(c.Index, len(s.rows.Index)), resized(c.Value, len(s.rows.Index))
	shift := int32(len(entries))
	for j := s.n - 1; j >= 0 && shift > 0; j-- {
		from, to := c.Start[j], c.Start[j+1]
		c.Start[j+1] += shift
		shift -= next[j]
		copy(c.Index[from+shift:], c.Index[from:to])
		copy(c.Value[from+shift:], c.Value[from:to])
		next[j] = to + shift
	}
	for i := first; i < s.m; i++ {
		index, value := s.rows.Row(i)
		for k, j := range index {
			c.Index[next[j]], c.Value[next[j]] = int32(i), value[k]*s.scale[j]/s.scale[s.n+i]
			next[j]++
		}
	}
}

// extendPriced enters the rows from first on in the priced matrix.
func (s *Solver) extendPriced(first int) {
	p := &s.priced
	if !p.built {
		return
	}
	p.index, p.value = resized(p.index, len(s.rows.Index)), resized(p.value, len(s.rows.Index))
	for i := first; i < s.m; i++ {
		index, value := s.rows.Row(i)
		s.addPricedRow(i, index, value)
	}
}

// DeleteRows removes the rows i with drop[i] set, keeping the order of the
// others. The basis stays optimal if their logicals are basic.
func (s *Solver) DeleteRows(drop []bool) {
	number, kept := resized(s.lists[1][:0], s.m), 0 // the new number of each row, or -1
	for i := range number {
		if number[i] = -1; i >= len(drop) || !drop[i] {
			number[i] = int32(kept)
			kept++
		}
	}
	if s.lists[1] = number; kept == s.m {
		return
	}
	for i, to := range number {
		if j := int32(s.n + i); to < 0 && s.pos[j] < 0 {
			s.forceBasic(j, number)
		}
		if to < 0 && s.cost[s.n+i] != 0 {
			s.dualStale = true
		}
	}
	s.takeRows()
	s.compactMatrices(number, kept)
	for _, a := range s.floatsByVariable() {
		logicals := (*a)[s.n:]
		for i, to := range number {
			if to >= 0 {
				logicals[to] = logicals[i]
			}
		}
	}
	s.m = kept
	s.resizeVariables(s.n + s.m)
	for j := s.n; j < len(s.pos); j++ {
		s.pos[j] = -1
	}
	at := 0
	for pos, j := range s.basic {
		if int(j) >= s.n {
			if j = number[int(j)-s.n] + int32(s.n); int(j) < s.n {
				continue
			}
		}
		s.basic[at], s.vars[at], s.pos[j] = j, s.vars[pos], int32(at)
		at++
	}
	s.basic, s.vars = s.basic[:at], s.vars[:at]
	s.rowsChanged()
}

// forceBasic brings the logical j of a row that is to be dropped into the
// basis, in place of a variable that stays, choosing a large pivot if it can.
func (s *Solver) forceBasic(j int32, number []int32) {
	stays := func(pos int32) bool { return int(s.basic[pos]) < s.n || number[int(s.basic[pos])-s.n] >= 0 }
	best, pivot := int32(-1), 0.0
	if !s.factorsStale && s.wear() < 1 {
		s.factors.Solve(s.column(j), &s.step, true)
		for k, pos := range s.step.Index {
			if v := s.step.Value[k]; math.Abs(v) > larger(math.Abs(pivot), smallPivot) && stays(pos) {
				best, pivot = pos, v
			}
		}
	}
	if best >= 0 {
		s.factors.InverseRow(best, &s.rho)
		s.factors.Update(best, pivot)
	} else {
		// Any exchange will do, since factorising repairs a singular basis.
		for best = 0; !stays(best); {
			best++
		}
		s.factorsStale = true
	}
	leaving := s.basic[best]
	s.pos[leaving] = -1
	s.placeNear(leaving, s.vars[best].x)
	s.makeBasic(j, best)
	s.primalStale, s.dualStale, s.priced.complete = true, true, false
}

// compactMatrices renumbers the rows in all three copies of the matrix.
func (s *Solver) compactMatrices(number []int32, kept int) {
	r, p, at := &s.rows, &s.priced, int32(0)
	p.entries = 0
	for i, to := range number {
		if to < 0 {
			continue
		}
		from, end := r.Start[i], r.Start[i+1]
		if p.built {
			row := p.spans[i]
			if at != from {
				copy(p.index[at:], p.index[row.from:row.to])
				copy(p.value[at:], p.value[row.from:row.to])
			}
			p.spans[to] = rowSpan{at, at + row.to - row.from}
			p.entries += int(row.to - row.from)
		}
		if at != from {
			copy(r.Index[at:], r.Index[from:end])
			copy(r.Value[at:], r.Value[from:end])
		}
		r.Start[to] = at
		at += end - from
	}
	r.Start[kept] = at
	r.Start, r.Index, r.Value = r.Start[:kept+1], r.Index[:at], r.Value[:at]
	if p.built {
		p.spans = p.spans[:kept]
	}

	c, from := &s.cols, int32(0)
	at = 0
	for j := range s.n {
		for end := c.Start[j+1]; from < end; from++ {
			i := number[c.Index[from]]
			c.Index[at], c.Value[at] = i, c.Value[from]
			if i >= 0 {
				at++
			}
		}
		c.Start[j+1] = at
	}
	c.Index, c.Value = c.Index[:at], c.Value[:at]
}
