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
	subMIPNodes = 1000
)

// restriction narrows w.lower and w.upper to a neighbourhood, of the size that
// n asks for. It reports whether the result is worth a search.
type restriction func(w *workspace, n *neighbourhood, limit int64) bool

// neighbourhood is a large neighbourhood search whose size adapts, as in
// Hendel's ALNS: it grows when a sub-MIP is exhausted and shrinks when one
// proves too hard.
type neighbourhood struct {
	restrict restriction
	scale    float64
}

// fixings returns how many of the open integer columns to fix, if the
// neighbourhood's textbook form would leave so many of them free.
func (n *neighbourhood) fixings(open, free int) int {
	share := clamp(widening*float64(free+1)/float64(open+1), leastFirstFree, mostFirstFree)
	n.scale = clamp(n.scale, leastFree/share, mostFree/share)
	return int((1 - n.scale*share) * float64(open))
}

func (n *neighbourhood) search(w *workspace, limit int64) {
	const leap, grow, shrink = 2, 1.3, 0.6
	lower, upper := w.s.GlobalBounds()
	copy(w.lower, lower)
	copy(w.upper, upper)
	start := w.s.Work()
	if !n.restrict(w, n, limit) || w.exhausted(limit) {
		return
	}
	x, complete := w.s.SolveSubMIP(w.lower, w.upper, subMIPNodes, limit-w.s.Work())
	improved := x != nil && w.offer(x) == Improving
	easy := 10*(w.s.Work()-start) < limit-start
	switch {
	case complete && easy && !improved:
		n.scale *= leap
	case complete && (easy || !improved):
		n.scale *= grow
	case !complete && !improved:
		n.scale *= shrink
	}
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
