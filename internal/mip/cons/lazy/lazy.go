// Package lazy enforces the rows that a callback gives only when a candidate breaks them.
package lazy

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/model"
)

// source is the callback, which threads and sub-MIPs ask one at a time.
type source struct {
	problem *problem.Transformed
	mutex   sync.Mutex
	// given holds the rows so far. A callback may count on a row being kept,
	// and give it once, but each thread, restart and sub-MIP has rows of its own.
	given []model.Row
}

// constraint is the source in a problem that has the original's column j at places[j].
type constraint struct {
	source *source
	places []int32
}

// Add gives t the constraint of its original's Lazy callback, if there is one.
func Add(t *problem.Transformed) {
	if t.Original.Lazy != nil {
		t.Constraints = append(t.Constraints, constraint{&source{problem: t}, problem.Identity(t.Original.NumCols())})
	}
}

func (c constraint) Columns() []int32 { return c.places }

func (c constraint) Renumber(places []int32) cons.Constraint {
	renumbered := make([]int32, len(c.places))
	for j, place := range c.places {
		renumbered[j] = places[place]
	}
	return constraint{c.source, renumbered}
}

func (c constraint) Check(x []float64) (bool, []model.Row, error) {
	own := make([]float64, len(c.places))
	for j, place := range c.places {
		own[j] = x[place] + 0
	}
	rows, err := c.source.broken(own)
	for k, row := range rows {
		rows[k] = problem.Renumbered(row, c.places)
	}
	return len(rows) == 0 && err == nil, rows, err
}

// broken returns rows that a point of the original breaks.
func (s *source) broken(x []float64) ([]model.Row, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	rows, err := s.problem.Original.Lazy(slices.Clone(x))
	for k := 0; k < len(rows) && err == nil; k++ {
		err = validate(rows[k], len(x))
	}
	if err != nil {
		return nil, err
	}
	broken := s.brokenAmong(rows, x)
	for _, row := range broken {
		row.Index, row.Value = slices.Clone(row.Index), slices.Clone(row.Value)
		s.given = append(s.given, row)
	}
	if len(broken) == 0 {
		return s.brokenAmong(s.given, x), nil
	}
	return slices.Clone(s.given[len(s.given)-len(broken):]), nil
}

func (s *source) brokenAmong(rows []model.Row, x []float64) (broken []model.Row) {
	for _, row := range rows {
		if s.problem.Checker.Excess(row, x) > 0 {
			broken = append(broken, row)
		}
	}
	return broken
}

func validate(row model.Row, cols int) error {
	if len(row.Index) != len(row.Value) {
		return fmt.Errorf("a lazy row has %d columns but %d coefficients", len(row.Index), len(row.Value))
	}
	if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
		return fmt.Errorf("a lazy row has the bounds %v and %v", row.Lower, row.Upper)
	}
	for k, j := range row.Index {
		if j < 0 || int(j) >= cols {
			return fmt.Errorf("a lazy row names column %d of a problem with %d columns", j, cols)
		}
		if v := row.Value[k]; math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("a lazy row has the coefficient %v on column %d", v, j)
		}
	}
	return nil
}
