package dsl_test

import (
	"fmt"

	"github.com/fathom-mip/fathom/dsl"
)

func ExamplePlay() {
	model := func(m *dsl.Model) {
		chairs, tables := m.Int(0, 9), m.Int(0, 9)
		m.Require("wood", 2*chairs+5*tables <= 20)
		m.Require("seats", chairs >= 4*tables, "dining")
		m.Maximize(float64(3*chairs + 8*tables))
	}
	three := func(dsl.Decision) float64 { return 3 }
	fmt.Printf("%+v\n", dsl.Play(three, model))
	// Output: {Broken:[{Name:wood Key:[]} {Name:seats Key:[dining]}] Objectives:[{Value:33 Maximize:true}]}
}

func ExamplePiecewise() {
	kilos, price := []float64{0, 10, 50}, []float64{0, 40, 120}
	for _, amount := range []float64{5, 10, 30, 60} {
		fmt.Println(amount, "kg:", dsl.Piecewise(amount, kilos, price))
	}
	// Output:
	// 5 kg: 20
	// 10 kg: 40
	// 30 kg: 80
	// 60 kg: 140
}

func ExampleAllDifferent() {
	fmt.Println(dsl.AllDifferent(1, 2, 3), dsl.AllDifferent(1, 2, 1))
	// Output: true false
}
