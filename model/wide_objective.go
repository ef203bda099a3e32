package model

import (
	"math"
	"slices"
)

const (
	// outweighs is the factor by which an option must exceed all smaller parts of an objective to be scaled down.
	outweighs = 1 << 20
	// headroom is the factor that it keeps if other such options are no multiples of it. It is above 1 / the default gap.
	headroom = 1 << 14
)

// ranking returns an ordinary sum that orders plans as g does. It equals the
// objective in plans that take no huge option: those are scaled down until they
// just outweigh the rest. If the rest has no bounds, the bad ones are ruled out.
func (b *Builder) ranking(g goal) Sum {
	if !b.hasWide(g.sum) {
		return g.sum
	}
	w := b.widen(g.sum)
	near, far := w.separate()
	if len(w.choices) > 1 && far.mayCancel() {
		if w.combinations() > maxSplits {
			if w.spread() > exactInFloat {
				b.failInexact()
			}
			return b.linear(w)
		}
		near, far = b.combined(w).separate()
	}
	total := b.linear(wideSum{near: near.near, choices: near.choices})
	values := b.declared.of(total)
	slices.SortStableFunc(far, bySize)
	weight, scale := values.upper-values.lower+1, 1.0
	for k, o := range far {
		size := o.value.size()
		switch bad := o.value.high > 0 != g.maximize; {
		case finite(weight) && size*scale > outweighs*weight:
			if scale = weight / size; slices.ContainsFunc(far[k:], func(p option) bool { return math.Mod(p.value.size(), size) != 0 }) {
				scale *= headroom
			}
		case finite(weight) || size < exactInFloat:
		case bad:
			b.Require(b.Site("finite objective", b.book.sourceOf(firstDefinition+ref(b.definitions.n))), o.when.Not())
			continue
		default:
			b.failInexact()
		}
		total, weight = b.Add(total, b.Num(o.when).Times(o.value.high*scale)), weight+size*scale
	}
	if scale != 1 && near.offset.size() >= huge {
		return total // beside it, the gap would hide all else
	}
	return total.Plus(near.offset.high)
}

// separate returns w, counted from its value nearest to zero, without the options that are huge, and those.
func (w wideSum) separate() (near wideSum, far options) {
	near = wideSum{near: w.near, offset: w.offset}
	for _, list := range w.choices {
		list = list.mapped(near.offset.plus)
		near.offset = slices.MinFunc(list, bySize).value
		var small options
		for _, o := range list.mapped(near.offset.neg().plus) {
			if o.value.size() < huge {
				small = append(small, o)
			} else {
				far = append(far, o)
			}
		}
		near.add(small)
	}
	return near, far
}

// mayCancel reports whether options of opposite signs may leave a small number other than zero.
func (list options) mayCancel() bool {
	if len(list) == 0 {
		return false
	}
	least, most := list.extent()
	return least.high < 0 && most.high > 0 &&
		slices.ContainsFunc(list, func(o option) bool { return o.value != most && o.value != most.neg() })
}

// combined returns w with one choice, among the combinations of its options.
func (b *Builder) combined(w wideSum) wideSum {
	all := options{{when: True}}
	for _, list := range w.choices {
		var longer options
		for _, o := range all {
			for _, p := range list {
				longer = append(longer, option{b.And(o.when, p.when), o.value.plus(p.value)})
			}
		}
		all = longer
	}
	return wideSum{w.near, w.offset, []options{all}}
}
