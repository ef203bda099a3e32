package activity

// Set is a set of small integers with insertion and removal in constant time.
type Set struct {
	Members []int32
	place   []int32 // one more than the position in Members, or zero
}

// Reset empties the set and makes room for the integers below n.
func (s *Set) Reset(n int) {
	if len(s.place) != n {
		s.place, s.Members = make([]int32, n), nil
	}
	for _, i := range s.Members {
		s.place[i] = 0
	}
	s.Members = s.Members[:0]
}

// Has reports whether i is a member.
func (s *Set) Has(i int32) bool { return s.place[i] != 0 }

// Put adds i to the set or removes it.
func (s *Set) Put(i int32, in bool) {
	switch at := s.place[i]; {
	case in && at == 0:
		s.Members = append(s.Members, i)
		s.place[i] = int32(len(s.Members))
	case !in && at != 0:
		last := s.Members[len(s.Members)-1]
		s.Members[at-1], s.place[last] = last, at
		s.Members, s.place[i] = s.Members[:len(s.Members)-1], 0
	}
}
