package ordering_test

import (
	"testing"

	"github.com/fathom-mip/fathom/internal/ordering"
	"github.com/fathom-mip/fathom/model"
)

// trip is a tour or a path over six stops, with the stop at each of the given places required to be 2 or more.
func trip(t *testing.T, closed bool, places ...int) *model.Problem {
	const n = 6
	var tag model.Tag
	b := model.NewBuilder("")
	stops, miles := b.Ints(tag, n, 0, n-1), make([]model.Sum, n*n)
	b.Require(tag, b.AllDifferent(stops...))
	for k := range miles {
		miles[k] = model.Const(float64(k * k % 11))
	}
	var total model.Sum
	for i, stop := range stops {
		if closed || i < n-1 {
			pairs := b.Pairs(b.Choice(tag, model.True, stop, n), b.Choice(tag, model.True, stops[(i+1)%n], n))
			total = b.Add(total, b.Select(pairs, miles))
		}
	}
	for _, i := range places {
		b.RequireGE(tag, stops[i], model.Const(2))
	}
	b.Minimize(total)
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestOnlyPlacesThatNothingDependsOnAreLeftOut(t *testing.T) {
	for _, test := range []struct {
		closed bool
		places []int
		want   bool
	}{
		{true, nil, true}, {true, []int{0}, true}, {true, []int{3}, true}, {true, []int{0, 3}, false},
		{false, nil, true}, {false, []int{0, 5}, true}, {false, []int{2}, false},
	} {
		if got := ordering.Reduce(trip(t, test.closed, test.places...)) != nil; got != test.want {
			t.Errorf("closed %v, with requirements at %v: there is a core: %v", test.closed, test.places, got)
		}
	}
	held := trip(t, true, 0)
	if held.ColLower[3] = 1; ordering.Reduce(held) != nil {
		t.Error("a changed bound was left out")
	}
}
