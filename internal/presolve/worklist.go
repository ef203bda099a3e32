package presolve

const (
	// batchSize is how many rows or columns pass through the reductions
	// together: few enough to stay in cache, enough to make timing them cheap.
	batchSize = 256
	// longList is the length from which a row or column waits for all shorter
	// ones, so that a chain of small changes does not rescan it at each link.
	longList = 64
)

// worklist is a first-in, first-out set of rows or columns to look at again.
type worklist struct {
	next        []int32 // zero if not listed, otherwise the successor plus two, or one at the end
	short, long chain
}

// chain holds the ends of a list, each plus one.
type chain struct{ first, last int32 }

func (w *worklist) push(k int32, length int) {
	if w.next[k] != 0 {
		return
	}
	c := &w.short
	if length >= longList {
		c = &w.long
	}
	if c.first == 0 {
		c.first = k + 1
	} else {
		w.next[c.last-1] = k + 2
	}
	w.next[k], c.last = 1, k+1
}

// take moves members from the front of c to batch until that is full.
func (w *worklist) take(c *chain, batch []int32) []int32 {
	for c.first != 0 && len(batch) < cap(batch) {
		k := c.first - 1
		c.first, w.next[k] = w.next[k]-1, 0
		batch = append(batch, k)
	}
	return batch
}
