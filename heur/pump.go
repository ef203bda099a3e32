package heur

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	maxPumpRounds = 100
	// pumpFade is the factor by which the true objective's weight falls each round.
	pumpFade = 0.8
	// pumpFlips is the mean number of roundings reversed to leave a cycle.
	pumpFlips = 10
)

// pump is the objective feasibility pump (Fischetti, Glover and Lodi;
// Achterberg and Berthold), rounding with propagation (Fischetti and
// Salvagnin). It alternates between rounding an LP solution and finding the LP
// solution nearest the rounding, until the two meet.
func (w *workspace) pump(limit int64) {
	s := w.s
	x, costs, target := slices.Clone(s.X()), make([]float64, w.p.NumCols()), w.reference
	weight := 1.0
	var seen []uint64
	s.Begin(false)
	defer s.End()
	for range maxPumpRounds {
		threshold := w.roundingThreshold()
		for _, j := range w.integers {
			target[j] = math.Floor(x[j] + threshold)
		}
		levels, fixed := w.fixInOrder(w.fixingOrder(x), target, limit)
		if fixed {
			s.SetCosts(w.p.Cost)
			if w.completeFixing(limit) {
				return
			}
		}
		for range levels {
			s.Backtrack()
		}
		if key := w.fingerprint(target); slices.Contains(seen, key) {
			w.flipFarthest(x, target)
		} else {
			seen = append(seen, key)
		}
		weight *= pumpFade
		w.distanceCosts(costs, x, target, weight)
		s.SetCosts(costs)
		if w.exhausted(limit) || w.solveLP(limit) != LPOptimal {
			return
		}
		copy(x, s.X())
		if w.roundSimply(x, w.findFractional(x)) && w.offerIfBetter(w.point) {
			return
		}
	}
}

// distanceCosts blends the objective, with the given weight, and the distance
// to target. For a target strictly between its bounds the distance is not
// linear, and its slope at x stands in.
func (w *workspace) distanceCosts(costs, x, target []float64, weight float64) {
	clear(costs)
	if w.hasObjective {
		floats.ScaleTo(costs, weight*math.Sqrt(float64(len(w.integers)))/floats.Norm(w.p.Cost, 2), w.p.Cost)
	}
	lower, upper := w.s.Bounds()
	for _, j := range w.integers {
		switch {
		case target[j] <= lower[j]:
			costs[j] += 1 - weight
		case target[j] >= upper[j]:
			costs[j] -= 1 - weight
		case !whole(x[j]):
			costs[j] += (1 - weight) * (x[j] - target[j])
		}
	}
	w.s.Charge(int64(4 * len(costs)))
}

// flipFarthest moves the targets that lie farthest from x to its other side.
func (w *workspace) flipFarthest(x, target []float64) {
	const noise = 0.3
	lower, upper := w.s.Bounds()
	order := w.rank(lower, upper, func(j int32) float64 { return noise*w.rng.Float64() - math.Abs(x[j]-target[j]) })
	for _, r := range order[:min(len(order), pumpFlips/2+w.rng.IntN(pumpFlips))] {
		if j := r.col; x[j] > target[j] || target[j] <= lower[j] {
			target[j]++
		} else {
			target[j]--
		}
	}
}

// fingerprint hashes the integer columns of x in the manner of FNV.
func (w *workspace) fingerprint(x []float64) uint64 {
	const prime = 1099511628211
	hash := uint64(1)
	for _, j := range w.integers {
		hash = (hash ^ uint64(int64(x[j]))) * prime
	}
	return hash
}
