package answers

import "testing"

func TestAMapCostsNoMoreThanASlice(t *testing.T) {
	jobs := []Job{{3, 2}, {5, 4}, {2, 3}, {4, 1}, {6, 2}}
	p, q := must(BuildCrewsInAMap(jobs)), must(BuildCrewsInASlice(jobs))
	same(t, []int{p.NumRows(), p.NumCols(), p.NumNonzeros()}, []int{q.NumRows(), q.NumCols(), q.NumNonzeros()})
}
