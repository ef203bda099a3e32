package heur

import "slices"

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
