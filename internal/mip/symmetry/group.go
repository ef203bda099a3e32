// Package symmetry finds permutations of the columns that map a problem onto
// itself, and uses them to keep the search out of symmetric subtrees.
package symmetry

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Move says that a permutation takes column From to column To.
type Move struct{ From, To int32 }

// Permutation lists the columns that move, in increasing order of From.
type Permutation []Move

// Group is a group of symmetries. It does not change, so goroutines may share it.
type Group struct {
	// Generators have each been checked against the problem, exactly.
	Generators []Permutation
	// Work is the effort that Detect spent.
	Work int64

	numCols int
	fixing
}

// budget counts work against a limit and a meter.
type budget struct {
	work, limit, nextCheck int64
	meter                  *work.Meter
}

func (b *budget) spent() bool {
	if b.work >= b.nextCheck {
		b.nextCheck = b.work + 1<<16
		if b.meter.Stopped() {
			b.limit = -1
		}
	}
	return b.work > b.limit
}

// Detect returns symmetries of p that move whole columns and leave the fixed
// columns in place, or nil if it finds none. When the work limit or the meter
// stops it, it returns the subgroup found so far.
func Detect(p *model.Problem, fixed []bool, workLimit int64, meter *work.Meter) *Group {
	b := &budget{limit: workLimit, meter: meter}
	g := newGraph(p, fixed, b)
	if g == nil {
		return nil
	}
	group := newSearch(g, b).run()
	if len(group.Generators) == 0 {
		return nil
	}
	group.prepareFixing(p, b)
	group.Work = b.work
	return group
}

// orbits is a union-find forest.
type orbits []int32

func newOrbits(n int) orbits {
	o := make(orbits, n)
	for v := range o {
		o[v] = int32(v)
	}
	return o
}

func (o orbits) find(v int32) int32 {
	for o[v] != v {
		o[v] = o[o[v]]
		v = o[v]
	}
	return v
}

func (o orbits) join(u, v int32) {
	u, v = o.find(u), o.find(v)
	o[max(u, v)] = min(u, v)
}

func (p Permutation) sort() {
	slices.SortFunc(p, func(a, b Move) int { return int(a.From - b.From) })
}
