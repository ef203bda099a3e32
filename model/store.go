package model

import "sort"

const (
	chunkBits  = 13
	chunkSize  = 1 << chunkBits
	firstChunk = 128 // later chunks double up to chunkSize
)

// store is cells that never move. A free cell is zero.
type store[T comparable] struct {
	chunks [][]T // each ends with a head, which stops growth in place
	top    int32 // no cell from here on is reserved, though the last block may have grown into some
}

func (s *store[T]) at(position int32) *T {
	return &s.chunks[uint32(position)>>chunkBits][uint32(position)&(chunkSize-1)]
}

// claim returns the position of n adjacent free cells, and those cells.
func (s *store[T]) claim(n int32, stop T) (int32, []T) {
	var chunk []T
	var free T
	if len(s.chunks) > 0 {
		chunk = s.chunks[len(s.chunks)-1]
	}
	k := s.top & (chunkSize - 1)
	if rest := chunk[k:]; len(rest) > 0 && rest[0] != free { // the last block has grown past its room
		k += int32(sort.Search(len(rest)-1, func(i int) bool { return rest[i] == free }))
	}
	if int(k+n) >= len(chunk) {
		if len(s.chunks) == maxPosition>>chunkBits {
			panic("model: the sums have more than 2^29 terms")
		}
		chunk, k = make([]T, min(max(2*len(chunk), firstChunk, int(2*n)), chunkSize)), 0
		chunk[len(chunk)-1] = stop
		s.chunks = append(s.chunks, chunk)
	}
	position := int32(len(s.chunks)-1)<<chunkBits + k
	s.top = position + n
	return position, chunk[k : k+n]
}

// mark returns a position to which the store can be rewound.
func (s *store[T]) mark(stop T) int32 {
	position, cells := s.claim(1, stop)
	cells[0] = stop
	return position
}

// rewind frees the mark and all after it.
func (s *store[T]) rewind(mark int32) {
	last := int(mark >> chunkBits)
	chunk := s.chunks[last]
	clear(s.chunks[last+1:])
	clear(chunk[mark&(chunkSize-1) : len(chunk)-1])
	s.chunks, s.top = s.chunks[:last+1], mark
}
