// Package meaning has small models that use much of Go. The test compares each
// with enumerating it.
package meaning

import "time"

type Option struct {
	Name   string
	Cost   float64
	Weight int
	Tags   []string
}

type Data struct {
	N       int
	Costs   []float64
	Weights []int
	Grid    [][]float64
	Cube    [2][2][3]int
	Options []Option
	Refs    []*Option
	Stock   map[string]int
	Price   map[int]float64
	Times   []time.Duration
	Score   func(int) float64
}

type Plan struct {
	On    []bool
	K     []int
	A, B  int
	Label string
	Total float64
}

var Example = Data{
	N:       4,
	Costs:   []float64{3, -1.5, 4, 2.25},
	Weights: []int{5, 2, 4, 3},
	Grid:    [][]float64{{4, 1, 7}, {2, 9}, {6, -3, 5}},
	Cube:    [2][2][3]int{{{5, 2, 8}, {1, 9, 4}}, {{7, 3, 6}, {0, 11, 10}}},
	Options: []Option{{"van", 7, 3, nil}, {"truck", 11.5, 8, []string{"big"}}, {"bike", 1, 1, nil}},
	Refs:    []*Option{{Cost: 2, Weight: 1}, {Cost: 5, Weight: 4}},
	Stock:   map[string]int{"nut": 2, "bolt": 1, "washer": 3},
	Price:   map[int]float64{1: 4, 3: -2},
	Times:   []time.Duration{time.Hour, 90 * time.Minute, 20 * time.Minute, 45 * time.Minute},
	Score:   func(i int) float64 { return float64(i*i) - 2 },
}
