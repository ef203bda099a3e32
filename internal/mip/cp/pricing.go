package cp

func (s *Solver) beginBlocks() int64 {
	s.done = true
	return 0
}
