// Package extract reads a routing network out of a problem, and turns the plans
// of that network back into points of the problem.
//
// It goes by structure alone. It takes each arc in turn and sees what the rows
// then say: that the arc is impossible, that some cost rises, or that a column of
// its head exceeds one of its tail, as a load or a time of arrival does.
package extract

import (
	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Successors is the binaries of a problem that say which stop follows which.
type Successors struct {
	Stops int
	Arcs  []global.Arc
	// isPermutation says that there is no Circuit, and that tails and heads are not yet numbered alike.
	isPermutation bool
}

// Find returns the arcs of the problem's circuit, if it has exactly one and
// requires it, or else those of its one square assignment. It reads the rows at most once.
func Find(p *model.Problem) (s Successors, ok bool) {
	circuits := 0
	for k := range p.Globals {
		if c := &p.Globals[k]; c.Kind == global.Circuit {
			if circuits++; p.ColLower[c.If] > 0.5 {
				s = Successors{Stops: int(c.Stops), Arcs: c.Arcs}
			}
		}
	}
	if circuits == 0 {
		s.Stops, s.Arcs = assignment(p)
		s.isPermutation = true
	}
	// The tables of a network are dense.
	return s, circuits <= 1 && s.Stops > 2 && s.Stops*s.Stops <= 1e6+100*len(s.Arcs)
}

// Routing is a problem and its network.
type Routing struct {
	*network.Network
	// Relaxes says that every solution has a plan that the network allows, and that
	// Sign times its objective value is at least the length of that plan plus Offset.
	Relaxes      bool
	Sign, Offset float64

	*rows
	isPermutation bool
	arcAt         []int32 // by place in the network's tables, the place in arcs or none
	completer     *completer
}

// Read returns the network of a problem. It returns nil if there is none after all, or if it is stopped.
func Read(p *model.Problem, s Successors, meter *work.Meter) *Routing {
	r := newRows(p, s.Stops, s.Arcs)
	if s.isPermutation {
		arcs := permutation(r)
		if meter.Add(r.work); arcs == nil || meter.Stopped() {
			return nil
		}
		r = newRows(p, s.Stops, arcs)
	}
	t := recognise(r, meter)
	if meter.Add(r.work); t == nil {
		return nil
	}
	if r.work, t.isPermutation = 0, s.isPermutation; s.isPermutation && !t.closeDepotLoops() {
		t.Relaxes = false
	}
	return t
}

// TakeWork returns the work done since the last call.
func (t *Routing) TakeWork() (work int64) {
	work, t.work = t.work, 0
	return work
}
