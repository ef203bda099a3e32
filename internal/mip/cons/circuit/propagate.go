package circuit

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/global"
)

// propagator keeps a path of arcs from closing while a stop off it has to be
// visited (Caseau and Laburthe), and leaves out the stops off a cycle that has closed.
type propagator struct {
	*Circuit
	d        *domain.Domain
	firstCol int32
	arcOf    []int32 // by column from firstCol on, its place in arcs or none
	// By stop, the last arc that was taken out of it and into it. They count only
	// while they are taken, so that backtracking has nothing to undo.
	out, in []int32
	onPath  []bool
	path    []int32
}

// NewPropagator returns the propagator for a domain.
func (c *Circuit) NewPropagator(d *domain.Domain) domain.Propagator {
	unknown := slices.Repeat([]int32{none}, c.stops())
	p := &propagator{Circuit: c, d: d, out: unknown, in: slices.Clone(unknown), onPath: make([]bool, c.stops())}
	if cols := c.Columns()[:len(c.arcs)]; len(cols) > 0 {
		p.firstCol = slices.Min(cols)
		p.arcOf = slices.Repeat([]int32{none}, int(slices.Max(cols)-p.firstCol+1))
		for k, j := range cols {
			p.arcOf[j-p.firstCol] = int32(k)
		}
	}
	return p
}

func (p *propagator) taken(arc int32) bool { return arc != none && p.d.Lower[p.arcs[arc].Col] > 0.5 }

// joins reports whether an arc is taken, and known as such at both of its ends. Such arcs form paths and cycles.
func (p *propagator) joins(arc int32) bool {
	return p.taken(arc) && p.out[p.arcs[arc].From] == arc && p.in[p.arcs[arc].To] == arc
}

func (p *propagator) Propagate(changes []domain.Step) bool {
	for k := 0; changes == nil && k < len(p.arcs); k++ {
		if p.taken(int32(k)) && !p.extend(int32(k)) {
			return false
		}
	}
	for _, step := range changes {
		if at := step.Side.Col() - p.firstCol; !step.Side.IsUpper() && at >= 0 && int(at) < len(p.arcOf) && p.taken(p.arcOf[at]) && !p.extend(p.arcOf[at]) {
			return false
		}
	}
	return true
}

// extend draws the consequences of an arc that has been taken.
func (p *propagator) extend(arc int32) bool {
	a := p.arcs[arc]
	if a.From == a.To || p.out[a.From] != arc && p.joins(p.out[a.From]) || p.in[a.To] != arc && p.joins(p.in[a.To]) {
		return true // the degree rows see to it
	}
	p.out[a.From], p.in[a.To] = arc, arc
	start := a.From
	for start != a.To && p.joins(p.in[start]) {
		start = p.arcs[p.in[start]].From
	}
	p.path = append(p.path[:0], start)
	end := start
	for p.joins(p.out[end]) && p.arcs[p.out[end]].To != start {
		end = p.arcs[p.out[end]].To
		p.path = append(p.path, end)
	}
	p.d.Work += int64(4*len(p.path) + p.stops())
	place, closable := slices.BinarySearchFunc(p.leaving(end), start, func(a global.Arc, to int32) int { return int(a.To - to) })
	if !closable {
		return true
	}
	p.mark(true)
	defer p.mark(false)
	closing := p.first[end] + int32(place)
	for stop, loop := range p.loop {
		if !p.onPath[stop] && (loop == none || p.d.Upper[p.arcs[loop].Col] < 0.5) {
			return p.d.Deduce(domain.AtMost(p.arcs[closing].Col, 0), int32(stop))
		}
	}
	for stop := 0; p.joins(closing) && stop < len(p.loop); stop++ {
		if !p.onPath[stop] && !p.d.Deduce(domain.AtLeast(p.arcs[p.loop[stop]].Col, 1), start) {
			return false
		}
	}
	return true
}

func (p *propagator) mark(on bool) {
	for _, stop := range p.path {
		p.onPath[stop] = on
	}
}

// Explain gives the path that an arc would close and the stop off it, which is the
// note; or, for a stop that is left out, the cycle through the note.
func (p *propagator) Explain(l domain.Literal, note int32, because []domain.Literal) []domain.Literal {
	from, to := note, note
	if l.Side.IsUpper() {
		closing := p.arcs[p.arcOf[l.Side.Col()-p.firstCol]]
		if from, to = closing.To, closing.From; p.loop[note] != none {
			because = append(because, domain.AtMost(p.arcs[p.loop[note]].Col, 0))
		}
	}
	for {
		a := p.arcs[p.out[from]]
		if because, from = append(because, domain.AtLeast(a.Col, 1)), a.To; from == to {
			return because
		}
	}
}
