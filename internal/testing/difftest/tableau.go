package difftest

import (
	"math"
	"slices"
)

// tableau is a simplex dictionary in whole numbers over one denominator
// (Edmonds' integer pivoting). Row i says that basic variable i equals its last
// entry less the sum of the others times the nonbasic variables.
type tableau struct {
	rows            [][]int64 // the constraints, then the objective and that of phase 1, both maximised
	basic, nonbasic []int
	denominator     int64
	overflow        bool
}

// artificial is the variable of phase 1. It has the lowest number, so it leaves first.
const artificial = -1

// minimize returns the least cost·x with x ≥ 0 and row·x at most the row's last
// entry: +Inf if there is no such x, -Inf if no least, NaN on overflow.
func minimize(cost []int64, constraints [][]int64) float64 {
	n, m := len(cost), len(constraints)
	t := &tableau{denominator: 1}
	worst := -1
	for i, row := range constraints {
		if row[n] < 0 && (worst < 0 || row[n] < t.rows[worst][n+1]) {
			worst = i
		}
		t.rows, t.basic = append(t.rows, slices.Insert(row, n, -1)), append(t.basic, n+i)
	}
	t.rows = append(t.rows, append(slices.Clone(cost), 0, 0), append(make([]int64, n), 1, 0))
	for j := range n {
		t.nonbasic = append(t.nonbasic, j)
	}
	t.nonbasic = append(t.nonbasic, artificial)
	if worst >= 0 {
		t.pivot(worst, n)
		t.climb(m + 1)
	}
	value := inf
	if t.rows[m+1][n+1] == 0 {
		if value = -inf; t.climb(m) {
			value = -float64(t.rows[m][n+1]) / float64(t.denominator)
		}
	}
	if t.overflow {
		return math.NaN()
	}
	return value
}

// climb pivots by Bland's rule, and reports whether the objective in the given row is bounded.
func (t *tableau) climb(objective int) bool {
	last := len(t.nonbasic)
	for !t.overflow {
		enter, leave := -1, -1
		for j, v := range t.nonbasic {
			if v != artificial && t.rows[objective][j] < 0 && (enter < 0 || v < t.nonbasic[enter]) {
				enter = j
			}
		}
		if enter < 0 {
			break
		}
		for i, v := range t.basic {
			row := t.rows[i]
			if row[enter] <= 0 {
				continue
			}
			if leave < 0 {
				leave = i
			} else if order := t.cross(row[last], t.rows[leave][enter], t.rows[leave][last], row[enter]); order < 0 || order == 0 && v < t.basic[leave] {
				leave = i
			}
		}
		if leave < 0 {
			return false
		}
		t.pivot(leave, enter)
	}
	return true
}

// cross returns a·b - c·d.
func (t *tableau) cross(a, b, c, d int64) int64 {
	if math.Abs(float64(a)*float64(b))+math.Abs(float64(c)*float64(d)) >= 1<<62 {
		t.overflow = true
	}
	return a*b - c*d
}

func (t *tableau) pivot(r, s int) {
	own := t.rows[r]
	pivot, sign := own[s], int64(1)
	if pivot < 0 {
		sign = -1
	}
	for i, row := range t.rows {
		if i == r {
			continue
		}
		factor := row[s]
		for j := range row {
			row[j] = sign * t.cross(row[j], pivot, factor, own[j]) / t.denominator
		}
		row[s] = -sign * factor
	}
	own[s] = t.denominator
	for j := range own {
		own[j] *= sign
	}
	t.denominator = sign * pivot
	t.basic[r], t.nonbasic[s] = t.nonbasic[s], t.basic[r]
}
