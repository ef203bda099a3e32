package presolve

import (
	"cmp"
	"math"

	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/model"
)

// packingSign returns the sign for which sign·(a·x) ≤ side says that at most one
// of the row's literals holds, or 0.
func (s *state) packingSign(r *row) float64 {
	if len(r.entries) < 2 {
		return 0
	}
	negative := 0
	for _, e := range r.entries {
		s.work++
		if math.Abs(e.value) != 1 || !s.cols[e.index].binary() {
			return 0
		}
		if e.value < 0 {
			negative++
		}
	}
	switch {
	case r.upper == float64(1-negative):
		return 1
	case r.lower == float64(len(r.entries)-negative-1):
		return -1
	}
	return 0
}

// cliqueMerger extends set packing rows and removes those that an extended one contains.
type cliqueMerger struct {
	s        *state
	extender *clique.Extender
	signs    []float64 // packingSign of each row
	hits     []int32   // per row, scratch
	wanted   []int32   // per literal, scratch: edge rows that it would cover
	members  []clique.Literal
	touched  []int32
	credit   int // nonzeros that may still be added
}

// mergeCliques grows each set packing row greedily to a maximal clique of the
// conflict graph, and drops the packing rows inside it.
func (s *state) mergeCliques() {
	m := cliqueMerger{s: s, signs: make([]float64, len(s.rows))}
	var rows []int32
	literals := 0
	for i := range s.rows {
		if m.signs[i] = s.packingSign(&s.rows[i]); m.signs[i] != 0 {
			rows = append(rows, int32(i))
			literals += len(s.rows[i].entries)
		}
		if s.halted() {
			return
		}
	}
	// Very long rows, as in crew scheduling, are costly to extend and seldom can be.
	const maxMeanLength = 300
	if len(rows) == 0 || literals > maxMeanLength*len(rows) {
		return
	}
	s.purgeImplications()
	table := clique.Build(s.binaryRows(), s.implications[:min(len(s.implications), maxCliqueNonzeros/2)], s.meter)
	s.work += table.Work
	m.extender, m.hits, m.wanted = table.NewExtender(), make([]int32, len(s.rows)), make([]int32, 2*len(s.cols))
	// Longer rows go first, by classes of length so that the order costs linear time.
	const effort, smallEffort, smallCeiling = 20, 300, 2_000_000
	budget := s.budget(effort) + min(smallEffort*int64(s.nonzeros), smallCeiling)
	for _, lengths := range [...][2]int{{16, math.MaxInt}, {5, 15}, {3, 4}, {2, 2}} {
		for _, i := range rows {
			if length := len(s.rows[i].entries); length < lengths[0] || length > lengths[1] || m.signs[i] == 0 {
				continue
			}
			if s.work > budget || s.halted() {
				return
			}
			before := s.nonzeros
			m.merge(i)
			const reward = 200 // work earned by each nonzero removed
			budget += reward * int64(max(0, before-s.nonzeros))
		}
	}
}

// maxCliqueNonzeros limits what goes into the conflict graph, whose index is
// built in one piece that cannot be interrupted.
const maxCliqueNonzeros = 300_000

// binaryRows returns rows with two or more binaries as a problem in the present numbering.
func (s *state) binaryRows() *model.Problem {
	n := len(s.cols)
	floats := make([]float64, 3*n)
	p := &model.Problem{Cost: carve(&floats, n), ColLower: carve(&floats, n), ColUpper: floats, Kinds: make([]model.Kind, n)}
	for j := range s.cols {
		c := &s.cols[j]
		if p.ColLower[j], p.ColUpper[j] = c.lower, c.upper; c.whole {
			p.Kinds[j] = model.Integer
		}
	}
	m, room := min(len(s.rows), maxCliqueNonzeros), min(s.nonzeros, maxCliqueNonzeros)
	p.Rows = model.Matrix{Start: make([]int32, 1, m+1), Index: make([]int32, 0, room), Value: make([]float64, 0, room)}
	p.RowLower, p.RowUpper = make([]float64, 0, m), make([]float64, 0, m)
	for i := range s.rows {
		r, from, binaries := &s.rows[i], len(p.Rows.Index), 0
		for _, e := range r.entries {
			p.Rows.Index, p.Rows.Value = append(p.Rows.Index, e.index), append(p.Rows.Value, e.value)
			if s.cols[e.index].binary() {
				binaries++
			}
		}
		if binaries < 2 {
			p.Rows.Index, p.Rows.Value = p.Rows.Index[:from], p.Rows.Value[:from]
		} else {
			p.Rows.Start = append(p.Rows.Start, int32(len(p.Rows.Index)))
			p.RowLower, p.RowUpper = append(p.RowLower, r.lower), append(p.RowUpper, r.upper)
		}
		if s.work += int64(len(r.entries)); s.halted() || len(p.Rows.Index) >= maxCliqueNonzeros {
			break
		}
	}
	return p
}

func (m *cliqueMerger) merge(i int32) {
	s, r, sign := m.s, &m.s.rows[i], m.signs[i]
	m.members = m.members[:0]
	for _, e := range r.entries {
		m.members = append(m.members, clique.Lit(e.index, sign*e.value > 0))
	}
	own := len(m.members)
	m.extend()
	added := m.members[own:]
	if r.equation() {
		// One of the row's literals holds, so no other member can.
		for _, l := range added {
			s.falsify(l)
		}
		m.members, added = m.members[:own], nil
	}
	contained := m.containedRows(i)
	gain := -len(added)
	for _, k := range contained {
		gain += len(s.rows[k].entries)
	}
	if m.credit+gain < 0 {
		return
	}
	m.credit += gain
	for _, l := range added {
		if l.One() {
			s.insertEntry(i, l.Col(), sign)
		} else {
			s.insertEntry(i, l.Col(), -sign)
			r.shiftSides(-sign)
		}
	}
	for _, k := range contained {
		s.dropRow(k)
	}
	if len(added)+len(contained) > 0 {
		s.found()
	}
}

// extend appends further literals to m.members. For an edge it prefers those
// that cover edge rows which are still there.
func (m *cliqueMerger) extend() {
	s := m.s
	m.touched = m.touched[:0]
	if len(m.members) == 2 {
		for _, l := range m.members {
			entries := s.cols[l.Col()].entries
			s.work += int64(len(entries))
			for _, e := range entries {
				if pair := s.rows[e.index].entries; len(pair) == 2 && m.signs[e.index] != 0 {
					other := pair[1-e.twin]
					literal := clique.Lit(other.index, m.signs[e.index]*other.value > 0)
					m.wanted[literal]++
					m.touched = append(m.touched, int32(literal))
				}
			}
		}
	}
	const maxWork = 200_000 // for one clique
	before := m.extender.Work
	m.members = m.extender.Extend(m.members, func(a, b clique.Literal) int { return cmp.Compare(m.wanted[b], m.wanted[a]) }, maxWork)
	s.work += m.extender.Work - before
	for _, literal := range m.touched {
		m.wanted[literal] = 0
	}
}

// containedRows lists the packing inequalities, other than row i, whose literals are all members.
func (m *cliqueMerger) containedRows(i int32) []int32 {
	s := m.s
	m.touched = m.touched[:0]
	for _, l := range m.members {
		entries := s.cols[l.Col()].entries
		s.work += int64(len(entries))
		for _, e := range entries {
			if sign := m.signs[e.index]; sign != 0 && (sign*e.value > 0) == l.One() {
				if m.hits[e.index]++; m.hits[e.index] == 1 {
					m.touched = append(m.touched, e.index)
				}
			}
		}
	}
	contained := m.touched[:0]
	for _, k := range m.touched {
		if r := &s.rows[k]; m.hits[k] > 1 && k != i && int(m.hits[k]) == len(r.entries) {
			if _, _, inequality := r.oneSided(); inequality {
				contained = append(contained, k)
			}
		}
		m.hits[k] = 0
	}
	return contained
}

// falsify fixes a binary so that the literal does not hold.
func (s *state) falsify(l clique.Literal) {
	value := 1.0
	if l.One() {
		value = 0
	}
	if c := &s.cols[l.Col()]; value < c.lower || value > c.upper {
		s.conclude(Infeasible)
	} else if raised, lowered := s.narrow(l.Col(), value, value); raised || lowered {
		s.found()
	}
}
