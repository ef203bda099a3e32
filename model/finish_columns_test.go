package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

// wideColumns is enough for Finish to lay the columns out beside the rows.
const wideColumns = 70_000

// wide returns a builder with one row over all its columns, and the sum of j·x[j].
func wide() (b *model.Builder, x []model.Sum, weighted model.Sum) {
	b = model.NewBuilder("wide")
	x = b.Floats(b.Label("x"), wideColumns, -1, 2)
	var total model.Sum
	for j := range x {
		total, weighted = b.Add(total, x[j]), b.Add(weighted, x[j].Times(float64(j)))
	}
	b.RequireLE(b.Label("sum"), b.Add(total, weighted), model.Const(1))
	return b, x, weighted
}

func TestWideModel(t *testing.T) {
	b, x, weighted := wide()
	b.Maximize(b.Add(x[0], weighted.Times(2)).Plus(5))
	b.Minimize(weighted)
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if !p.Maximize || p.Offset != 5 || len(p.Further) != 1 || p.NumCols() != wideColumns || p.NumNonzeros() != wideColumns {
		t.Fatalf("maximise %v, offset %v, %d further objectives, %d columns, %d nonzeros", p.Maximize, p.Offset, len(p.Further), p.NumCols(), p.NumNonzeros())
	}
	for k, j := range p.Rows.Index {
		got := []float64{p.ColLower[j], p.ColUpper[j], p.Cost[j], p.Further[0].Cost[j], p.Rows.Value[k]}
		if want := []float64{-1, 2, max(1, 2*float64(j)), float64(j), float64(j + 1)}; !slices.Equal(got, want) {
			t.Fatalf("column %d has bounds, costs and entry %v, want %v", j, got, want)
		}
	}
}

func TestWideModelWithABadObjective(t *testing.T) {
	for want, cost := range map[string]model.Sum{"NaN": model.Col(3).Times(math.NaN()), "does not belong": model.Col(2 * wideColumns)} {
		b, _, _ := wide()
		b.Minimize(cost)
		if _, err := b.Finish(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
