package lu

import "math/bits"

const (
	// manyUpdates is the number from which it may pay to visit only those that a vector meets.
	manyUpdates = 128
	// visitCost is the price of finding and applying one update that way, in those of a plain pass.
	visitCost = 6
)

// readers chains, for each slot, the updates whose row transformation reads it.
// It is brought up to date only when a solve wants it.
type readers struct {
	latest  []int32 // per slot, 1 + its newest link, or 0
	links   []reader
	updates int // so many are chained
}

type reader struct{ slot, update, next int32 }

func (f *factors) chainReaders() (work int) {
	r := &f.readers
	if slots := f.m + maxUpdates(f.m); len(r.latest) < slots { // only after Factorize, which leaves no links
		r.latest = make([]int32, slots+f.m/4)
	}
	before := len(r.links)
	for ; r.updates < len(f.updates); r.updates++ {
		u := &f.updates[r.updates]
		r.add(u.retired)
		for _, slot := range f.etas.Index[u.from:u.to] {
			if slot != u.retired {
				r.add(slot)
			}
		}
	}
	return 2 * (len(r.links) - before)
}

func (r *readers) add(slot int32) {
	r.links = append(r.links, reader{slot, int32(r.updates), r.latest[slot]})
	r.latest[slot] = int32(len(r.links))
}

// truncate forgets all but the first so many updates.
func (r *readers) truncate(updates int) {
	last := len(r.links) - 1
	for ; last >= 0 && int(r.links[last].update) >= updates; last-- {
		r.latest[r.links[last].slot] = r.links[last].next
	}
	r.links, r.updates = r.links[:last+1], min(r.updates, updates)
}

// wake adds to due the updates that read a slot, and returns their number.
func (r *readers) wake(slot int, due []uint64) (count int) {
	for at := r.latest[slot]; at > 0; at = r.links[at-1].next {
		mark(due, r.links[at-1].update)
		count++
	}
	return count
}

// hyperSparse reports whether solves of a kind have lately met few enough updates to seek them out.
func (f *factors) hyperSparse(e *effort) bool {
	return len(f.updates) >= manyUpdates && visitCost*int(e.met) < len(f.updates)
}

func (lu *LU) countMarks() (count int) {
	for _, word := range lu.marks[:len(lu.f.u.lines)/64+1] {
		count += bits.OnesCount64(word)
	}
	return count
}

// transformMet calls apply for the updates that read a marked slot, in order. apply marks
// the update's own slot if it fills that. transformMet returns its work.
func (lu *LU) transformMet(apply func(t int)) (work int) {
	f, r, marks := lu.f, &lu.f.readers, lu.marks
	work = f.chainReaders() + f.m/64
	due := lu.due[:len(f.updates)/64+1]
	for w, word := range marks[:f.m/64+1] {
		for ; word != 0; word &= word - 1 {
			work += 1 + r.wake(64*w+bits.TrailingZeros64(word), due)
		}
	}
	for w := range due {
		for due[w] != 0 {
			t := 64*w + bits.TrailingZeros64(due[w])
			due[w] &= due[w] - 1
			apply(t)
			work += 2 + int(f.updates[t].to-f.updates[t].from)
			if slot := f.m + t; marks[slot/64]>>(slot%64)&1 != 0 {
				work += r.wake(slot, due)
			}
		}
	}
	return work
}

// transformBackMet is transformBack for a sparse x: it visits only the updates whose slots are marked. It returns its work.
func transformBackMet(f *factors, x []float64, marks []uint64) (work int) {
	for w := len(f.u.lines) / 64; w >= f.m/64; w-- {
		for below := ^uint64(0); marks[w]&below != 0; {
			bit := bits.Len64(marks[w]&below) - 1
			t := 64*w + bit - f.m
			if below = 1<<bit - 1; t < 0 {
				break
			}
			f.applyBack(t, x, marks, true)
			work += 2 + int(f.updates[t].to-f.updates[t].from)
		}
	}
	return work + len(f.updates)/64
}
