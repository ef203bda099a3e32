package heur

import "math"

// restrictToAgreement is the neighbourhood of RINS (Danna, Rothberg and Le
// Pape): columns on which the incumbent and the LP solution agree are fixed.
// To reach the wanted size, near agreement counts too, or the columns that the LP holds
// least firmly stay free.
func (w *workspace) restrictToAgreement(n *neighbourhood, _ int64) bool {
	x, incumbent := w.s.X(), w.s.Incumbent()
	firmness := w.firmness()
	differing := 0
	order := w.rank(w.lower, w.upper, func(j int32) float64 {
		if apart := math.Abs(x[j] - incumbent[j]); !whole(x[j]) || apart > 0.5 {
			differing++
			return apart
		}
		return -firmness(j)
	})
	w.fixToIncumbent(order[:n.fixings(len(order), differing)])
	return true
}
