package model

const (
	pageBits = 10
	pageSize = 1 << pageBits
)

// list is a sequence that grows a page at a time, so a long one is never
// copied and a short one costs little.
type list[T any] struct {
	pages [][]T
	n     int
}

func (l *list[T]) push(v T) {
	page := l.n >> pageBits
	if page == len(l.pages) {
		var fresh []T
		if page > 0 {
			fresh = make([]T, 0, pageSize)
		}
		l.pages = append(l.pages, fresh)
	}
	l.pages[page] = append(l.pages[page], v)
	l.n++
}

func (l *list[T]) at(i int) *T { return &l.pages[i>>pageBits][i&(pageSize-1)] }

// truncate keeps the first n elements.
func (l *list[T]) truncate(n int) {
	for page := n >> pageBits; page < len(l.pages); page++ {
		l.pages[page] = l.pages[page][:max(0, n-page<<pageBits)]
	}
	l.n = n
}
