package heur

const (
	// The share of open integer columns that a neighbourhood leaves free, at least and at most.
	leastFree = 0.01
	mostFree  = 0.9
	// The same before it has adapted, when it is widening times its textbook size.
	leastFirstFree = 0.08
	mostFirstFree  = 0.35
	widening       = 1.5
	// subMIPNodes limits the tree of a neighbourhood.
	subMIPNodes = 500
)

// restriction narrows w.lower and w.upper to a neighbourhood, of the size that
// n asks for. It reports whether the result is worth a search.
type restriction func(w *workspace, n *neighbourhood, limit int64) bool

// neighbourhood is a large neighbourhood search whose size adapts, as in
// Hendel's ALNS: it grows when a sub-MIP is exhausted and shrinks when one
// proves too hard.
type neighbourhood struct {
	restrict restriction
	scale    float64 // a factor on its first size
	free     float64 // the share of open columns that it last left free
}

// fixings returns how many of the open integer columns to fix, if the
// neighbourhood's textbook form would leave so many of them free.
func (n *neighbourhood) fixings(open, free int) int {
	share := clamp(widening*float64(free+1)/float64(open+1), leastFirstFree, mostFirstFree)
	n.scale = clamp(n.scale, leastFree/share, mostFree/share)
	n.free = n.scale * share
	return int((1 - n.free) * float64(open))
}

func (n *neighbourhood) search(w *workspace, limit int64) {
	lower, upper := w.s.GlobalBounds()
	copy(w.lower, lower)
	copy(w.upper, upper)
	start := w.s.Work()
	if !n.restrict(w, n, limit) || w.exhausted(limit) {
		return
	}
	x, complete := w.s.SolveSubMIP(w.lower, w.upper, subMIPNodes, limit-w.s.Work())
	improved := x != nil && w.offer(x) == Improving
	n.adapt(complete, improved, float64(w.s.Work()-start)/float64(limit-start))
}

// adapt sets the next size from the last search, which used the given part of
// its effort. Effort grows exponentially with size, so steps up are small
// unless the search was trivial, and never free more than a part of what was fixed.
func (n *neighbourhood) adapt(complete, improved bool, used float64) {
	const (
		trivial, easy      = 0.05, 0.35
		leap, grow, shrink = 1.8, 1.2, 0.65
		mostFreed          = 0.25
	)
	factor := 1.0
	switch {
	case !complete && !improved:
		factor = shrink
	case !complete:
		factor = 1 / grow
	case used < trivial && !improved:
		factor = leap
	case used < trivial, used < easy && !improved:
		factor = grow
	}
	n.scale *= min(factor, 1+mostFreed*(1-n.free)/n.free)
}

// fixToIncumbent fixes columns to their values in the incumbent, where the bounds still allow those.
func (w *workspace) fixToIncumbent(columns []ranked) {
	incumbent := w.s.Incumbent()
	for _, r := range columns {
		if v := incumbent[r.col]; w.lower[r.col] <= v && v <= w.upper[r.col] {
			w.lower[r.col], w.upper[r.col] = v, v
		}
	}
}
