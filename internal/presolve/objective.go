package presolve

import "github.com/fathom-mip/fathom/model"

// ObjectiveStep returns δ > 0 if the optimum of Cost·x, without the Offset, is a
// whole multiple of δ, and otherwise 0. implied is nil or marks further columns
// that are whole in some optimum.
func ObjectiveStep(p *model.Problem, implied []bool) float64 {
	var common divisor
	for j, cost := range p.Cost {
		if p.Kinds[j] != model.Integer && (implied == nil || !implied[j]) && cost != 0 {
			if p.ColLower[j] != p.ColUpper[j] {
				return 0
			}
			cost *= p.ColLower[j]
		}
		if cost != 0 && !common.add(cost) {
			return 0
		}
	}
	if common.first == 0 {
		return 0
	}
	return common.value()
}
