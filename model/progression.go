package model

import "math"

const (
	// A progression has this many positions.
	progressionBits = 8
	progressionSize = 1 << progressionBits
	// A sum goes on in a progression after this many evenly spaced columns.
	evenTerms = 6
	// probeInterval is the number of terms between two looks at a sum's spacing.
	probeInterval = 32
)

// progression is a block of the columns first, first+step, …, as along a row or
// down a column of a table of decisions. It stores no refs, and so a sum whose
// coefficients are 1 grows in it at no cost in memory.
type progression struct {
	tail, next  ref // the longest sum that ends in it, and the column that would continue that
	first, step ref
	previous    ref       // the sum before it
	skipped     int32     // leading positions that it leaves out, to end where the room for coefs does
	coefs       []float64 // nil if all are 1
}

// closed ends a list of progressions with one that no sum continues, so that a
// place beyond the list can be taken for that one.
func closed(all []progression) []progression { return append(all, progression{tail: blockHead}) }

// progression returns the one at a position, and its number of terms up to there.
func (a *arena) progression(position int32, form uint32) (p *progression, n int) {
	all := a.evenUnits
	if form == evenWeightedForm {
		all = a.evenWeighted
	}
	p = &all[position>>progressionBits]
	return p, int(position&(progressionSize-1) - p.skipped + 1)
}

func (p *progression) ref(k int) ref { return p.first + ref(k)*p.step }

func (p *progression) coef(k int) float64 {
	if p.coefs == nil {
		return 1
	}
	return p.coefs[k]
}

// dueForProbe reports whether the spacing of a sum of this size is to be looked at.
func dueForProbe(size int32) bool { return uint32(size)%probeInterval == evenTerms }

// take adds coef·r to the sum that ends in p, if that continues p.
func (p *progression) take(sum, r ref, coef float64) bool {
	if p.tail != sum || p.next != r || r == p.first+(progressionSize-p.skipped)*p.step || p.coefs == nil && coef != 1 {
		return false
	}
	if p.coefs != nil {
		p.coefs = append(p.coefs, coef)
	}
	p.tail += nextTerm
	p.next += p.step
	return true
}

// extendEvenly adds coef·r to a sum in a progression, if the sum ends in evenly
// spaced columns. r need not keep to their step: it may follow a gap.
func (a *arena) extendEvenly(sum, r ref, coef float64) (longer ref, ok bool) {
	end, form := ending(sum)
	p, length := progression{previous: sum, first: r}, probeInterval
	if form >= evenUnitForm {
		last, n := a.progression(end, form)
		if last.take(sum, r, coef) {
			return last.tail, true
		}
		if n >= evenTerms {
			p.step, length = last.step, min(2*n, progressionSize)
		}
	} else {
		p.step = a.evenStep(end, form)
	}
	if r <= 0 || p.step <= 0 || int64(r)+progressionSize*int64(p.step) >= int64(firstDefinition) {
		return 0, false
	}
	all := &a.evenUnits
	if coef != 1 || form == weightedForm || form == evenWeightedForm {
		all, form, p.coefs = &a.evenWeighted, evenWeightedForm, append(a.claimCoefs(length), coef)
		p.skipped = int32(progressionSize - length)
	} else {
		form = evenUnitForm
	}
	if len(*all) == maxPosition>>progressionBits {
		return 0, false
	}
	if len(*all) == cap(*all) { // append would grow a long slice by only a quarter
		*all = append(make([]progression, 0, 2*len(*all)), *all...)
	}
	index := len(*all) - 1
	p.tail, p.next = endingAt(int32(index)<<progressionBits+p.skipped, form), r+p.step
	*all = closed(append((*all)[:index], p))
	return p.tail, true
}

// claimCoefs returns an empty slice with room for n coefficients.
func (a *arena) claimCoefs(n int) (coefs []float64) {
	if len(a.spareCoefs) < n {
		a.spareCoefs = make([]float64, n*min(len(a.evenWeighted), chunkSize/n))
	}
	coefs, a.spareCoefs = a.spareCoefs[:0:n], a.spareCoefs[n:]
	return coefs
}

// evenStep returns the spacing of the columns with which a block of units or
// weighted terms ends, or 0 if it is not even.
func (a *arena) evenStep(end int32, form uint32) ref {
	if end&(chunkSize-1) < evenTerms {
		return 0
	}
	at := func(position int32) ref {
		if form == unitForm {
			return *a.units.at(position)
		}
		return a.weighted.at(position).ref
	}
	last := at(end)
	step := last - at(end-1)
	for back := range int32(evenTerms) {
		if r := at(end - back); !isColumn(r) || r != last-back*step {
			return 0
		}
	}
	return step
}

// write fills t with the first terms of factor·p. It reports whether their coefficients are ordinary.
func (p *progression) write(t terms, factor float64) bool {
	j, step := p.first-1, p.step
	value := t.value[:len(t.index)]
	for k := range t.index {
		t.index[k], value[k] = j, factor
		j += step
	}
	if p.coefs == nil {
		return ordinary(factor)
	}
	fine := true
	for k, coef := range p.coefs[:len(value)] {
		if value[k] = factor * coef; !ordinary(factor * coef) {
			fine = false
		}
	}
	return fine
}

// scatter adds the first n terms of factor·p to a dense vector, which is
// untouched before the ref touched. It returns the sum of their coefficients' sizes.
func (p *progression) scatter(dense []float64, touched ref, n int, factor float64) (size float64) {
	// To read fresh memory before writing it would cost a second page fault.
	fresh, j, step := p.ref(n-1) < touched, p.first-1, p.step
	for k := range n {
		sum := 0.0
		if !fresh {
			sum = dense[j]
		}
		coef := factor * p.coef(k)
		dense[j] = sum + coef
		size += math.Abs(coef)
		j += step
	}
	return size
}
