package solver

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
)

// LPMethod is a way to solve a linear program, or the first relaxation of a MIP.
type LPMethod string

// The methods. With a basis to start from, as after WithPrevious, the simplex method always runs.
const (
	// AutomaticMethod starts with the simplex method, and changes to the
	// interior-point method once that promises to finish sooner. It is the default.
	AutomaticMethod LPMethod = "auto"
	// Simplex is the simplex method alone.
	Simplex LPMethod = "simplex"
	// InteriorPoint is the interior-point (barrier) method, with crossover to a
	// basis unless the part "crossover" is switched off.
	InteriorPoint LPMethod = "interior-point"
)

// WithLPMethod forces a method, or leaves the choice to Fathom.
func WithLPMethod(m LPMethod) Option {
	method, ok := map[LPMethod]lpsolve.Method{AutomaticMethod: lpsolve.Automatic, Simplex: lpsolve.Simplex, InteriorPoint: lpsolve.InteriorPoint}[m]
	return checked(ok, "the LP method must be auto, simplex or interior-point", m, func(s *settings) {
		forcing := slices.Concat(lpsolve.Simplex.Off(), lpsolve.InteriorPoint.Off())
		s.off = append(slices.DeleteFunc(s.off, func(part string) bool { return slices.Contains(forcing, part) }), method.Off()...)
	})
}
