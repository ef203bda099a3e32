package bnb

import (
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// Once open nodes take this many bytes, or half of depthFirstShare, new ones
	// keep no basis and few deductions.
	generousBytes       = 200 << 20
	lowMemoryDeductions = 12
	// depthFirstShare is the share of their room at which the open nodes make the search depth-first.
	depthFirstShare = 0.8
)

// workerBytes estimates the memory of a new worker: its LP, its domain, and its own arrays by column.
func workerBytes(p *problem.Presolved) int64 {
	return simplex.Bytes(p) + domain.Bytes(p) + ownBytes(p)
}

func ownBytes(p *problem.Presolved) int64 { return work.Footprint{Col: 200, Row: 20}.Of(p) }

// nodeBytes estimates the memory of all threads' open nodes.
func (w *worker) nodeBytes() int64 { return w.open.Bytes() + w.others.bytes }

// ownNodeBytes is the worker's even part of that.
func (w *worker) ownNodeBytes() int64 {
	if w.parallel == nil {
		return w.nodeBytes()
	}
	return w.nodeBytes() / int64(len(w.parallel.clocks))
}

// fitsInMemory brings the worker's reservation up to date, and reports whether the limit allows that.
func (w *worker) fitsInMemory() bool {
	f := w.node
	need := f.LP.Bytes() + f.Domain.Bytes(f.Problem) + ownBytes(f.Problem) + w.cuts.Bytes() + w.ownNodeBytes()
	if !f.Meter.Reserve(need - w.reserved) {
		if rest := f.Meter.Room(); f.Meter.Reserve(rest) { // lest a subsolver take it
			w.reserved += rest
		}
		return false
	}
	w.reserved = need
	return w.memoryShare() <= 1
}

// roomForCuts reports whether the LP may grow by a round of cuts and still leave room for a tree.
func (w *worker) roomForCuts() bool {
	return w.fitsInMemory() && w.node.Meter.Room() > w.reserved/2
}

// memoryShare returns the share of their room that the open nodes take.
func (w *worker) memoryShare() float64 {
	own := float64(w.ownNodeBytes())
	share := own / (own + float64(w.node.Meter.Room()) + 1)
	if limit := w.tree.MemoryLimit; limit > 0 {
		share = max(share, float64(w.nodeBytes())/float64(limit))
	}
	return share
}

func (w *worker) lowMemory() bool {
	return w.nodeBytes() > generousBytes || w.memoryShare() > depthFirstShare/2
}

// lend reserves an even share of the room for each of up to so many further
// threads, as far as a share holds a worker like w with room to grow.
func (w *worker) lend(threads int) (granted int, share int64) {
	meter := w.node.Meter
	for w.fitsInMemory(); threads > 0; threads-- {
		if share = meter.Room() / int64(threads+1); share > w.reserved+w.reserved/4 {
			meter.Reserve(int64(threads) * share)
			return threads, share
		}
	}
	return 0, 0
}
