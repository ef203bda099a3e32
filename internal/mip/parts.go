package mip

import (
	"slices"
	"time"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/presolve"
)

// part is a technique of the search that can be switched off and keeps a record.
type part int

const (
	partPresolve part = iota
	partComponents
	partCuts
	partTreeCuts
	partHeuristics
	partConflicts
	partStrongBranching
	partReducedCost
	partRestarts
	partSymmetry
	partCount
)

var partNames = [partCount]string{
	"presolve", "components", "cuts", "tree-cuts", "heuristics", "conflicts",
	"strong-branching", "reduced-cost-fixing", "restarts", "symmetry",
}

// PartNames returns every name that Config.Off is asked about.
func PartNames() []string {
	var names []string
	for _, name := range slices.Concat(partNames[:], presolve.PartNames(), sepa.PartNames(), heur.PartNames()) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// ledger holds the records of the search's own parts and of those in other packages.
type ledger struct {
	own    [partCount]Part
	others []Part
}

// timing is a call in progress. The clock costs as much as the cheapest calls,
// so of frequent ones a sample is timed.
type timing struct {
	record *Part
	start  time.Time
	weight time.Duration
}

func (l *ledger) begin(p part) timing {
	const timedInFull, sample = 1024, 16
	record := &l.own[p]
	record.Calls++
	switch {
	case record.Calls <= timedInFull:
		return timing{record, time.Now(), 1}
	case record.Calls%sample == 0:
		return timing{record, time.Now(), sample}
	}
	return timing{record: record}
}

func (t timing) end(found int) {
	t.record.Found += int64(found)
	if t.weight > 0 {
		t.record.Time += t.weight * time.Since(t.start)
	}
}

func (p *Part) add(other Part) {
	p.Calls += other.Calls
	p.Found += other.Found
	p.Time += other.Time
}

func (l *ledger) enter(p Part) {
	k := slices.IndexFunc(l.others, func(o Part) bool { return o.Name == p.Name })
	if k < 0 {
		l.others = append(l.others, p)
		return
	}
	l.others[k].add(p)
}

func (l *ledger) merge(other *ledger) {
	for p := range l.own {
		l.own[p].add(other.own[p])
	}
	for _, p := range other.others {
		l.enter(p)
	}
}

func (l *ledger) list() []Part {
	list := make([]Part, 0, len(l.own)+len(l.others))
	for p, record := range l.own {
		if record.Name = partNames[p]; part(p) != partHeuristics { // each heuristic has its own record
			list = append(list, record)
		}
	}
	return append(list, l.others...)
}

// effort is what a search has spent.
type effort struct{ nodes, iterations, work, conflicts int64 }

func (e effort) plus(other effort) effort {
	return effort{e.nodes + other.nodes, e.iterations + other.iterations, e.work + other.work, e.conflicts + other.conflicts}
}

// mergeStats adds the records in more to those of the same name in total.
func mergeStats(total, more []heur.Stats) []heur.Stats {
	for _, s := range more {
		k := slices.IndexFunc(total, func(t heur.Stats) bool { return t.Name == s.Name })
		if k < 0 {
			total = append(total, s)
			continue
		}
		t := &total[k]
		t.Calls += s.Calls
		t.Solutions += s.Solutions
		t.Improving += s.Improving
		t.Conflicts += s.Conflicts
		t.PathLength += s.PathLength
		t.LPIterations += s.LPIterations
		t.Work += s.Work
		t.Time += s.Time
	}
	return total
}
