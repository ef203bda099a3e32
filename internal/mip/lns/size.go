package lns

const (
	// The share of open integer columns that a neighbourhood leaves free, at least and at most.
	leastFree = 0.01
	mostFree  = 0.9
	// The same before it has adapted, when it is widening times its textbook size.
	leastFirstFree = 0.08
	mostFirstFree  = 0.35
	widening       = 1.5
	// plenty is a number of free columns that need not be raised to leastFirstFree.
	plenty = 400
)

// size is that of a neighbourhood. It adapts, as in Hendel's ALNS: it grows
// when a sub-MIP is exhausted and shrinks when one proves too hard.
type size struct {
	scale float64 // a factor on its first size
	free  float64 // the share of open columns that it last left free
}

// fixings returns how many of the open integer columns to fix, if the
// neighbourhood's textbook form would leave so many of them free.
func (n *size) fixings(open, free int) int {
	share := clamp(widening*float64(free+1)/float64(open+1), min(leastFirstFree, plenty/float64(open+1)), mostFirstFree)
	n.scale = clamp(n.scale, leastFree/share, mostFree/share)
	n.free = n.scale * share
	return int((1 - n.free) * float64(open))
}

// adapt sets the next size from the last search, which used the given part of
// its effort. Effort grows exponentially with size, so steps up are small
// unless the search was trivial, and never free more than a part of what was fixed.
func (n *size) adapt(complete, improved bool, used float64) {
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

func clamp(v, lower, upper float64) float64 { return min(max(v, lower), upper) }
