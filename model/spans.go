package model

import "slices"

// spans holds a span for each definition. Most are binaries, which are told
// by one bit each, so that a sum down a column of a large table stays in the cache.
type spans struct {
	place  []int32 // one more than the index in others, or 0 for binarySpan
	others []span
	placed []uint64 // the bits of those with a place
}

func (s *spans) len() int { return len(s.place) }

func (s *spans) isBinary(k int) bool { return s.placed[k>>6]>>(k&63)&1 == 0 }

func (s *spans) at(k int) span {
	if s.isBinary(k) {
		return binarySpan
	}
	return s.others[s.place[k]-1]
}

func (s *spans) push(values span) {
	k := len(s.place)
	s.place, s.placed = append(s.place, 0), lengthen(s.placed, k>>6+1)
	s.placed[k>>6] &^= 1 << (k & 63)
	s.set(k, values)
}

func (s *spans) set(k int, values span) {
	if s.place[k] > 0 {
		s.others[s.place[k]-1] = values
	} else if values != binarySpan {
		s.others = append(s.others, values)
		s.place[k] = int32(len(s.others))
		s.placed[k>>6] |= 1 << (k & 63)
	}
}

// narrow is span.narrow for definition k.
func (s *spans) narrow(k int, to interval) (changed bool) {
	values := s.at(k)
	if changed = values.narrow(to); changed {
		s.set(k, values)
	}
	return changed
}

// truncate keeps at most n definitions.
func (s *spans) truncate(n int) {
	n = min(n, len(s.place))
	for _, place := range slices.Backward(s.place[n:]) {
		if place > 0 && int(place) == len(s.others) {
			s.others = s.others[:place-1]
		}
	}
	s.place = s.place[:n]
}

func (s *spans) clone() spans {
	return spans{slices.Clone(s.place), slices.Clone(s.others), slices.Clone(s.placed)}
}
