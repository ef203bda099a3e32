package blocks

import (
	"cmp"
	"encoding/binary"
	"slices"
)

const (
	// longestRule is the most units of a row that the first diagram keeps track of. Longer ones are added one by one.
	longestRule = 8
	// widestRules is the most nodes in a layer of that diagram.
	widestRules = 2000
	mostValues  = 64
)

// mention is a unit's part in a rule.
type mention struct {
	rule int32
	part *part
}

// compiler turns a block's short rows, its rules, into a diagram. A node is the slack that a path leaves each open rule.
type compiler struct {
	*Decomposition
	rules    []row
	mentions map[int32][]mention
	// pulled says of a unit that something beyond the rules gains from its rise (0) or its fall (1).
	pulled map[int32][2]bool
	left   []int // by rule: its units that have no layer yet
}

// compile makes a block's diagram. A long row that would take it past mostArcs becomes a link.
func (d *Decomposition) compile(b *block, mostArcs int) bool {
	c := compiler{Decomposition: d, mentions: map[int32][]mention{}, pulled: map[int32][2]bool{}}
	pull := func(p *part) {
		pulled := c.pulled[p.unit]
		c.pulled[p.unit] = [2]bool{pulled[0] || p.slope < 0, pulled[1] || p.slope > 0}
	}
	var long []row
	for _, r := range b.rows {
		if len(r.parts) > longestRule {
			long = append(long, r)
			continue
		}
		for k := range r.parts {
			c.mentions[r.parts[k].unit] = append(c.mentions[r.parts[k].unit], mention{int32(len(c.rules)), &r.parts[k]})
		}
		c.rules, c.left = append(c.rules, r), append(c.left, len(r.parts))
	}
	for _, r := range slices.Concat(long, d.links) {
		for k := range r.parts {
			if _, own := slices.BinarySearch(b.units, r.parts[k].unit); own {
				pull(&r.parts[k])
			}
		}
		d.work += int64(5 * len(r.parts))
	}
	for _, u := range b.units {
		if cost := d.units[u].cost; cost.slope != 0 {
			pull(&cost)
		}
	}
	if !c.layOut(b) {
		return false
	}
	d.work += b.reduce()
	size := func(r row) (count int) {
		for _, p := range r.parts {
			count += 1 + len(slices.DeleteFunc(slices.Clone(p.amounts), func(a int64) bool { return a == 0 }))
		}
		return count
	}
	slices.SortStableFunc(long, func(a, b row) int { return cmp.Compare(size(b), size(a)) })
	for _, r := range long {
		work, ok := b.restrict(r, mostArcs)
		if d.work += work; !ok {
			d.links = append(d.links, r)
		}
	}
	b.rows = nil
	return true
}

// settled returns 1 if a variable is best at the least value that the rules allow, and
// they have all its other units in place; −1 for the greatest value; and otherwise 0.
func (c *compiler) settled(u int32) int64 {
	if c.units[u].options != nil {
		return 0
	}
	for side, direction := range [2]int64{1, -1} {
		if !c.pulled[u][side] && !slices.ContainsFunc(c.mentions[u], func(m mention) bool { return m.part.slope*direction < 0 && c.left[m.rule] > 1 }) {
			return direction
		}
	}
	return 0
}

// next returns the unit for the next layer: a settled variable, or else the
// decision that does most to close the open rules. Choices and binaries that count beyond the rules come first.
func (c *compiler) next(waiting []int32) (k int) {
	best := -1.0
	for i, u := range waiting {
		c.work += int64(20 + 4*len(c.mentions[u]))
		if c.settled(u) != 0 {
			return i
		}
		score := 0.0
		for _, m := range c.mentions[u] {
			if left := c.left[m.rule]; left < len(c.rules[m.rule].parts) {
				score += 1 / float64(left)
			}
		}
		if c.units[u].options != nil || c.pulled[u] == [2]bool{true, true} && c.units[u].size == 2 {
			score += 1e6
		}
		if score > best {
			k, best = i, score
		}
	}
	return k
}

func (c *compiler) layOut(b *block) bool {
	// least and most are what the units without a layer can add to each rule.
	least, most := make([]int64, len(c.rules)), make([]int64, len(c.rules))
	for i, r := range c.rules {
		for k := range r.parts {
			low, high := c.span(&r.parts[k])
			least[i], most[i] = least[i]+low, most[i]+high
		}
	}
	slack := make([]int64, len(c.rules))
	for i, r := range c.rules {
		slack[i] = r.limit
	}
	var open []int32
	var key []byte
	nodes := [][]int64{nil}
	for waiting := slices.Clone(b.units); len(waiting) > 0; {
		k := c.next(waiting)
		u, mentions := waiting[k], c.mentions[waiting[k]]
		waiting = slices.Delete(waiting, k, k+1)
		direction, size := c.settled(u), c.units[u].size
		if direction == 0 && size > mostValues {
			return false
		}
		before := slices.Clone(open)
		for _, m := range mentions {
			if c.left[m.rule] == len(c.rules[m.rule].parts) {
				open = append(open, m.rule)
			}
			low, high := c.span(m.part)
			c.left[m.rule], least[m.rule], most[m.rule] = c.left[m.rule]-1, least[m.rule]-low, most[m.rule]-high
		}
		open = slices.DeleteFunc(open, func(rule int32) bool { return c.left[rule] == 0 })
		l := layer{unit: u, decided: direction == 0, first: []int32{0}}
		var after [][]int64
		numbers := map[string]int32{}
		for _, node := range nodes {
			for i, rule := range before {
				slack[rule] = node[i]
			}
			from, to := int64(0), int64(size-1)
			for _, m := range mentions {
				if room, slope := slack[m.rule]-least[m.rule], m.part.slope; slope*direction < 0 && direction > 0 && room < 0 {
					from = max(from, (room+slope+1)/slope)
				} else if slope*direction < 0 && direction < 0 {
					to = min(to, max(room, 0)/slope)
				}
			}
			if direction > 0 {
				to = min(to, from)
			} else if direction < 0 {
				from = to
			}
			for value := int32(min(from, to+1)); value <= int32(to); value++ {
				c.work += int64(20 + 4*len(mentions) + 4*len(open))
				if slices.ContainsFunc(mentions, func(m mention) bool { return slack[m.rule]-m.part.at(value) < least[m.rule] }) {
					continue
				}
				for _, m := range mentions {
					slack[m.rule] -= m.part.at(value)
				}
				key = key[:0]
				for _, rule := range open {
					key = binary.AppendVarint(key, min(slack[rule], most[rule]))
				}
				number, ok := numbers[string(key)]
				if !ok {
					state := make([]int64, len(open))
					for i, rule := range open {
						state[i] = min(slack[rule], most[rule])
					}
					number, after = int32(len(after)), append(after, state)
					numbers[string(key)] = number
				}
				for _, m := range mentions {
					slack[m.rule] += m.part.at(value)
				}
				l.arcs = append(l.arcs, arc{number, value})
			}
			l.first = append(l.first, int32(len(l.arcs)))
		}
		if nodes = after; len(nodes) > widestRules {
			return false
		}
		if _, counts := c.pulled[u]; l.decided || counts || len(b.layers) == 0 {
			if size > mostValues {
				return false
			}
			b.layers = append(b.layers, l)
		} else {
			b.layers[len(b.layers)-1].absorb(l)
		}
	}
	return true
}
