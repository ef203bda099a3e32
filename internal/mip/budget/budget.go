// Package budget holds the rules by which heuristics earn work: a share of the
// tree's, which falls as their last success recedes, and turns at that share.
package budget

// Heuristics may do this much work per unit of the tree's.
const (
	searchingShare = 0.4  // while there is no solution
	mostShare      = 0.25 // just after an improvement
	// LeastShare applies long after the last one.
	LeastShare = 0.03
	// The part of that which goes to sub-MIPs, with and without a solution.
	subMIPPart, searchingSubMIPPart = 0.65, 0.25
	// RootAdvance is the debt allowed at the root, as a part of what the root has earned.
	RootAdvance = 0.6
)

// Shares returns the work for dives and their like, and for sub-MIPs, per unit
// of the tree's. That has reached now, and was improvedAt at the last improvement.
// The shares fall as this recedes, for the incumbent is then likely optimal.
func Shares(now, improvedAt int64, solved bool) (dives, subMIPs float64) {
	share, part := searchingShare, searchingSubMIPPart
	if solved {
		share, part = LeastShare+(mostShare-LeastShare)*Recency(now, improvedAt), subMIPPart
	}
	return share * (1 - part), share * part
}

// Recency falls from 1 towards 0 as the last improvement recedes.
func Recency(now, improvedAt int64) float64 {
	return float64(improvedAt+1) / float64(max(now, improvedAt)+1)
}

// Effort is the most that one call may do: a floor, plus Share of the tree's work
// up to so many Passes over the problem; from there on it grows slowly.
type Effort struct{ Share, Passes float64 }

// Of returns that work, given the tree's so far and that of one pass.
func (e Effort) Of(tree, pass int64) int64 {
	const (
		lateShare = 0.025
		// The floor is floorPasses passes; beyond floorWork only a tenth of them count.
		floorPasses, floorWork = 150.0, 3e6
	)
	t, p := float64(tree), float64(pass)
	late := lateShare * t
	return int64(min(floorPasses*p, floorWork+floorPasses/10*p) + max(min(e.Share*t, e.Passes*p+late), late))
}

// Promise is a factor on a heuristic's claim. It doubles with each success and
// decays with each failure. A heuristic starts at 1.
type Promise float64

// After returns the promise after a call.
func (p Promise) After(success bool) Promise {
	const most, least, decay = 8, 0.1, 0.85
	if success {
		return min(max(2*p, 2), most)
	}
	return max(p*decay, least)
}
