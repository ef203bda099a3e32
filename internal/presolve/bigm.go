package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// HasHugeBigM reports whether some row lets a continuous column move by ten
// units for a change in an integer that is within the tolerance.
func HasHugeBigM(p *model.Problem) bool {
	const hugeRatio = 10 / tol.Integrality
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		integer, continuous := 0.0, 0.0
		for k, j := range index {
			if size := math.Abs(value[k]); p.Kinds[j].Whole() {
				integer = max(integer, size)
			} else {
				continuous = max(continuous, size)
			}
		}
		if continuous > 0 && integer > hugeRatio*continuous {
			return true
		}
	}
	return false
}
