package heur

import "slices"

// indexSet is a set of small integers with insertion and removal in constant time.
type indexSet struct {
	members []int32
	place   []int32 // one more than the position in members, or zero
}

// reset empties the set and makes room for the integers below n.
func (s *indexSet) reset(n int) {
	if len(s.place) != n {
		s.place, s.members = make([]int32, n), nil
	}
	for _, i := range s.members {
		s.place[i] = 0
	}
	s.members = s.members[:0]
}

func (s *indexSet) has(i int32) bool { return s.place[i] != 0 }

// put adds i to the set or removes it.
func (s *indexSet) put(i int32, in bool) {
	switch at := s.place[i]; {
	case in && at == 0:
		s.members = append(s.members, i)
		s.place[i] = int32(len(s.members))
	case !in && at != 0:
		last := s.members[len(s.members)-1]
		s.members[at-1], s.place[last] = last, at
		s.members, s.place[i] = s.members[:len(s.members)-1], 0
	}
}

// ranked is a column with a sort key.
type ranked struct {
	key float64
	col int32
}

// sortWork is the work of sorting, per element.
const sortWork = 30

// rank returns the integer columns that the bounds leave open, by rising key.
func (w *workspace) rank(lower, upper []float64, key func(j int32) float64) []ranked {
	list := slices.Grow(w.ranking[:0], len(w.integers))
	for _, j := range w.integers {
		if lower[j] < upper[j] {
			list = append(list, ranked{key(j), j})
		}
	}
	slices.SortFunc(list, func(a, b ranked) int {
		switch {
		case a.key < b.key:
			return -1
		case a.key > b.key:
			return 1
		}
		return int(a.col - b.col)
	})
	w.ranking = list
	w.s.Charge(int64(len(w.integers) + sortWork*len(list)))
	return list
}
