package heur

import "math"

// restrictToRoundings is the neighbourhood of RENS (Berthold): the roundings of
// the LP solution. Columns are fixed with propagation, those that the LP holds
// most firmly first, until enough are. So fractional columns are
// rounded if too few are whole, and whole ones stay free if too many are.
func (w *workspace) restrictToRoundings(n *neighbourhood, limit int64) bool {
	s := w.s
	x := w.reference
	copy(x, s.X())
	firmness := w.firmness()
	order := w.rank(w.lower, w.upper, func(j int32) float64 {
		if whole(x[j]) {
			return -firmness(j)
		}
		return math.Abs(x[j] - math.RoundToEven(x[j]))
	})
	s.Begin(true)
	defer s.End()
	lower, upper := s.Bounds()
	for k, r := range order[:n.fixings(len(order), len(w.findFractional(x)))] {
		j := int(r.col)
		if lower[j] == upper[j] {
			continue
		}
		if k%stopCheckInterval == 0 && w.exhausted(limit) {
			return false
		}
		if v := clamp(math.RoundToEven(x[j]), lower[j], upper[j]); !s.Tighten(j, v, v) {
			s.Backtrack()
			break
		}
	}
	for _, r := range order {
		j := r.col
		w.lower[j] = clamp(math.Floor(x[j]-0.5), lower[j], upper[j])
		w.upper[j] = clamp(math.Ceil(x[j]+0.5), lower[j], upper[j])
	}
	return true
}

// firmness returns a measure in [0, 1) of how much the LP resists moving a
// column: its reduced cost against the mean, blurred so that calls differ.
func (w *workspace) firmness() func(j int32) float64 {
	reduced := w.s.ReducedCosts()
	mean := math.SmallestNonzeroFloat64
	for _, j := range w.integers {
		mean += math.Abs(reduced[j]) / float64(len(w.integers))
	}
	return func(j int32) float64 {
		const noise = 0.1
		d := math.Abs(reduced[j])
		return (1-noise)*d/(d+mean) + noise*w.rng.Float64()
	}
}
