package model

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// finestGrain is the unit in which decimal data is whole.
	finestGrain = 1e-6
	// maxGrainVisits limits the definitions that one comparison looks into.
	maxGrainVisits = 256
)

// strictGap returns how far s, which is not whole, must lie above limit for
// s > limit to hold. That is a margin, unless integer decisions and decimal
// data leave s only the multiples of a grain: then it is the next of those.
func (b *Builder) strictGap(s Sum, limit float64) float64 {
	grains, visits := span{whole: true}, 0
	var visit func(s Sum, factor float64)
	admit := func(v float64) {
		units := v / finestGrain
		grains.admit(math.Round(units), math.Abs(units) < huge && math.Abs(units-math.Round(units)) <= 1e-7+cancelled*math.Abs(units))
	}
	visit = func(s Sum, factor float64) {
		admit(factor * s.constant)
		all := b.termsOf(s)
		index, value := slices.Clone(all.index), slices.Clone(all.value)
		for k := 0; k < len(index) && grains.whole; k++ {
			of := index[k] + 1
			if part := b.declared.ofRef(of); part.whole {
				admit(factor * value[k] * part.step)
			} else if visits++; of >= firstDefinition && visits < maxGrainVisits && b.definition(of).op == opSum {
				visit(b.definition(of).sum, factor*value[k])
			} else if of >= firstDefinition && visits < maxGrainVisits && (b.definition(of).op == opIf || b.definition(of).op == opMax) {
				for _, arg := range b.definition(of).args {
					visit(arg, factor*value[k])
				}
			} else {
				grains.whole = false
			}
		}
	}
	if visit(s, 1); !grains.whole || grains.step == 0 {
		return Margin + 10*tol.Epsilon*math.Abs(limit)
	}
	// The solver may fall short of a row by nearly Tolerance, and the result must still be above that.
	grain, least := grains.step*finestGrain, 2*Tolerance-finestGrain/2+2*tol.Epsilon*math.Abs(limit)
	return grain*math.Ceil((limit+least)/grain) - limit
}
