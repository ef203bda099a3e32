package sepa

import (
	"cmp"
	"math/bits"

	"github.com/fathom-mip/fathom/internal/clique"
)

const (
	// maxGraphSize is the most literals in the graph that is searched.
	maxGraphSize = 2048
	// maxCliqueSteps bounds the search for a heavy clique through one literal.
	maxCliqueSteps = 64
	// minCliqueWeight is the weight from which a clique is worth a cut.
	minCliqueWeight = 1.01
)

// cliqueSpace is the conflict graph on the fractional literals, heaviest first.
type cliqueSpace struct {
	table    *clique.Table
	extender *clique.Extender

	nodes    []ranked // literal and value
	place    []int32  // per literal: 1 + its node, or 0
	visited  accumulator
	words    int
	adjacent []uint64
	stack    []uint64 // candidate sets, one for each depth
	covered  []bool

	current, best []int32
	bestWeight    float64
	steps         int
	members       []clique.Literal
}

// separateCliques looks, through each fractional literal, for a clique of the
// conflict graph whose values add up to more than 1, by a truncated branch and
// bound, and extends it to a maximal clique.
func (s *Separator) separateCliques() {
	c := &s.cliques
	if c.table == nil {
		c.table = clique.Build(s.p, s.options.Implications, s.options.Meter)
		s.work += c.table.Work
		s.workEnd += c.table.Work
	}
	if c.table.Len() == 0 {
		return
	}
	if c.extender == nil {
		c.extender, c.place = c.table.NewExtender(), make([]int32, 2*s.n)
	}
	s.buildGraph()
	for v, node := range c.nodes {
		if s.spent() {
			return
		}
		if c.covered[v] {
			continue
		}
		c.current, c.best = append(c.current[:0], int32(v)), c.best[:0]
		c.bestWeight, c.steps = minCliqueWeight, maxCliqueSteps
		copy(c.stack, c.neighbours(v))
		s.growClique(0, node.score)
		if len(c.best) > 0 {
			s.cutClique()
		}
	}
}

func (c *cliqueSpace) neighbours(v int) []uint64 { return c.adjacent[v*c.words : (v+1)*c.words] }

// buildGraph lists the fractional literals and the conflicts among them.
func (s *Separator) buildGraph() {
	c := &s.cliques
	c.nodes = c.nodes[:0]
	x := s.lp.X()
	for j := range int32(s.n) {
		if x[j] <= atBound || !clique.Binary(s.p, j) {
			continue
		}
		for _, l := range [2]clique.Literal{clique.Lit(j, true), clique.Lit(j, false)} {
			if value := l.Value(x); value > atBound && c.table.Degree(l) > 0 {
				// The jitter varies the order among equal values from round to round.
				c.nodes = append(c.nodes, ranked{int32(l), value + atBound*s.rng.Float64()})
			}
		}
	}
	sortRanked(c.nodes)
	c.nodes = c.nodes[:min(len(c.nodes), maxGraphSize)]
	size := len(c.nodes)
	c.words = (size + 63) / 64
	c.adjacent, c.stack = resized(c.adjacent, size*c.words), resized(c.stack, (size+2)*c.words)
	c.covered = resized(c.covered, size)
	clear(c.adjacent)
	clear(c.covered)
	for v, node := range c.nodes {
		c.place[node.item] = int32(v + 1)
	}
	s.work += int64(s.n + 8*size + size*c.words)

	c.visited.reset(c.table.Len())
	for _, node := range c.nodes {
		for _, k := range c.table.Of(clique.Literal(node.item)) {
			if !c.visited.listed[k] && !s.spent() {
				c.visited.add(k, 1)
				s.joinClique(c.table.Clique(k))
			}
		}
	}
	for v, node := range c.nodes {
		c.neighbours(v)[v/64] &^= 1 << (v % 64)
		c.place[node.item] = 0
	}
}

// joinClique adds the edges among the members of a clique that are in the graph.
func (s *Separator) joinClique(members []clique.Literal) {
	c := &s.cliques
	c.current = c.current[:0]
	for _, l := range members {
		if v := c.place[l]; v > 0 {
			c.current = append(c.current, v-1)
		}
	}
	for _, v := range c.current {
		row := c.neighbours(int(v))
		for _, u := range c.current {
			row[u/64] |= 1 << (u % 64)
		}
	}
	s.work += int64(len(members) + len(c.current)*len(c.current)/2)
}

// growClique extends the current clique by the candidates at the given depth.
func (s *Separator) growClique(depth int, weight float64) {
	c := &s.cliques
	candidates := c.stack[depth*c.words : (depth+1)*c.words]
	reach := weight
	for w, word := range candidates {
		for ; word != 0; word &= word - 1 {
			reach += c.nodes[64*w+bits.TrailingZeros64(word)].score
			s.work++
		}
	}
	s.work += int64(2 * c.words)
	if reach == weight {
		if weight > c.bestWeight {
			c.best, c.bestWeight = append(c.best[:0], c.current...), weight+minFraction
		}
		return
	}
	next := c.stack[(depth+1)*c.words : (depth+2)*c.words]
	for w := range candidates {
		for candidates[w] != 0 {
			if reach <= c.bestWeight {
				return
			}
			v := 64*w + bits.TrailingZeros64(candidates[w])
			candidates[w] &= candidates[w] - 1
			for k, word := range c.neighbours(v) {
				next[k] = candidates[k] & word
			}
			c.current = append(c.current, int32(v))
			s.growClique(depth+1, weight+c.nodes[v].score)
			c.current = c.current[:len(c.current)-1]
			reach -= c.nodes[v].score
			if c.steps--; c.steps <= 0 {
				return
			}
		}
	}
}

// cutClique extends the best clique, by the literals with least reduced cost
// first since those are the likeliest to enter the solution, and offers it.
func (s *Separator) cutClique() {
	c := &s.cliques
	c.members = c.members[:0]
	for _, v := range c.best {
		c.members = append(c.members, clique.Literal(c.nodes[v].item))
		c.covered[v] = true
	}
	before, reduced := c.extender.Work, s.lp.ReducedCosts()
	cost := func(l clique.Literal) float64 {
		if l.One() {
			return reduced[l.Col()]
		}
		return -reduced[l.Col()]
	}
	c.members = c.extender.Extend(c.members, func(a, b clique.Literal) int { return cmp.Compare(cost(a), cost(b)) }, max(s.workEnd-s.work, 0)/4)
	s.work += (c.extender.Work - before) / 2
	var rhs total
	rhs.add(1)
	s.cut.reset(s.n)
	for _, l := range c.members {
		if l.One() {
			s.cut.add(l.Col(), 1)
		} else {
			s.cut.add(l.Col(), -1)
			rhs.add(-1)
		}
	}
	s.finish(rhs)
}
