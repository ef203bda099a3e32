package tour

// ring is a tour in an array, with a journal of the reversals made in it.
type ring struct {
	order, place []int32
	backward     bool // the tour runs down the array
	journal      []reversal
	work         int64
}

// reversal is of count stops of the array from a place on, and perhaps of the direction.
type reversal struct {
	from, count int32
	turned      bool
}

func (r *ring) set(order []int32) {
	r.order, r.backward, r.journal = append(r.order[:0], order...), false, r.journal[:0]
	for at, stop := range order {
		r.place[stop] = int32(at)
	}
}

func (r *ring) neighbour(stop int32, down bool) int32 {
	at := int(r.place[stop])
	if down {
		if at == 0 {
			at = len(r.order)
		}
		return r.order[at-1]
	}
	if at++; at == len(r.order) {
		at = 0
	}
	return r.order[at]
}

func (r *ring) next(stop int32) int32     { return r.neighbour(stop, r.backward) }
func (r *ring) previous(stop int32) int32 { return r.neighbour(stop, !r.backward) }

// ahead returns the number of steps from a to b.
func (r *ring) ahead(a, b int32) int32 {
	steps := r.place[b] - r.place[a]
	if r.backward {
		steps = -steps
	}
	if steps < 0 {
		steps += int32(len(r.order))
	}
	return steps
}

// flip reverses the path from a to b, or, if that is shorter, the rest and the direction.
func (r *ring) flip(a, b int32) {
	n := int32(len(r.order))
	move := reversal{from: r.place[a], count: r.ahead(a, b) + 1}
	if r.backward {
		move.from = r.place[b]
	}
	if 2*move.count > n {
		move = reversal{(move.from + move.count) % n, n - move.count, true}
	}
	r.do(move)
}

// turn reverses the whole tour.
func (r *ring) turn() { r.do(reversal{turned: true}) }

func (r *ring) do(move reversal) {
	r.journal = append(r.journal, move)
	r.reverse(move)
}

func (r *ring) reverse(move reversal) {
	order, place, n := r.order, r.place, int32(len(r.order))
	i, j := move.from, move.from+move.count-1
	if j >= n {
		j -= n
	}
	for range move.count / 2 {
		a, b := order[i], order[j]
		order[i], order[j], place[a], place[b] = b, a, j, i
		if i++; i == n {
			i = 0
		}
		if j--; j < 0 {
			j = n - 1
		}
	}
	r.backward = r.backward != move.turned
	r.work += int64(move.count/2) + 4
}

// rewind undoes all but the first length reversals of the journal.
func (r *ring) rewind(length int) {
	for k := len(r.journal) - 1; k >= length; k-- {
		r.reverse(r.journal[k])
	}
	r.journal = r.journal[:length]
}

// reorder reverses the order of adjacent paths, each given by its ends, and keeps the direction of each.
func (r *ring) reorder(paths ...[2]int32) {
	r.flip(paths[0][0], paths[len(paths)-1][1])
	for _, path := range paths {
		r.flip(path[1], path[0])
	}
}
