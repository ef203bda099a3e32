package dsl_test

import (
	"fmt"

	"github.com/fathom-mip/fathom/dsl"
)

func ExampleNoOverlap() {
	first := dsl.Task{Start: 0, Length: 3}
	fmt.Println(dsl.NoOverlap(first, dsl.Task{Start: 3, Length: 2}))
	fmt.Println(dsl.NoOverlap(first, dsl.Task{Start: 2, Length: 2}))
	fmt.Println(dsl.NoOverlap(first, dsl.Task{Start: 2, Length: 2, Absent: true}, dsl.Task{Start: 1}))
	// Output:
	// true
	// false
	// true
}

func ExampleCumulative() {
	tasks := []dsl.Task{{Start: 0, Length: 3, Use: 2}, {Start: 2, Length: 2, Use: 1}, {Start: 3, Length: 4, Use: 2}}
	fmt.Println(dsl.Cumulative(3, tasks...), dsl.Cumulative(2, tasks...))
	// Output: true false
}

func ExampleCircuit() {
	fmt.Println(dsl.Circuit(2, 0, 3, 1), dsl.Circuit(1, 0, 3, 2), dsl.Circuit(1, 2, 4, 0), dsl.Circuit(0))
	// Output: true false false true
}

func ExampleSubcircuit() {
	fmt.Println(dsl.Subcircuit(2, 1, 3, 0), dsl.Subcircuit(0, 1, 2, 3), dsl.Subcircuit(1, 0, 3, 2), dsl.Subcircuit(1, 1))
	// Output: true true false false
}
