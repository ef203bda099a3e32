package presolve

import "github.com/fathom-mip/fathom/internal/clique"

// survivingImplications returns the implications that still say something, in the new numbering.
func (s *state) survivingImplications(renumber []int32) []clique.Implication {
	kept := s.implications[:0]
	for _, im := range s.implications {
		j := int32(im.If) / 2
		premise, c := &s.cols[j], &s.cols[im.Col]
		if premise.gone || !premise.binary() || c.gone || im.Upper && im.Bound >= c.upper || !im.Upper && im.Bound <= c.lower {
			continue
		}
		im.If, im.Col = clique.Literal(2*renumber[j])+im.If%2, renumber[im.Col]
		kept = append(kept, im)
	}
	return kept
}
