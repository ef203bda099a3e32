package presolve

import (
	"time"

	"github.com/fathom-mip/fathom/internal/work"
)

// reduction describes one part of presolve. Exactly one of its functions is set.
type reduction struct {
	name   string
	row    func(s *state, i int32) // run on each changed row
	column func(s *state, j int32) // run on each changed column
	sweep  func(s *state)          // run once a round
	traits trait
}

type trait uint8

const (
	essential trait = 1 << iota // cannot be switched off
	mipOnly                     // has no dual postsolve, or needs integers
	costly                      // left out in Light mode
	dual                        // may cut off feasible points, though never every optimum
)

// reductions lists the parts in the order in which they run. It is filled by
// init because the parts refer back to it.
var reductions []reduction

func init() {
	reductions = []reduction{
		{name: "fixed-columns", column: (*state).removeIfFixed, traits: essential},
		{name: "dual-fixing", column: (*state).dualFix, traits: dual},
		{name: "binary-shift", column: (*state).shiftToBinary, traits: mipOnly},
		{name: "redundant-rows", row: (*state).checkSides, traits: essential},
		{name: "singleton-rows", row: (*state).singletonRow},
		{name: "forcing-rows", row: (*state).forcingRow},
		{name: "gcd", row: (*state).divideByGCD, traits: mipOnly},
		{name: "bound-tightening", row: (*state).tightenBounds, traits: mipOnly},
		{name: "coefficient-tightening", row: (*state).tightenCoefficients, traits: mipOnly},
		{name: "doubleton-equations", row: (*state).doubletonEquation},
		{name: "cutoff-bounds", sweep: (*state).applyCutoff, traits: mipOnly},
		{name: "parallel-rows", sweep: (*state).parallelRows},
		{name: "free-substitution", sweep: (*state).substituteFreeColumns},
		{name: "dual-substitution", sweep: (*state).dualSubstitution, traits: dual},
		{name: "parallel-columns", sweep: (*state).parallelColumns, traits: dual},
		{name: "slack-columns", sweep: (*state).removeSlacks},
		{name: "dual-bounds", sweep: (*state).reducedCostFixing, traits: dual},
		{name: "congruences", sweep: (*state).applyCongruences, traits: mipOnly},
		{name: "implied-integers", sweep: (*state).wholeByEquation, traits: mipOnly},
		{name: "network-integers", sweep: (*state).wholeByNetwork, traits: mipOnly},
		{name: "lattice", sweep: (*state).checkLattice, traits: mipOnly | costly},
		{name: "knapsack-simplification", sweep: (*state).simplifyInequalities, traits: mipOnly | costly},
		{name: "dominated-columns", sweep: (*state).dominatedColumns, traits: dual | costly},
		{name: "probing", sweep: (*state).probe, traits: mipOnly | costly},
		{name: "clique-merging", sweep: (*state).mergeCliques, traits: mipOnly | costly},
		{name: "dominated-rows", sweep: (*state).dominatedRows, traits: costly},
		{name: "sparsification", sweep: (*state).sparsify, traits: mipOnly | costly},
	}
}

// PartNames returns the names that Options.Off is asked about.
func PartNames() []string {
	var names []string
	for _, r := range reductions {
		if r.traits&essential == 0 {
			names = append(names, r.name)
		}
	}
	return names
}

// enable chooses the reductions that o allows.
func (s *state) enable(o Options) {
	s.parts = make(work.Stats, len(reductions))
	for k := range reductions {
		r := &reductions[k]
		s.parts[k].Name = r.name
		barred := o.Relax && r.traits&mipOnly != 0 || o.Light && r.traits&costly != 0
		if r.traits&essential != 0 || !barred && (o.Off == nil || !o.Off(r.name)) {
			s.enabled |= 1 << k
		}
	}
}

const (
	maxRounds      = 20
	maxLightRounds = 3
	// A further round is worth its time if the last removed one in roundYield
	// of the rows and columns. In the first eagerRounds any change counts.
	roundYield  = 200
	eagerRounds = 2
	// A costly sweep that found next to nothing rests until the problem has
	// shrunk to this share of the size that it saw.
	wakeShare = 0.9
)

// sweepRecord is what is remembered of a sweep's last run.
type sweepRecord struct {
	changes  int64 // one more than the count of changes at its start
	barrenAt int   // the size of the problem, if the sweep found next to nothing
}

// reduce runs rounds of sweeps until they yield little.
func (s *state) reduce() {
	s.settle()
	rounds := maxRounds
	if s.light {
		rounds = maxLightRounds
	}
	var records [64]sweepRecord
	for round := 0; round < rounds && !s.halted(); round++ {
		size, changes := s.size, s.changes
		s.runSweeps(&records, 0)
		s.allowContinuousBounds()
		s.runSweeps(&records, costly)
		progress := int64(size - s.size)
		if round < eagerRounds && !s.light {
			progress = s.changes - changes
		}
		if progress*roundYield <= int64(s.size) {
			break
		}
	}
}

// runSweeps runs the cheap or the costly sweeps, except those that have seen
// the problem much as it now is.
func (s *state) runSweeps(records *[64]sweepRecord, class trait) {
	for k := range reductions {
		r, last := &reductions[k], &records[k]
		if r.sweep == nil || r.traits&costly != class || s.enabled>>k&1 == 0 {
			continue
		}
		if last.changes > s.changes || last.barrenAt > 0 && float64(s.size) > wakeShare*float64(last.barrenAt) || s.halted() {
			continue
		}
		*last = sweepRecord{changes: s.changes + 1}
		s.current = k
		size, start := s.size, time.Now()
		r.sweep(s)
		s.parts[k].Calls++
		s.parts[k].Time += time.Since(start)
		s.settle()
		const barrenYield = 1000
		if class == costly && (s.changes+1-last.changes)*barrenYield <= int64(size) {
			last.barrenAt = size
		}
	}
}

// allowContinuousBounds starts the propagation of bounds to continuous columns.
func (s *state) allowContinuousBounds() {
	if s.relax || s.continuousBounds {
		return
	}
	s.continuousBounds = true
	for j := range s.cols {
		if c := &s.cols[j]; !c.whole {
			for _, e := range c.entries {
				s.touchRow(e.index)
			}
			if s.work += int64(len(c.entries)); s.halted() {
				return
			}
		}
	}
	s.settle()
}

// settle runs the row and column reductions until both worklists are empty.
func (s *state) settle() {
	var buffer [batchSize]int32
	rows, cols := &s.rowQueue, &s.colQueue
	for !s.halted() {
		switch {
		case cols.short.first != 0:
			s.runBatch(cols.take(&cols.short, buffer[:0]), false)
		case rows.short.first != 0:
			s.runBatch(rows.take(&rows.short, buffer[:0]), true)
		case cols.long.first != 0:
			s.runBatch(cols.take(&cols.long, buffer[:0]), false)
		case rows.long.first != 0:
			s.runBatch(rows.take(&rows.long, buffer[:0]), true)
		default:
			return
		}
	}
}

// runBatch applies each row reduction, or each column reduction, to a batch.
func (s *state) runBatch(batch []int32, ofRows bool) {
	start := time.Now()
	var elapsed time.Duration
	for k := range reductions {
		apply := reductions[k].column
		if ofRows {
			apply = reductions[k].row
		}
		if apply == nil || s.enabled>>k&1 == 0 {
			continue
		}
		s.current = k
		part := &s.parts[k]
		for _, member := range batch {
			if ofRows && s.rows[member].gone || !ofRows && s.cols[member].gone {
				continue
			}
			if s.halted() {
				return
			}
			part.Calls++
			apply(s, member)
		}
		now := time.Since(start)
		part.Time += now - elapsed
		elapsed = now
	}
	s.work += int64(len(batch))
}

// budget returns the value of the work count at which a sweep should give up,
// if it may spend the given effort on each nonzero.
func (s *state) budget(effort int64) int64 {
	const base = 1000 // lets sweeps finish on tiny problems
	return s.work + effort*int64(s.nonzeros+base)
}

// searchEffort returns the effort for a search of pairs that has yet to find
// anything. An LP is solved too fast to repay much.
func (s *state) searchEffort() int64 {
	if s.relax {
		return 3
	}
	return 15
}
