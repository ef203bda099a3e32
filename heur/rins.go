package heur

import "math"

// restrictToAgreement is the neighbourhood of RINS (Danna, Rothberg and Le
// Pape): columns on which the incumbent and the LP solution agree are fixed.
// To meet the rate, near agreement counts too, or the columns that the LP holds
// least firmly stay free.
func (w *workspace) restrictToAgreement(rate float64, _ int64) bool {
	x, incumbent := w.s.X(), w.s.Incumbent()
	firmness := w.firmness()
	w.fixToIncumbent(w.rank(w.lower, w.upper, func(j int32) float64 {
		if apart := math.Abs(x[j] - incumbent[j]); !whole(x[j]) || apart > 0.5 {
			return apart
		}
		return -firmness(j)
	}), rate)
	return true
}
