package symmetry

import "slices"

const (
	// Conjugates are added until there are maxElements permutations, or they have
	// baseMoves moves and movesPerColumn for each column.
	maxElements    = 1000
	baseMoves      = 20_000
	movesPerColumn = 40
)

// withConjugates returns the generators followed by conjugates g·h·g⁻¹ of them.
// Orbital fixing uses only the listed permutations that suit a node, so it
// gains from a long list of small ones: for interchangeable machines, the
// conjugates of one exchange are the exchanges of all pairs.
func (g *Group) withConjugates(b *budget) []Permutation {
	list := slices.Clone(g.Generators)
	room := baseMoves + movesPerColumn*g.numCols
	seen := make(map[uint64]bool)
	for _, h := range list {
		seen[h.hash()] = true
		room -= len(h)
	}
	image := newOrbits(g.numCols)
	var conjugate Permutation
	for done := 0; done < len(list); {
		wave := list[done:]
		done = len(list)
		for _, by := range g.Generators {
			for _, m := range by {
				image[m.From] = m.To
			}
			for _, h := range wave {
				if room < 0 || len(list) >= maxElements || b.spent() {
					return list
				}
				conjugate = conjugate[:0]
				for _, m := range h {
					conjugate = append(conjugate, Move{image[m.From], image[m.To]})
				}
				b.work += 2 * int64(len(h))
				if key := conjugate.hash(); !seen[key] {
					seen[key] = true
					conjugate.sort()
					list = append(list, slices.Clone(conjugate))
					room -= len(h)
				}
			}
			for _, m := range by {
				image[m.From] = m.From
			}
		}
	}
	return list
}

// hash does not depend on the order of the moves.
func (p Permutation) hash() (h uint64) {
	for _, m := range p {
		h += mix(uint64(m.From)<<32 | uint64(m.To))
	}
	return h
}
