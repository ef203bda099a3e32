// Package packing recognises bin packing in a discrete model: choices are items,
// their options are places in bins, and rows over options are the bins' limits.
// It packs by local search and bounds the cost of the bins. Other constraints
// are left out, so a packing is a hint that the whole model may reject.
package packing

import (
	"cmp"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const (
	none = -1
	// fewestItems is the size below which the tree search needs no help.
	fewestItems = 4
	// probeWork is the work per item that finding out what a closed bin forbids may take.
	probeWork = 2000
	// mostProbed is the most options of a packing whose costs are probed.
	mostProbed = 200_000
)

// Packing is the items and bins of a model.
type Packing struct {
	model  *discrete.Model
	items  int
	bins   []bin
	limits []limit
	// place[bin·items + item] is an index into options, or none.
	place   []int32
	options []option
	weights []weight // by option, from its first to the next one's
	// dimensions are the kinds of limit that all bins have.
	dimensions []dimension
	leastCost  int64 // Σ Costs with every bin closed
	// Work is the effort of the recognition.
	Work int64
}

type option struct {
	when      lcg.Lit
	item, bin int32
	first     int32
}

type weight struct {
	limit  int32
	amount int64
}

// bin may cost something unless closed holds, and then it has no item.
type bin struct {
	limits []int32
	closed lcg.Lit
	cost   int64
}

// limit says that the weights of the chosen options are at most capacity + rate·objective.
type limit struct {
	capacity, rate int64
	terms          []lcg.Term
}

// Find returns the packing in m, or nil if there is none or the options have costs of their own.
// If need be it asks for a solver of m, to probe with.
func Find(m *discrete.Model, solver func() *lcg.Solver) *Packing {
	isOption := func(t lcg.Term) bool { return m.ChoiceOf(m.High(t.Var)) >= 0 || m.ChoiceOf(m.High(t.Var.Neg())) >= 0 }
	if len(m.Choices) < fewestItems || slices.ContainsFunc(m.Costs, isOption) {
		return nil
	}
	p := &Packing{model: m, items: len(m.Choices)}
	index := slices.Repeat([]int32{none}, 2*len(m.Lower)) // by Var
	p.options = make([]option, 0, len(m.Lower)+1)
	for i, options := range m.Choices {
		for _, l := range options {
			index[l.Var], p.options = int32(len(p.options)), append(p.options, option{when: l, item: int32(i), bin: none})
		}
	}
	if !p.findBins(p.findLimits(), index) || !p.explainsRows(index) {
		return nil
	}
	if p.findCosts(solver, index); !p.explainsCosts() {
		return nil
	}
	p.listWeights(index)
	p.findDimensions(index)
	return p
}

// findLimits returns the rows that options of distinct items strain, with every other variable at its easiest.
func (p *Packing) findLimits() (limits []limit) {
	m := p.model
	seen := make([]int, p.items)
	limits = make([]limit, 0, len(m.Linear))
	for i, r := range m.Linear {
		l, count, total, distinct := limit{capacity: m.Slack(r), terms: r.Terms}, 0, int64(0), r.When == lcg.True
		for _, t := range r.Terms {
			if item := m.ChoiceOf(m.High(t.Var)); item >= 0 {
				distinct = distinct && seen[item] != i+1
				seen[item], count, total = i+1, count+1, total+t.Coef
			} else if lower, _ := m.Bounds(t.Var); t.Var == m.Objective.Neg() && !m.Binary(t.Var) {
				l.capacity, l.rate = l.capacity+t.Coef*int64(lower), t.Coef
			} else if m.ChoiceOf(m.High(t.Var.Neg())) >= 0 {
				distinct = false
			}
		}
		if p.Work += int64(10 * len(r.Terms)); !distinct || count < 2 || total <= l.capacity {
			continue
		}
		if count < len(r.Terms) {
			l.terms = slices.DeleteFunc(slices.Clone(r.Terms), func(t lcg.Term) bool { return m.ChoiceOf(m.High(t.Var)) < 0 })
		}
		limits = append(limits, l)
	}
	return limits
}

// findBins makes a bin of the options that limits join, the longest limits first. It drops a limit that spans bins.
func (p *Packing) findBins(limits []limit, index []int32) bool {
	order := make([]int, len(limits))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(limits[b].terms), len(limits[a].terms)) })
	homes, placed := slices.Repeat([]int32{none}, len(limits)), 0
	newBin := func() bool {
		p.bins, p.place = append(p.bins, bin{}), append(p.place, slices.Repeat([]int32{none}, p.items)...)
		return len(p.place) <= 4*len(p.options)
	}
	for _, k := range order {
		home := int32(none)
		for _, t := range limits[k].terms {
			home = max(home, p.options[index[t.Var]].bin)
		}
		if home == none {
			if home = int32(len(p.bins)); !newBin() {
				return false
			}
		}
		row := p.place[int(home)*p.items:]
		if slices.ContainsFunc(limits[k].terms, func(t lcg.Term) bool {
			o := p.options[index[t.Var]]
			return o.bin != home && (o.bin != none || row[o.item] != none)
		}) {
			continue
		}
		for _, t := range limits[k].terms {
			if o := &p.options[index[t.Var]]; o.bin == none {
				o.bin, row[o.item] = home, index[t.Var]
				placed++
			}
		}
		homes[k] = home
		p.Work += int64(10 * len(limits[k].terms))
	}
	// An option under no limit goes into a bin of its own kind, which has none.
	real := len(p.bins)
	for k := range p.options {
		o := &p.options[k]
		for b := real; o.bin == none; b++ {
			if b == len(p.bins) && !newBin() {
				return false
			}
			if at := &p.place[b*p.items+int(o.item)]; *at == none {
				o.bin, *at = int32(b), int32(k)
			}
		}
	}
	for k, home := range homes {
		if home != none {
			p.bins[home].limits, p.limits = append(p.bins[home].limits, int32(len(p.limits))), append(p.limits, limits[k])
		}
	}
	return real > 1 && 4*placed >= 3*len(p.options)
}

// explainsRows reports whether nearly all that joins the items happens within bins.
func (p *Packing) explainsRows(index []int32) bool {
	within, across := 0, 0
	for _, r := range p.model.Linear {
		var first *option
		joins, spans := false, false
		for _, t := range r.Terms {
			if k := max(index[t.Var], index[t.Var.Neg()]); k != none && first == nil {
				first = &p.options[k]
			} else if k != none {
				joins, spans = joins || p.options[k].item != first.item, spans || p.options[k].bin != first.bin
			}
		}
		if joins && spans {
			across += len(r.Terms)
		} else if joins {
			within += len(r.Terms)
		}
	}
	return within >= 4*across
}

// explainsCosts reports whether the objective is mostly the cost of the bins, or is their peak load.
func (p *Packing) explainsCosts() bool {
	priced := 0
	for _, b := range p.bins {
		if b.cost > 0 {
			priced++
		}
	}
	return 2*priced >= len(p.model.Costs) || slices.ContainsFunc(p.limits, func(l limit) bool { return l.rate > 0 })
}

func (p *Packing) listWeights(index []int32) {
	p.options = append(p.options, option{})
	for _, l := range p.limits {
		for _, t := range l.terms {
			p.options[index[t.Var]].first++
		}
	}
	for k := 1; k < len(p.options); k++ {
		p.options[k].first += p.options[k-1].first
	}
	p.weights = make([]weight, p.options[len(p.options)-1].first)
	for k, l := range slices.Backward(p.limits) {
		for _, t := range l.terms {
			o := &p.options[index[t.Var]]
			o.first--
			p.weights[o.first] = weight{int32(k), t.Coef}
		}
	}
	p.Work += int64(10 * len(p.weights))
}

func (p *Packing) weightsOf(option int32) []weight {
	return p.weights[p.options[option].first:p.options[option+1].first]
}

func (p *Packing) optionsIn(b int) []int32 { return p.place[b*p.items : (b+1)*p.items] }

// findCosts gives a bin the cost of a binary whose cheap value rules out all its
// options: by the rows that it is in or, failing that, by propagation.
func (p *Packing) findCosts(solver func() *lcg.Solver, index []int32) {
	m := p.model
	closers := map[lcg.Var][]lcg.Lit{} // by the Var that is high where the cost is saved
	for _, t := range m.Costs {
		lower, _ := m.Bounds(t.Var)
		if p.leastCost += t.Coef * int64(lower); m.Binary(t.Var) && len(m.Costs) <= 4*len(p.bins) {
			closers[t.Var.Neg()] = nil
		}
	}
	for _, r := range m.Linear {
		for _, t := range r.Terms {
			if index[t.Var] != none || index[t.Var.Neg()] != none || r.When != lcg.True {
				continue
			}
			if implied, ok := closers[t.Var]; ok {
				room := m.Slack(r) - t.Coef
				for _, u := range r.Terms {
					if index[u.Var] != none && u.Coef > room {
						implied = append(implied, m.High(u.Var).Not())
					}
				}
				closers[t.Var], p.Work = implied, p.Work+int64(4*len(r.Terms))
				break
			}
		}
	}
	sizes, counts, seen := make([]int, len(p.bins)), make([]int, len(p.bins)), make([]int, len(p.options))
	for _, o := range p.options {
		sizes[o.bin]++
	}
	stamp := 0
	price := func(t lcg.Term, implied []lcg.Lit) bool {
		clear(counts)
		stamp++
		for _, l := range implied {
			if v := l.Var.Neg(); int(v) < len(index) && index[v] != none && seen[index[v]] != stamp {
				seen[index[v]] = stamp
				counts[p.options[index[v]].bin]++
			}
		}
		for b := range p.bins {
			if counts[b] == sizes[b] && p.bins[b].cost == 0 {
				p.bins[b].closed, p.bins[b].cost = m.High(t.Var.Neg()), t.Coef
				return true
			}
		}
		return false
	}
	for _, t := range m.Costs {
		if implied, ok := closers[t.Var.Neg()]; ok && !price(t, implied) && len(p.options) <= mostProbed {
			s := solver()
			before := s.Work()
			s.Propagate(probeWork * int64(len(p.options)))
			price(t, s.Probe(m.High(t.Var.Neg()), probeWork*int64(p.items)))
			p.Work += s.Work() - before
		}
	}
}
