package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

// addAsGenerated adds coef·Col(j) by one of the ways that generated code has,
// and reports whether the shortcut did it.
func addAsGenerated(b *model.Builder, s *model.Sum, coef float64, j, way int) (short bool) {
	switch {
	case way == 0:
		short = b.ExtendBy(s, coef, model.Col(j))
	case way == 1:
		short = b.ExtendNumBy(s, coef, model.On(j))
	case way == 2 && coef == 1:
		short = b.ExtendNum(s, model.On(j))
	default:
		short = b.Extend(s, model.Col(j).Times(coef))
	}
	if !short {
		*s = b.Add(*s, model.Col(j).Times(coef))
	}
	return short
}

// walker is a running sum that steps through the columns, beside its dense twin.
type walker struct {
	sum            model.Sum
	dense          []float64
	constant       float64
	col, step, way int
	weighted       bool
}

func TestEvenlySpacedSumsAreValues(t *testing.T) {
	const cols, steps = 3000, 20_000
	shortcuts := 0
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 3))
		b := model.NewBuilder("")
		b.Columns(model.Tag{}, cols, model.Integer, 0, 1)
		var walkers [4]walker
		for k := range walkers {
			walkers[k] = walker{dense: make([]float64, cols), step: 1 + k, way: k, weighted: k < 2}
		}
		var want [][]float64
		for range steps {
			w := &walkers[random.IntN(len(walkers))]
			switch other := walkers[random.IntN(len(walkers))]; random.IntN(8 << (seed % 12)) {
			case 0: // two sums now share their last block
				*w = other
				w.dense = slices.Clone(other.dense)
			case 1:
				w.sum, w.dense, w.constant = model.Sum{}, make([]float64, cols), 0
			case 2:
				w.col, w.step, w.way, w.weighted = random.IntN(cols), random.IntN(7)-2, random.IntN(4), random.IntN(2) == 0
			case 3:
				w.sum, w.constant = w.sum.Neg().Plus(1), 1-w.constant
				for j := range w.dense {
					w.dense[j] = -w.dense[j]
				}
			case 4:
				w.col++
			}
			coef := 1.0
			if w.col = (w.col + w.step + cols) % cols; w.weighted {
				coef = float64(random.IntN(9) - 2)
			}
			if w.dense[w.col] += coef; addAsGenerated(b, &w.sum, coef, w.col, w.way) {
				shortcuts++
			}
			if random.IntN(200) == 0 {
				b.RequireLE(model.Tag{}, w.sum, model.Const(w.constant))
				want = append(want, slices.Clone(w.dense))
			}
		}
		for _, w := range walkers {
			b.Minimize(w.sum)
		}

		x, value := make([]float64, cols), walkers[0].constant
		for j := range x {
			x[j] = float64(random.IntN(2))
			value += x[j] * walkers[0].dense[j]
		}
		if got := b.Point(x).Value(walkers[0].sum); got != value {
			t.Errorf("seed %d: the sum's value is %v, want %v", seed, got, value)
		}
		p, err := b.Finish(model.AsWritten(t.Context())) // with no state columns
		if err != nil {
			t.Fatal(err)
		}
		for k, o := range append([]model.Objective{{Cost: p.Cost}}, p.Further...) {
			if !slices.Equal(o.Cost, walkers[k].dense) {
				t.Errorf("seed %d: objective %d has other costs than were added", seed, k)
			}
		}
		for i := range want {
			got := make([]float64, cols)
			index, value := p.Rows.Row(i)
			for k, j := range index {
				got[j] = value[k]
			}
			if !slices.Equal(got, want[i]) || slices.Contains(value, 0) || p.RowUpper[i] != 0 {
				t.Fatalf("seed %d: row %d has other terms than were added", seed, i)
			}
		}
	}
	if shortcuts < steps {
		t.Errorf("only %d terms took a shortcut", shortcuts)
	}
}

func TestBadTermInEvenlySpacedSum(t *testing.T) {
	const n = 100
	for name, last := range map[string]struct {
		coef float64
		cols int
	}{"infinite": {math.Inf(1), n}, "not a number": {math.NaN(), n}, "unknown column": {2, n - 1}} {
		for way := range 4 {
			for _, asObjective := range []bool{false, true} {
				b := model.NewBuilder("")
				b.Columns(model.Tag{}, last.cols, model.Integer, 0, 1)
				var s model.Sum
				for j := range n - 1 {
					addAsGenerated(b, &s, 2, j, way)
				}
				if addAsGenerated(b, &s, last.coef, n-1, way); asObjective {
					b.Minimize(s)
				} else {
					b.RequireLE(model.Tag{}, s, model.Const(1))
				}
				if _, err := b.Finish(t.Context()); err == nil {
					t.Errorf("%s, way %d, objective %v: Finish returned no error", name, way, asObjective)
				}
			}
		}
	}
}

func TestLazyRowsOfEvenlySpacedColumns(t *testing.T) {
	const n = 600
	b := model.NewBuilder("")
	x := b.Floats(model.Tag{}, n, 0, 1)
	half, calls := b.Total(x[:n/2]...), 0
	b.Lazy(func(*model.Point) {
		calls++
		s := half
		for j := n / 2; j < n; j++ {
			addAsGenerated(b, &s, float64(calls), j, calls%4)
		}
		b.RequireLE(model.Tag{}, s, model.Const(1))
	})
	p := finished(t, b)
	for call := 1; call <= 4; call++ {
		rows, err := p.Lazy(slices.Repeat([]float64{1}, n))
		if err != nil || len(rows) != 1 {
			t.Fatalf("call %d gave %d rows, %v", call, len(rows), err)
		}
		want := append(slices.Repeat([]float64{1}, n/2), slices.Repeat([]float64{float64(call)}, n/2)...)
		if !slices.Equal(rows[0].Value, want) || !slices.IsSorted(rows[0].Index) || rows[0].Index[n-1] != n-1 {
			t.Errorf("call %d gave the row %v·%v", call, rows[0].Index, rows[0].Value)
		}
	}
}
