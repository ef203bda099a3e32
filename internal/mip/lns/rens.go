package lns

import (
	"math"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/problem"
)

// restrictToRoundings is the neighbourhood of RENS (Berthold): the roundings of
// the LP solution. Columns are fixed with propagation, those that the LP holds
// most firmly first, until enough are. So fractional columns are
// rounded if too few are whole, and whole ones stay free if too many are.
func (s *search) restrictToRoundings(n *size) bool {
	x, fractional := s.Relaxation.X, 0
	firmness := s.firmness()
	order := s.rank(func(j int32) float64 {
		if !problem.Fractional(x[j]) {
			return -firmness(j)
		}
		fractional++
		return math.Abs(x[j] - math.RoundToEven(x[j]))
	})
	if s.Meter.Room() < 2*domain.Bytes(s.Problem) {
		return false
	}
	d := domain.New(s.Problem.WithBounds(s.lower, s.upper).Problem, s.Problem.Integral, s.Meter)
	defer func() { s.Meter.Add(d.Work) }()
	if !d.Propagate() {
		return false
	}
	lower, upper := d.Lower, d.Upper
	for _, r := range order[:n.fixings(len(order), fractional)] {
		j := r.col
		if d.Fixed(j) {
			continue
		}
		d.Open()
		if v := clamp(math.RoundToEven(x[j]), lower[j], upper[j]); !d.Assume(domain.AtLeast(j, v)) || !d.Assume(domain.AtMost(j, v)) || !d.Propagate() {
			d.Backtrack(d.Level() - 1)
			break
		}
	}
	// Once it has had to grow large, wide integers may be what it lacks room in.
	const large = 0.4
	for _, r := range order {
		if j := r.col; n.free > large {
			s.lower[j], s.upper[j] = lower[j], upper[j]
		} else {
			s.lower[j] = clamp(math.Floor(x[j]-0.5), lower[j], upper[j])
			s.upper[j] = clamp(math.Ceil(x[j]+0.5), lower[j], upper[j])
		}
	}
	return true
}

// firmness returns a measure in [0, 1) of how much the LP resists moving a
// column: its reduced cost against the mean, blurred so that calls differ.
func (s *search) firmness() func(j int32) float64 {
	reduced := s.Relaxation.ReducedCosts
	mean := math.SmallestNonzeroFloat64
	for _, j := range s.Problem.Integers {
		mean += math.Abs(reduced[j]) / float64(len(s.Problem.Integers))
	}
	return func(j int32) float64 {
		const noise = 0.1
		d := math.Abs(reduced[j])
		return (1-noise)*d/(d+mean) + noise*s.rng.Float64()
	}
}
