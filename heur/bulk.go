package heur

import "math"

// The share of the fractional columns that a hurried dive rounds between two LPs: at first, and at most.
const firstBulk, mostBulk = 0.1, 0.5

// bulk is how a paced dive goes on once it cannot afford an LP for each rounding.
type bulk struct {
	share float64
	taken []step
}

// descendInBulk rounds a share of the candidates and solves the LP. If that fails
// it takes back the later ones, down to a single rounding, which it then reverses.
// It reports whether the dive goes on, from a new LP solution.
func (w *workspace) descendInBulk(d *diver, b *bulk, limit int64) bool {
	s, start, open := w.s, w.s.Work(), float64(len(w.steps))
	b.taken = b.taken[:0]
	for float64(len(b.taken)) < b.share*open {
		next, ok := w.takeStep()
		if !ok {
			break
		}
		w.running.PathLength++
		if !w.round(next, next.direction) {
			if !w.reverse(next) {
				if s.Backtrack(); len(b.taken) == 0 {
					return false
				}
				break
			}
			next.direction = next.direction.opposite()
		}
		b.taken = append(b.taken, next)
	}
	if len(b.taken) == 0 {
		return false
	}
	const retreat = 4
	status, kept := w.solveLP(limit), len(b.taken)
	for ; status == LPInfeasible && kept > 1; status = w.solveLP(limit) {
		for target := (kept + retreat - 1) / retreat; kept > target; kept-- {
			s.Backtrack()
		}
	}
	if status == LPInfeasible && w.reverse(b.taken[0]) {
		status = w.solveLP(limit)
	}
	// Rounding the share q in each of r rounds leaves (1−q)^r of the columns. Others turn fractional, hence the haste.
	const haste = 2
	rounds := float64(limit-s.Work()) / float64(s.Work()-start+1)
	b.share = min(haste*math.Log(open+1)/max(rounds, 1), 2*float64(kept)/open, mostBulk)
	return status == LPOptimal
}
