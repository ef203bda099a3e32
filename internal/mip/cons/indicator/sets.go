package indicator

import (
	"math"
	"math/bits"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// leastCodedWindows is the number of windows from which an SOS2 set gets the logarithmic form.
const leastCodedWindows = 3

// expressSets adds the conditional rows of the ordered sets to a list.
func (f *reformulation) expressSets(list []conditional, sets []model.OrderedSet) []conditional {
	allowed := map[int32]int32{}
	var cols model.Matrix // of the unconditional rows, made on first use
	for _, set := range sets {
		windows := len(set.Cols) - set.Order + 1
		switch {
		case windows <= 1:
		case set.Order == 1:
			list = f.expressExclusion(list, set, allowed)
		case windows < leastCodedWindows || slices.ContainsFunc(set.Cols, func(j int32) bool { return f.ColLower[j] < 0 }):
			list = f.expressWindows(list, set)
		default:
			if cols.Start == nil {
				cols = f.Rows.Transpose(f.NumCols())
			}
			list = f.expressGrayCode(list, set, f.mostTotal(set, &cols))
		}
	}
	return list
}

// expressExclusion lets at most one column of a set be nonzero. A column has
// one binary that allows it, whichever sets it is in, so overlapping sets merge into cliques.
func (f *reformulation) expressExclusion(list []conditional, set model.OrderedSet, allowed map[int32]int32) []conditional {
	row := model.Row{Value: slices.Repeat([]float64{1}, len(set.Cols)), Lower: math.Inf(-1), Upper: 1}
	for _, j := range set.Cols {
		if _, known := allowed[j]; !known {
			allowed[j] = f.addBinary(func(x []float64) bool { return math.Abs(x[j]) > tol.Feasibility })
			list = append(list, conditional{Row: problem.BoundRow(j, 0, 0), binary: allowed[j]})
		}
		row.Index = append(row.Index, allowed[j])
	}
	problem.AppendRow(f.Problem, row)
	return list
}

// window returns the place of the first of the two neighbours of an SOS2 set that are largest in x.
func window(set model.OrderedSet, x []float64) int {
	best, most := 0, -1.0
	for first := range len(set.Cols) - 1 {
		if size := math.Abs(x[set.Cols[first]]) + math.Abs(x[set.Cols[first+1]]); size > most {
			best, most = first, size
		}
	}
	return best
}

// expressWindows has a binary for each window of two neighbours, outside which the set's columns are zero.
func (f *reformulation) expressWindows(list []conditional, set model.OrderedSet) []conditional {
	count := len(set.Cols) - 1
	windows := make([]int32, count)
	for k := range windows {
		windows[k] = f.addBinary(func(x []float64) bool { return window(set, x) == k })
	}
	problem.AppendRow(f.Problem, model.Row{Index: windows, Value: slices.Repeat([]float64{1}, count), Lower: 1, Upper: 1})
	for k, j := range set.Cols {
		covering := windows[max(k-1, 0):min(k+1, count)]
		allowed := covering[0]
		if len(covering) == 2 {
			allowed = f.addBinary(func(x []float64) bool { return x[covering[0]]+x[covering[1]] > 0 })
			problem.AppendRow(f.Problem, model.Row{Index: []int32{covering[0], covering[1], allowed}, Value: []float64{1, 1, -1}})
		}
		list = append(list, conditional{Row: problem.BoundRow(j, 0, 0), binary: allowed})
	}
	return list
}

// expressGrayCode numbers the windows of a set of nonnegative columns by a Gray
// code, with a binary for each bit (Vielma and Nemhauser, "Modeling disjunctive
// constraints with a logarithmic number of binary variables and constraints").
// A bit rules out the columns whose two windows both have its other value, so
// each branching halves the set. total bounds the sum of the columns.
func (f *reformulation) expressGrayCode(list []conditional, set model.OrderedSet, total float64) []conditional {
	last := len(set.Cols) - 2
	for bit := range bits.Len(uint(last)) {
		has := func(window int) bool { return (window^window>>1)>>bit&1 == 1 }
		binary := f.addBinary(func(x []float64) bool { return has(window(set, x)) })
		for _, when := range [...]bool{false, true} {
			c := conditional{Row: model.Row{Lower: math.Inf(-1)}, binary: binary, when: when, most: &total}
			for k, j := range set.Cols {
				if has(max(k-1, 0)) != when && has(min(k, last)) != when {
					c.Index, c.Value = append(c.Index, j), append(c.Value, 1)
				}
			}
			list = append(list, c)
		}
	}
	return list
}

// mostTotal bounds the sum of an SOS2 set of nonnegative columns: by two
// neighbours' bounds, or by a row that has them all, as the convexity row of a
// piecewise-linear function does.
func (f *reformulation) mostTotal(set model.OrderedSet, cols *model.Matrix) float64 {
	total, members := 0.0, make(map[int32]bool, len(set.Cols))
	for k, j := range set.Cols {
		if members[j] = true; k > 0 {
			total = max(total, f.ColUpper[set.Cols[k-1]]+f.ColUpper[j])
		}
	}
	rows, _ := cols.Row(int(set.Cols[0]))
	for _, i := range rows {
		row := problem.Row(f.Problem, int(i))
		for _, side := range [...]struct{ sign, rhs float64 }{{1, row.Upper}, {-1, -row.Lower}} {
			room, least, count := side.rhs, math.Inf(1), 0
			for k, j := range row.Index {
				if a := side.sign * row.Value[k]; members[j] {
					least, count = min(least, a), count+1
				} else if a != 0 {
					room -= min(a*f.ColLower[j], a*f.ColUpper[j])
				}
			}
			if count == len(set.Cols) && least > 0 {
				total = min(total, max(room, 0)/least)
			}
		}
	}
	return total
}
