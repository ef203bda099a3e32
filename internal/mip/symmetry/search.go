package symmetry

import "slices"

const (
	// maxDeadEnds is how often one attempt at a symmetry may backtrack.
	maxDeadEnds = 32
	// maxMisses is how many candidates in a row may fail before a level is given up.
	maxMisses = 64
)

// search finds generators by individualisation and refinement (McKay, 1981).
// It keeps two partitions, and a symmetry is a map from the left cells to the
// right ones. As in saucy (Darga, Sakallah and Markov, 2008) it stops as soon as
// they differ only in single vertices, so a small symmetry costs little.
type search struct {
	*refiner
	left, right *partition
	orbits      orbits
	group       *Group
	deadEnds    int

	image, moved []int32 // over items
	dense        []float64
}

func newSearch(g *graph, b *budget) *search {
	items := g.p.NumCols() + g.p.NumRows()
	return &search{
		refiner: newRefiner(g, b), orbits: newOrbits(len(g.item)), group: &Group{numCols: g.p.NumCols()},
		image: newOrbits(items), dense: make([]float64, items),
	}
}

// level is a step on the path that fixes one whole column after another.
type level struct {
	vertex int32
	trail  int
}

// run fixes whole columns until none can move. On the way back it tries to map
// each onto the others of its cell, skipping those already in its orbit.
func (s *search) run() *Group {
	s.left = s.initial()
	var path []level
	for v := range int32(s.numWhole) {
		if s.left.size[s.left.cell[v]] > 1 && !s.spent() {
			path = append(path, level{v, len(s.left.trail)})
			s.individualise(s.left, v)
		}
	}
	if len(path) == 0 {
		return s.group
	}
	s.right = s.left.clone()
	var candidates, failed []int32
	for _, l := range slices.Backward(path) {
		if s.spent() {
			break
		}
		s.left.undo(l.trail)
		s.right.undo(l.trail)
		candidates = append(candidates[:0], s.left.members(s.left.cell[l.vertex])...)
		slices.Sort(candidates)
		s.work += 2 * int64(len(candidates))
		trace := s.individualise(s.left, l.vertex)
		failed = failed[:0]
		for _, w := range candidates {
			root := s.orbits.find(w)
			if root == s.orbits.find(l.vertex) || slices.ContainsFunc(failed, func(f int32) bool { return s.orbits.find(f) == root }) {
				continue
			}
			if len(failed) >= maxMisses || s.spent() {
				break
			}
			s.deadEnds = maxDeadEnds
			if s.individualise(s.right, w) != trace || !s.match(l.trail) {
				failed = append(failed, w)
			}
			s.right.undo(l.trail)
		}
	}
	return s.group
}

// match tries to complete the two partitions, which were equal when their
// trails had length common, to a symmetry. It leaves them as it found them.
func (s *search) match(common int) bool {
	left, right := s.left, s.right
	if s.spent() || !slices.Equal(left.trail[common:], right.trail[common:]) {
		return false
	}
	u := s.undecided(common)
	if u < 0 {
		return s.accept(common)
	}
	// The likeliest images of u are the vertices that only the right cell has.
	cell, mark := left.cell[u], len(left.trail)
	candidates := slices.Clone(right.members(cell))
	front := 0
	for k, w := range candidates {
		if left.cell[w] != cell {
			candidates[front], candidates[k] = w, candidates[front]
			front++
		}
	}
	s.preferSwap(candidates[:front], u)
	s.work += int64(len(candidates))
	trace := s.individualise(left, u)
	defer left.undo(mark)
	for _, w := range candidates {
		found := s.individualise(right, w) == trace && s.match(common)
		right.undo(mark)
		if found {
			return true
		}
		if s.deadEnds--; s.deadEnds <= 0 || s.spent() {
			break
		}
	}
	return false
}

// preferSwap moves to the front a candidate that would make u part of a
// transposition, if there is one. Such symmetries suit orbital fixing best.
func (s *search) preferSwap(candidates []int32, u int32) {
	if k := slices.IndexFunc(candidates, func(w int32) bool { return s.left.cell[w] == s.right.cell[u] }); k > 0 {
		candidates[0], candidates[k] = candidates[k], candidates[0]
	}
}

// undecided returns a vertex that must move but whose left cell has other
// vertices too, or -1. Any vertex that must move is in a new cell on one side.
func (s *search) undecided(common int) int32 {
	left, right := s.left, s.right
	for _, made := range left.trail[common:] {
		for _, side := range [2]*partition{left, right} {
			for _, v := range side.members(made.cell) {
				s.work++
				if left.cell[v] != right.cell[v] && left.size[left.cell[v]] > 1 {
					return v
				}
			}
		}
	}
	return -1
}

// accept checks the map that the partitions define, and records it as a generator.
func (s *search) accept(common int) bool {
	left, right := s.left, s.right
	s.moved = s.moved[:0]
	var vertices []Move
	for _, made := range left.trail[common:] {
		for _, cell := range [2]int32{made.parent, made.cell} {
			u, w := left.order[cell], right.order[cell]
			if from := s.item[u]; left.size[cell] == 1 && u != w && s.image[from] == from {
				s.image[from] = s.item[w]
				s.moved = append(s.moved, from)
				vertices = append(vertices, Move{u, w})
			}
		}
	}
	// The images are distinct, so the map is a permutation if they all move too.
	ok := !slices.ContainsFunc(s.moved, func(item int32) bool { to := s.image[item]; return s.image[to] == to }) &&
		s.preserved(s.moved, s.image, s.dense, s.budget)
	var generator Permutation
	for _, m := range vertices {
		from := s.item[m.From]
		s.image[from] = from
		if ok && int(from) < s.p.NumCols() {
			s.orbits.join(m.From, m.To)
			generator = append(generator, Move{from, s.item[m.To]})
		}
	}
	if ok {
		generator.sort()
		s.group.Generators = append(s.group.Generators, generator)
	}
	return ok
}
