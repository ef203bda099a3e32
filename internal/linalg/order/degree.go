package order

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/work"
)

// vertex is a node of the quotient graph: first a variable and, once it is
// eliminated, an element, which stands for the clique of its variables.
type vertex struct {
	// mark is 0 for an absorbed element. During a step, mark less the stamp is
	// the weight of an element's variables that are outside the new element.
	mark int64
	// The list in the pool has a variable's elements and then its variables.
	start, length, elements int32
	// weight counts the nodes that a variable stands for. It is 0 for an element
	// or a merged variable, and negated while the variable is in the new element.
	weight int32
	// degree bounds the weight of a variable's neighbours, and is that of an element's variables.
	degree int32
	stage  int32
}

// quotient eliminates greedily, with the approximate degrees of Amestoy, Davis
// and Duff (1996) and the mean-fill score of Rothberg and Eisenstat (1998).
type quotient struct {
	vertices    []vertex
	pool, spare []int32
	queue       buckets
	stage       int32   // whose variables are in the queue
	left        int32   // weight of all variables
	ring        []int32 // links the nodes that one variable stands for
	// Variables of the new element, chained by a hash of their lists.
	hashHead, hashNext, hash []int32
	hubs, order              []int32
	stamp, work              int64
}

// hubDegree returns the degree above which a node is left out and ordered
// last, because each step beside it would read its whole list.
func hubDegree(g *Graph) int {
	n := float64(g.Len())
	return int(max(100, 2*math.Sqrt(n), 10*float64(len(g.Adjacent))/max(n, 1)))
}

func newQuotient(g *Graph, stage []int32) *quotient {
	n, limit := g.Len(), hubDegree(g)
	q := &quotient{
		vertices: make([]vertex, n), pool: make([]int32, 0, len(g.Adjacent)*3/2+2*n), queue: newBuckets(n), stamp: 2,
		ring: make([]int32, n), hashHead: filled(n, -1), hashNext: make([]int32, n), hash: make([]int32, n), order: make([]int32, 0, n),
	}
	for v := range int32(n) {
		if len(g.Neighbours(v)) > limit {
			q.hubs = append(q.hubs, v)
			continue
		}
		start := int32(len(q.pool))
		for _, u := range g.Neighbours(v) {
			if len(q.hubs) == 0 && u < v || len(g.Neighbours(u)) <= limit {
				q.pool = append(q.pool, u)
			}
		}
		length := int32(len(q.pool)) - start
		q.vertices[v] = vertex{mark: 1, start: start, length: length, weight: 1, degree: length, stage: stage[v]}
		q.ring[v] = v
		q.left++
	}
	return q
}

func (q *quotient) list(v *vertex) []int32 { return q.pool[v.start : v.start+v.length] }

// eliminateAll returns the nodes in the order of their elimination, or nil if stopped.
func (q *quotient) eliminateAll(meter *work.Meter) []int32 {
	const lookInterval = 100_000
	for ; q.left > 0; q.stage++ {
		for i := len(q.vertices) - 1; i >= 0; i-- {
			if v := &q.vertices[i]; v.weight > 0 && v.stage == q.stage {
				q.queue.insert(int32(i), score(v, 0))
			}
		}
		for pivot := q.queue.pop(); pivot >= 0; pivot = q.queue.pop() {
			if q.eliminate(pivot); q.work > lookInterval {
				meter.Add(2 * q.work)
				if q.work = 0; !meter.Poll() {
					return nil
				}
			}
		}
	}
	meter.Add(2 * q.work)
	return append(q.order, q.hubs...)
}

// score grows with the fill per node that eliminating v would cause, given
// that some of its neighbours are a clique already.
func score(v *vertex, clique int32) int32 {
	d, c := float64(v.degree), float64(clique)
	return int32(math.Sqrt(max(d*d-c*c, 0) / float64(v.weight)))
}

func (q *quotient) eliminate(pivot int32) {
	p := &q.vertices[pivot]
	q.emit(pivot, p.weight)
	members := q.formElement(p)
	q.measureOverlaps(members)
	for _, i := range members {
		q.prune(i, pivot)
	}
	q.stamp += int64(len(q.vertices)) + 1
	for _, i := range members {
		if q.vertices[i].weight < 0 {
			q.mergeTwins(q.hash[i])
		}
	}
	kept := members[:0]
	for _, i := range members {
		v := &q.vertices[i]
		if v.weight == 0 {
			continue
		}
		v.weight = -v.weight
		v.degree = min(v.degree+p.degree, q.left) - v.weight
		if kept = append(kept, i); v.stage == q.stage {
			q.queue.insert(i, score(v, p.degree-v.weight))
		}
	}
	p.length = int32(len(kept))
	q.pool = q.pool[:p.start+p.length]
	q.work += int64(10 + 10*len(members))
}

// emit appends the nodes of a variable to the order.
func (q *quotient) emit(i, weight int32) {
	q.vertices[i].weight = 0
	q.left -= weight
	for range weight {
		q.order, i = append(q.order, i), q.ring[i]
	}
}

// formElement gives the pivot a list of all the variables that it reaches, and absorbs its elements.
func (q *quotient) formElement(p *vertex) []int32 {
	if cap(q.pool)-len(q.pool) < int(q.left) {
		q.compact()
	}
	start, weight := int32(len(q.pool)), int32(0)
	gather := func(list []int32) {
		for _, i := range list {
			if v := &q.vertices[i]; v.weight > 0 {
				weight += v.weight
				v.weight = -v.weight
				if q.pool = append(q.pool, i); v.stage == q.stage {
					q.queue.remove(i)
				}
			}
		}
		q.work += int64(len(list))
	}
	own := q.list(p)
	for _, e := range own[:p.elements] {
		if element := &q.vertices[e]; element.mark != 0 {
			gather(q.list(element))
			element.mark, element.length = 0, 0
		}
	}
	gather(own[p.elements:])
	p.start, p.length, p.elements, p.degree = start, int32(len(q.pool))-start, 0, weight
	return q.list(p)
}

// compact drops from the pool what no list holds.
func (q *quotient) compact() {
	packed := slices.Grow(q.spare[:0], cap(q.pool))
	for i := range q.vertices {
		v := &q.vertices[i]
		list := q.list(v)
		v.start, packed = int32(len(packed)), append(packed, list...)
	}
	q.pool, q.spare = packed, q.pool
}

// measureOverlaps sets the marks of the elements that share variables with the new one.
func (q *quotient) measureOverlaps(members []int32) {
	vertices, stamp := q.vertices, q.stamp
	for _, i := range members {
		v := &vertices[i]
		weight := int64(-v.weight)
		for _, e := range q.pool[v.start : v.start+v.elements] {
			if element := &vertices[e]; element.mark >= stamp {
				element.mark -= weight
			} else if element.mark != 0 {
				element.mark = stamp + int64(element.degree) - weight
			}
		}
		q.work += int64(v.elements + v.length)
	}
}

// prune rewrites the list of a variable of the new element, and leaves as its
// degree the part outside that element. With no such part it is eliminated too.
func (q *quotient) prune(i, pivot int32) {
	vertices := q.vertices
	v := &vertices[i]
	list, count, outside, hash := q.list(v), 0, int64(0), uint32(0)
	for _, e := range list[:v.elements] {
		if element := &vertices[e]; element.mark > q.stamp {
			outside, hash = outside+element.mark-q.stamp, hash+uint32(e)
			list[count] = e
			count++
		} else {
			element.mark, element.length = 0, 0
		}
	}
	elements := count
	for _, j := range list[v.elements:] {
		if weight := vertices[j].weight; weight > 0 {
			outside, hash = outside+int64(weight), hash+uint32(j)
			list[count] = j
			count++
		}
	}
	if count == 0 && v.stage == q.stage {
		vertices[pivot].degree += v.weight
		q.emit(i, -v.weight)
		v.length = 0
		return
	}
	// There is room, since the pivot or one of its elements has left the list.
	list[count] = list[elements]
	list[elements] = pivot
	v.length, v.elements, v.degree = int32(count+1), int32(elements+1), int32(min(int64(v.degree), outside))
	h := int32(hash % uint32(len(vertices)))
	q.hash[i], q.hashNext[i], q.hashHead[h] = h, q.hashHead[h], i
}

// mergeTwins joins the variables of one hash chain that have the same neighbours.
func (q *quotient) mergeTwins(h int32) {
	vertices := q.vertices
	for i := q.hashHead[h]; i >= 0 && q.hashNext[i] >= 0; i = q.hashNext[i] {
		v := &vertices[i]
		if v.weight == 0 {
			continue
		}
		for _, j := range q.list(v) {
			vertices[j].mark = q.stamp
		}
		for j := q.hashNext[i]; j >= 0; j = q.hashNext[j] {
			u := &vertices[j]
			if u.weight != 0 && u.length == v.length && u.stage == v.stage &&
				!slices.ContainsFunc(q.list(u), func(k int32) bool { return vertices[k].mark != q.stamp }) {
				v.weight, u.weight, u.length = v.weight+u.weight, 0, 0
				q.ring[i], q.ring[j] = q.ring[j], q.ring[i]
			}
			q.work++
		}
		q.stamp++
	}
	q.hashHead[h] = -1
}
