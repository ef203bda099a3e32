package simplex

import "github.com/fathom-mip/fathom/internal/linalg/lu"

// savedWear is the wear from which Save renews the factors, since every solve
// after a Restore would pay for it again.
const savedWear = 0.15

// Snapshot is a saved state of a Solver: the basis with its factors, weights
// and values, and the column bounds. The zero value is ready for Save. It must
// not be copied, and may be restored any number of times.
type Snapshot struct {
	point
	mark        lu.Mark
	owner       *Solver
	cost        []float64 // if shifted
	costVersion int
	crossed     []int32
	sweeps      int
	complete    bool
}

func (p *point) copyFrom(q *point) {
	old := *p
	*p = *q
	p.lower, p.upper = append(old.lower[:0], q.lower...), append(old.upper[:0], q.upper...)
	p.x, p.d, p.move = append(old.x[:0], q.x...), append(old.d[:0], q.d...), append(old.move[:0], q.move...)
	p.pos, p.basic = append(old.pos[:0], q.pos...), append(old.basic[:0], q.basic...)
	p.vars = append(old.vars[:0], q.vars...)
}

// Save records the current state in snap, reusing its memory.
func (s *Solver) Save(snap *Snapshot) {
	s.factors.Release(&snap.mark)
	if len(s.changed) > 0 {
		s.applyChanges()
		s.out.forget()
	}
	if !s.factorsStale && s.wear() > savedWear {
		s.factorsStale = true
		s.refresh()
	}
	if !s.factorsStale {
		s.factors.Mark(&snap.mark)
	}
	snap.copyFrom(&s.point)
	snap.owner, snap.costVersion = s, s.costVersion
	snap.sweeps, snap.complete = s.priced.sweeps, s.priced.built && s.priced.complete
	snap.crossed = append(snap.crossed[:0], s.changed...)
	if s.costsShifted {
		snap.cost = append(snap.cost[:0], s.cost...)
	}
	s.work += int64(s.n + 2*s.m)
}

// Restore returns to the state in snap. The rows must be those that the Solver
// had then. The costs stay as they are.
func (s *Solver) Restore(snap *Snapshot) {
	if s.costsShifted {
		copy(s.cost, s.trueCost)
	}
	s.copyFrom(&snap.point)
	if snap.owner != s || snap.costVersion != s.costVersion {
		s.useTrueCosts()
	} else if s.costsShifted {
		copy(s.cost, snap.cost)
	}
	s.factorsStale = s.factorsStale || !s.factors.Rewind(&snap.mark)
	s.priced.complete = snap.complete && snap.owner == s && snap.sweeps == s.priced.sweeps
	for _, j := range s.changed {
		s.isChanged[j] = false
	}
	s.changed = s.changed[:0]
	for _, j := range snap.crossed {
		s.noteChange(int(j))
	}
	s.infeasible.valid = false
	s.out.forget()
	s.work += int64(s.n + 2*s.m)
}
