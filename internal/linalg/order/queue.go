package order

// buckets is a priority queue of nodes with small keys. Among equal keys the
// last to come is the first to go.
type buckets struct {
	head  []int32
	links []link
	least int
}

type link struct{ next, previous, key int32 }

func newBuckets(n int) buckets { return buckets{head: filled(n+1, -1), links: make([]link, n)} }

func (b *buckets) insert(v, key int32) {
	first := b.head[key]
	if first >= 0 {
		b.links[first].previous = v
	}
	b.links[v], b.head[key], b.least = link{first, -1, key}, v, min(b.least, int(key))
}

func (b *buckets) remove(v int32) {
	l := b.links[v]
	if l.next >= 0 {
		b.links[l.next].previous = l.previous
	}
	if l.previous >= 0 {
		b.links[l.previous].next = l.next
	} else {
		b.head[l.key] = l.next
	}
}

// pop removes and returns a node with the least key, or -1.
func (b *buckets) pop() int32 {
	for ; b.least < len(b.head); b.least++ {
		if v := b.head[b.least]; v >= 0 {
			b.remove(v)
			return v
		}
	}
	return -1
}

// gains is a binary heap of moves, the greatest gain first. A node whose gain
// changes is pushed again, and the reader skips what is out of date.
type gains []move

type move struct{ gain, node int32 }

func (h *gains) push(m move) {
	s := append(*h, m)
	at := len(s) - 1
	for ; at > 0 && s[(at-1)/2].gain <= m.gain; at = (at - 1) / 2 {
		s[at] = s[(at-1)/2]
	}
	s[at], *h = m, s
}

func (h *gains) pop() move {
	s := *h
	top, last, at := s[0], s[len(s)-1], 0
	for child := 1; child < len(s)-1; child = 2*at + 1 {
		if s[child+1].gain > s[child].gain {
			child++
		}
		if s[child].gain <= last.gain {
			break
		}
		s[at], at = s[child], child
	}
	s[at], *h = last, s[:len(s)-1]
	return top
}
