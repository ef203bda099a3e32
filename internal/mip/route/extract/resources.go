package extract

import (
	"maps"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/tol"
)

// maxResources limits the tables, each of which has an element for every pair of stops.
const maxResources = 4

// quantity is the signed column that holds a resource at each stop, or none.
type quantity []signed

// sighting is a growth that an arc implies.
type sighting struct {
	tail, head int32
	growth
}

func (p *prober) sightings() (seen []sighting) {
	for arc := range p.sample {
		for _, g := range p.growths {
			seen = append(seen, sighting{p.arcs[arc].From, p.arcs[arc].To, g})
		}
	}
	p.work += int64(100 * len(seen))
	return seen
}

// owners returns the columns that belong to one stop: all arcs that bear on them meet there.
func owners(seen []sighting) map[int32]int32 {
	candidates := map[int32][2]int32{}
	for _, s := range seen {
		stops, ok := candidates[s.from.col()]
		if !ok {
			stops = [2]int32{s.tail, s.head}
		}
		for k, stop := range stops {
			if stop != s.tail && stop != s.head {
				stops[k] = none
			}
		}
		candidates[s.from.col()] = stops
	}
	owner := map[int32]int32{}
	for j, stops := range candidates {
		if max(stops[0], stops[1]) != none && (min(stops[0], stops[1]) == none || stops[0] == stops[1]) {
			owner[j] = max(stops[0], stops[1])
		}
	}
	return owner
}

// quantities returns the families of columns, one a stop, that grow from the tail of an arc to its head.
func (p *prober) quantities() []quantity {
	seen := p.sightings()
	owner := owners(seen)
	owns := func(stop int32, s signed) bool {
		own, ok := owner[s.col()]
		return ok && own == stop
	}
	seen = slices.DeleteFunc(seen, func(s sighting) bool { return !owns(s.tail, s.from) || !owns(s.head, s.to) })
	linked := map[signed][]signed{}
	isSource := map[signed]bool{}
	for _, s := range seen {
		linked[s.from], linked[s.to], isSource[s.from] = append(linked[s.from], s.to), append(linked[s.to], s.from), true
	}
	var found []quantity
	for _, first := range slices.Sorted(maps.Keys(linked)) {
		q, count := slices.Repeat(quantity{none}, p.n), 0
		for stack := []signed{first}; len(stack) > 0; {
			s := stack[len(stack)-1]
			stack = append(stack[:len(stack)-1], linked[s]...)
			if linked[s] == nil {
				continue
			}
			delete(linked, s)
			// A depot may have a column for leaving and one for returning, and the first is its own.
			if at := &q[owner[s.col()]]; *at == none {
				*at, count = s, count+1
			} else if !isSource[*at] {
				*at = s
			}
		}
		if 3*count >= p.n && len(found) < maxResources {
			found = append(found, q)
		}
	}
	return found
}

func (p *prober) newResource(q quantity) network.Resource {
	closed := network.Step{Add: math.Inf(-1), Floor: math.Inf(-1), Cap: math.Inf(-1)}
	r := network.Resource{Least: make([]float64, p.n), Steps: slices.Repeat([]network.Step{closed}, p.n*p.n)}
	for i, s := range q {
		if s != none {
			r.Least[i] = p.least(s)
		}
	}
	return r
}

// step returns what the arc that was just probed asks of a quantity.
func (p *prober) step(q quantity, tail, head int32) network.Step {
	from, to := q[tail], q[head]
	step := network.Step{Add: math.Inf(-1), Cap: math.Inf(1)}
	if to != none {
		step.Floor = p.least(to)
	}
	if from != none {
		step.Cap = -p.least(from ^ 1)
		step.Cap += tol.Feasibility + 1e-12*math.Abs(step.Cap)
	}
	for _, g := range p.growths {
		if g.from == from && g.to == to {
			step.Add = max(step.Add, g.add)
		}
	}
	return step
}
