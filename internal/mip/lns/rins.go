package lns

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/problem"
)

// restrictToAgreement is the neighbourhood of RINS (Danna, Rothberg and Le
// Pape): columns on which the incumbent and the LP solution agree are fixed.
// To reach the wanted size, near agreement counts too, or the columns that the LP holds
// least firmly stay free.
func (s *search) restrictToAgreement(n *size) bool {
	x, incumbent := s.Relaxation.X, s.Incumbent()
	firmness := s.firmness()
	differing := 0
	order := s.rank(func(j int32) float64 {
		if apart := math.Abs(x[j] - incumbent[j]); problem.Fractional(x[j]) || apart > 0.5 {
			differing++
			return apart
		}
		return -firmness(j)
	})
	for _, r := range order[:n.fixings(len(order), differing)] {
		s.fixToIncumbent(r.col)
	}
	return true
}
