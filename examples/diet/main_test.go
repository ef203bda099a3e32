package main

import (
	"log"
	"math"
	"testing"
)

const roundoff = 1e-7

// By hand: 4b + 2c = 10 and b + 3c = 5 give two kilos of bread and one of cheese, at 9.
// Prices e and p for which both foods are worth their cost, 4e + p = 2.5 and
// 2e + 3p = 4, are 0.35 and 1.1.
func TestTwoFoodsByHand(t *testing.T) {
	res, err := SolveDiet(t.Context(), Data{
		Foods: []Food{
			{"bread", 2.5, map[string]float64{"energy": 4, "protein": 1}},
			{"cheese", 4, map[string]float64{"energy": 2, "protein": 3}},
		},
		AtLeast:  map[string]float64{"energy": 10, "protein": 5},
		MaxKilos: 10,
	})
	if err != nil {
		t.Fatal(err)
	}
	got := []float64{res.Plan.Kilos[0], res.Plan.Kilos[1], res.Objective, res.Duals.AtLeast["energy"], res.Duals.AtLeast["protein"]}
	for i, want := range []float64{2, 1, 9, 0.35, 1.1} {
		if math.Abs(got[i]-want) > roundoff {
			t.Errorf("value %d is %v, want %v", i, got[i], want)
		}
	}
}

// Any prices of the right signs give a lower bound on the cost of every diet:
// the worth of the rules, less what is gained on foods that are worth more than
// they cost. If the diet meets that bound, both it and the prices are optimal.
func TestShadowPricesProveTheDietCheapest(t *testing.T) {
	d := day()
	var err error
	if d.Foods, err = readFoods(sample, d.nutrients(), ""); err != nil {
		t.Fatal(err)
	}
	res, err := SolveDiet(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	bound, price := 0.0, map[string]float64{}
	for _, n := range d.nutrients() {
		low, high := max(0, res.Duals.AtLeast[n]), min(0, res.Duals.AtMost[n])
		price[n] = low + high
		bound += low*d.AtLeast[n] + high*d.AtMost[n]
	}
	for _, food := range d.Foods {
		worth := 0.0
		for n, amount := range food.Contains {
			worth += price[n] * amount
		}
		bound -= d.MaxKilos * max(0, worth-food.Price)
	}
	if math.Abs(res.Objective-bound) > roundoff {
		t.Errorf("the diet costs %v, but its prices prove only %v", res.Objective, bound)
	}
}

func Example() {
	if err := run("", ""); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 2.23 a day, choosing from 10 foods
	//   400 g  Oats
	//   457 g  Potatoes
	//   872 g  Milk
	//
	// rule                       intake  shadow price
	// Calcium (mg)    >=    1000   1248  none
	// Energy (kcal)   >=    2400   2400  +0.0019
	// Fibre (g)       >=      30     50  none
	// Protein (g)     >=      70     90  none
	// Vitamin C (mg)  >=      90     90  +0.0039
	// Fibre (g)       <=      50     50  -0.0529
	// Sodium (mg)     <=    2000    426  none
}
