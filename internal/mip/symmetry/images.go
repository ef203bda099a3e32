package symmetry

import "slices"

// Moving appends to dst the numbers of the generators that move column j.
func (g *Group) Moving(dst []int32, j int32) []int32 {
	for _, u := range g.uses[g.first[j]:g.first[j+1]] {
		if int(u.element) >= len(g.Generators) {
			break
		}
		dst = append(dst, u.element)
	}
	return dst
}

// Image returns the column to which a generator takes column j.
func (g *Group) Image(generator, j int32) int32 {
	moves := g.Generators[generator]
	if k, moved := slices.BinarySearchFunc(moves, j, func(m Move, j int32) int { return int(m.From - j) }); moved {
		return moves[k].To
	}
	return j
}
