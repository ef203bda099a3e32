package presolve

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/clique"
)

// purgeImplications drops the implications that say nothing any more, or speak
// of a column that has since changed its meaning.
func (s *state) purgeImplications() {
	s.work += int64(len(s.implications))
	s.implications = slices.DeleteFunc(s.implications, func(im clique.Implication) bool {
		premise, c := &s.cols[im.If.Col()], &s.cols[im.Col]
		return premise.gone || premise.redefined || !premise.binary() || c.gone || c.redefined ||
			im.Upper && im.Bound >= c.upper || !im.Upper && im.Bound <= c.lower
	})
	for _, c := range s.redefined {
		s.cols[c.col].redefined = false
	}
}

// survivingImplications returns the implications of integer binaries, in the new numbering.
func (s *state) survivingImplications(renumber []int32) []clique.Implication {
	s.purgeImplications()
	kept := s.implications[:0]
	for _, im := range s.implications {
		if j := im.If.Col(); s.cols[j].integer {
			im.If, im.Col = clique.Lit(renumber[j], im.If.One()), renumber[im.Col]
			kept = append(kept, im)
		}
	}
	return kept
}
