package model_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

// largestNumber returns the size of the largest coefficient or cost.
func largestNumber(p *model.Problem) (largest float64) {
	for _, list := range [][]float64{p.Rows.Value, p.Cost} {
		for _, v := range list {
			largest = max(largest, math.Abs(v))
		}
	}
	return largest
}

func TestHugeConstantsStayOutOfTheMatrix(t *testing.T) {
	for _, none := range []float64{1e15, 1e18, math.MaxInt64, 1e30, math.MaxFloat64} {
		b := model.NewBuilder("nearest")
		tag := b.Label("nearest")
		nearest, sent := model.Const(none), b.Float(tag, 0, 50)
		for k, open := range b.Bools(tag, 3) {
			miles := b.Int(tag, k, 9)
			nearest = b.If(b.And(open, b.LT(miles, nearest)), miles, nearest)
			b.RequireLE(tag, sent, b.If(open, model.Const(none), model.Const(3)))
			b.RequireLE(tag, sent, b.Scale(b.Num(open), none, 0, false))
		}
		b.RequireLE(tag, b.Min(nearest, sent), model.Const(4))
		b.Minimize(b.Sub(nearest, sent))
		p, err := b.Finish(t.Context())
		if err != nil || largestNumber(p) > 1000 || len(p.Indicators) > 0 {
			t.Errorf("with %g: error %v, or the problem holds a huge number", none, err)
		}
	}
}

func TestWideValuesAreExact(t *testing.T) {
	b := model.NewBuilder("ids")
	tag := b.Label("ids")
	on, step := b.Bool(tag), b.Int(tag, 0, 5)
	id := b.Add(b.If(on, b.Exactly(1<<62, 3), b.Exactly(1<<62, -1)), step)
	at := b.Point([]float64{1, 2})
	if high, low := b.ExactValue(at, id); high != 1<<62 || low != 5 {
		t.Errorf("the id is %v + %v, want 2^62 + 5", high, low)
	}
	if !at.Holds(b.EQ(id, b.Exactly(1<<62, 5))) || at.Holds(b.LE(id, b.Exactly(1<<62, 4))) {
		t.Error("2^62 + 5 is not told from its neighbour")
	}
	if got := at.Value(b.Mod(tag, id, 10)); got != (1<<62+5)%10 {
		t.Errorf("the last digit is %v", got)
	}
}

func TestScaleOfAConstant(t *testing.T) {
	if k, ok := model.NewBuilder("constant").Scale(model.Const(2), 1e12, 0, true).Constant(); !ok || k != 2e12 {
		t.Errorf("2 times 1e12 is %v", k)
	}
}

func TestInexactProductNamesItsLine(t *testing.T) {
	b := model.NewBuilder("product")
	b.At("model.go:7")
	b.Scale(b.Int(b.Label("n"), 0, 1000), 1<<60, 1, true)
	_, err := b.Finish(t.Context())
	if _, ok := errors.AsType[*model.InvalidError](err); !ok || !strings.HasPrefix(err.Error(), "model.go:7: it computes with numbers too large") {
		t.Errorf("error %v", err)
	}
}

// A difference of 1 beside terms of 1e9 is below what a row can tell.
func TestConditionBesideHugeTermsIsExact(t *testing.T) {
	for _, huge := range []float64{1 << 25, 1_050_000_007, 1.25e14} {
		b := model.NewBuilder("ranks")
		tag := b.Label("ranks")
		left, right, step := b.Int(tag, 0, 3), b.Int(tag, 1, 3), b.Int(tag, -4, 4)
		gap := b.Add(b.Sub(left.Times(huge), right.Times(huge)), step)
		ahead := b.If(b.GE(gap, model.Const(1)), model.Const(10), model.Const(0))
		// Level with a step of 1 gives 10 − 1; a lead with a step of −4 gives 10 + 4 − 6.
		b.Maximize(b.Sub(b.Sub(ahead, step), b.Abs(b.Sub(left, right)).Times(6)))
		p := finished(t, b)
		if largestNumber(p) > 1000 {
			t.Errorf("with %g the problem holds %g", huge, largestNumber(p))
		}
		wantOptimum(t, p, 9)
	}
}
