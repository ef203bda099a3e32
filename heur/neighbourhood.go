package heur

const (
	// The share of open integer columns that a neighbourhood fixes: at first, at least and at most.
	firstFixingRate = 0.7
	minFixingRate   = 0.1
	maxFixingRate   = 0.98
	// subMIPNodes limits the tree of a neighbourhood.
	subMIPNodes = 1000
)

// neighbourhood is a large neighbourhood search whose size adapts, as in
// Hendel's ALNS: it grows when a sub-MIP is exhausted and shrinks when one
// proves too hard.
type neighbourhood struct {
	// restrict narrows w.lower and w.upper, fixing about the given share of the
	// open integer columns. It reports whether the result is worth a search.
	restrict func(w *workspace, rate float64, limit int64) bool
	rate     float64
}

func (n *neighbourhood) search(w *workspace, limit int64) {
	const grow, shrink = 1.4, 0.65 // factors on the share left free
	lower, upper := w.s.GlobalBounds()
	copy(w.lower, lower)
	copy(w.upper, upper)
	if !n.restrict(w, n.rate, limit) || w.exhausted(limit) {
		return
	}
	x, complete := w.s.SolveSubMIP(w.lower, w.upper, subMIPNodes, limit-w.s.Work())
	improved := x != nil && w.offer(x) == Improving
	switch {
	case complete && !improved:
		n.rate = max(1-(1-n.rate)*grow, minFixingRate)
	case !complete && !improved:
		n.rate = min(1-(1-n.rate)*shrink, maxFixingRate)
	}
}

// fixToIncumbent fixes the first columns of order, the given share of them, to
// their values in the incumbent, where the bounds still allow those.
func (w *workspace) fixToIncumbent(order []ranked, rate float64) {
	incumbent := w.s.Incumbent()
	for _, r := range order[:int(rate*float64(len(order)))] {
		if v := incumbent[r.col]; w.lower[r.col] <= v && v <= w.upper[r.col] {
			w.lower[r.col], w.upper[r.col] = v, v
		}
	}
}
