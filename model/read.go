package model

import "math"

// reader takes the columns and definitions off the end of a block, last first,
// each times factor, and returns the place of the cell before them. The block
// is either units or weighted.
type reader func(units []ref, weighted []entry, factor float64) int

// blocks has read and readEven take all of coef·r, without merging repeats.
// readEven takes the first n terms of a progression.
func (a *arena) blocks(r ref, coef float64, read reader, readEven func(p *progression, n int, factor float64)) {
	stack := a.stack[:0]
	for {
		for r < 0 && r != blockHead {
			position, form := ending(r)
			if form >= evenUnitForm {
				p, n := a.progression(position, form)
				readEven(p, n, coef)
				r = p.previous
				continue
			}
			last := int(position & (chunkSize - 1))
			if form == unitForm {
				chunk := a.units.chunks[position>>chunkBits][:last+1]
				r = chunk[read(chunk, nil, coef)]
				continue
			}
			chunk := a.weighted.chunks[position>>chunkBits][:last+1]
			if k := read(nil, chunk, coef); chunk[k].ref == blockHead {
				r = ref(chunk[k].low)
			} else { // a sum within the sum
				stack = append(stack, scaled{r - nextTerm*int32(last-k+1), coef})
				r, coef = chunk[k].ref, coef*chunk[k].coef()
			}
		}
		if a.single = [2]ref{blockHead, r}; r > 0 {
			read(a.single[:], nil, coef)
		}
		if len(stack) == 0 {
			a.stack = stack
			return
		}
		top := stack[len(stack)-1]
		r, coef, stack = top.ref, top.coef, stack[:len(stack)-1]
	}
}

// each visits the columns and definitions in coef·r, last first, without merging repeats.
func (a *arena) each(r ref, coef float64, visit func(r ref, coef float64)) {
	a.blocks(r, coef, func(units []ref, weighted []entry, factor float64) int {
		k := len(units) + len(weighted) - 1
		for ; units != nil && units[k] > 0; k-- {
			visit(units[k], factor)
		}
		for ; weighted != nil && weighted[k].ref > 0; k-- {
			visit(weighted[k].ref, factor*weighted[k].coef())
		}
		return k
	}, func(p *progression, n int, factor float64) {
		for k := n - 1; k >= 0; k-- {
			visit(p.ref(k), factor*p.coef(k))
		}
	})
}

// ordinary reports whether v is neither zero, infinite nor NaN.
func ordinary(v float64) bool {
	const exponent = 0x7ff << 53 // of a float64 that has been shifted past its sign
	return math.Float64bits(v)<<1-1 < exponent-1
}

// write puts the terms of s, in order, in t, which has room for exactly those.
// If their refs rise and stay below limit, and their coefficients are ordinary,
// it returns the first ref (or limit, if there is none), and otherwise 0.
func (a *arena) write(t terms, s Sum, limit ref) ref {
	end := len(t.index)
	a.blocks(s.ref, s.coef, func(units []ref, weighted []entry, factor float64) int {
		k, at, above := len(units)+len(weighted)-1, end, limit
		index, value := t.index, t.value[:len(t.index)]
		if units != nil {
			if !ordinary(factor) {
				above = 0
			}
			for ; units[k] > 0; k-- {
				r := units[k]
				at--
				index[at], value[at] = r-1, factor
				if r >= above {
					r = 0
				}
				above = r
			}
		} else {
			for ; weighted[k].ref > 0; k-- {
				r, coef := weighted[k].ref, factor*weighted[k].coef()
				at--
				index[at], value[at] = r-1, coef
				if r >= above || !ordinary(coef) {
					r = 0
				}
				above = r
			}
		}
		end, limit = at, above
		return k
	}, func(p *progression, n int, factor float64) {
		end -= n
		if p.write(t.slice(end, end+n), factor) && p.ref(n-1) < limit {
			limit = p.first
		} else {
			limit = 0
		}
	})
	return limit
}

// scatter adds the terms of s, which are all the user's columns, to a vector of zeros.
// It reports whether every result is finite.
func (a *arena) scatter(dense []float64, s Sum) bool {
	total, touched := 0.0, firstDefinition
	a.blocks(s.ref, s.coef, func(units []ref, weighted []entry, factor float64) int {
		k, size := len(units)+len(weighted)-1, 0.0
		for ; units != nil && units[k] > 0; k-- {
			dense[units[k]-1] += factor
			size, touched = size+math.Abs(factor), min(touched, units[k])
		}
		for ; weighted != nil && weighted[k].ref > 0; k-- {
			coef := factor * weighted[k].coef()
			dense[weighted[k].ref-1] += coef
			size, touched = size+math.Abs(coef), min(touched, weighted[k].ref)
		}
		total += size
		return k
	}, func(p *progression, n int, factor float64) {
		total += p.scatter(dense, touched, n, factor)
		touched = min(touched, p.first)
	})
	return finite(total)
}
