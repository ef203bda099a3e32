package cdcl

// order is a binary max-heap of columns by conflict activity, in which recent
// conflicts count for more (VSIDS; Moskewicz et al., Chaff).
type order struct {
	activity  []float64
	heap      []int32
	place     []int32 // one more than the position in heap, or zero
	increment float64
}

const (
	activityGrowth = 1.05
	activityCap    = 1e100
)

func newOrder(n int) order {
	return order{activity: make([]float64, n), place: make([]int32, n), increment: 1}
}

// insert adds column j, unless it is there.
func (o *order) insert(j int32) {
	if o.place[j] == 0 {
		o.heap = append(o.heap, j)
		o.rise(j, len(o.heap)-1)
	}
}

// bump raises a column's activity by the given number of conflicts.
func (o *order) bump(j int32, conflicts float64) {
	o.activity[j] += conflicts * o.increment
	if at := o.place[j]; at != 0 {
		o.rise(j, int(at-1))
	}
}

// decay makes the conflicts so far count for less than those to come.
func (o *order) decay() {
	if o.increment *= activityGrowth; o.increment > activityCap {
		for j := range o.activity {
			o.activity[j] /= o.increment
		}
		o.increment = 1
	}
}

func (o *order) put(j int32, at int) { o.heap[at], o.place[j] = j, int32(at+1) }

func (o *order) rise(j int32, at int) {
	for at > 0 && o.activity[o.heap[(at-1)/2]] < o.activity[j] {
		o.put(o.heap[(at-1)/2], at)
		at = (at - 1) / 2
	}
	o.put(j, at)
}

// removeTop takes out the most active column.
func (o *order) removeTop() {
	n := len(o.heap) - 1
	top, last := o.heap[0], o.heap[n]
	o.heap, o.place[top] = o.heap[:n], 0
	if n == 0 {
		return
	}
	at := 0
	for child := 1; child < n; child = 2*at + 1 {
		if child+1 < n && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[last] {
			break
		}
		o.put(o.heap[child], at)
		at = child
	}
	o.put(last, at)
}
