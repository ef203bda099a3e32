package model

import "slices"

// validateQuadratic checks that q is a finite symmetric matrix over the columns of p.
func (p *Problem) validateQuadratic(at Label, q *Matrix) error {
	n, end := q.Len(), int32(0)
	for i, start := range q.Start {
		if start < end || i == 0 && start != 0 {
			return invalid(at, "the quadratic term's Start must rise from 0, and Start[%d] is %d", i, start)
		}
		end = start
	}
	switch {
	case len(q.Index) != int(end) || len(q.Value) != int(end):
		return invalid(at, "the quadratic term's rows end at %d, and it has %d indices and %d values", end, len(q.Index), len(q.Value))
	case n > p.NumCols():
		return invalid(at, "the quadratic term has %d rows for %d columns", n, p.NumCols())
	case end == 0:
		return nil
	}
	if k := slices.IndexFunc(q.Index, func(j int32) bool { return j < 0 || int(j) >= n }); k >= 0 {
		return invalid(at, "the quadratic term uses column %d, and has %d rows", q.Index[k], n)
	}
	mirror, entries, seen := q.Transpose(n), make([]float64, n), make([]int, n)
	for i := range n {
		index, value := q.Row(i)
		for k, j := range index {
			switch {
			case !finite(value[k]):
				return invalid(at, "the coefficient of %v times %v is %v", p.ColLabel(i), p.ColLabel(int(j)), value[k])
			case seen[j] == i+1:
				return invalid(at, "the quadratic term has %v times %v twice", p.ColLabel(i), p.ColLabel(int(j)))
			}
			entries[j], seen[j] = value[k], i+1
		}
		index, value = mirror.Row(i)
		for k, j := range index {
			if finite(value[k]) && (seen[j] != i+1 || entries[j] != value[k]) {
				return invalid(at, "the quadratic term is not symmetric in %v and %v; give both triangles", p.ColLabel(i), p.ColLabel(int(j)))
			}
		}
	}
	return nil
}
