// Package helper is a library that models import.
package helper

import "github.com/fathom-mip/fathom/dsl"

type Number interface{ ~int | ~int64 | ~float64 }

func Sum[T Number](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}

func Count(flags ...bool) int {
	const one = 1
	n := 0
	for _, on := range flags {
		if on {
			n += one
		}
	}
	return n
}

func AtMostOne(m *dsl.Model, group string, flags []bool) {
	m.Require("at most one", Count(flags...) <= 1, group)
}

type Span struct{ Start, End int }

func (s Span) Overlaps(t Span) bool { return s.Start < t.End && t.Start < s.End }

type Grid[T any] struct {
	Width int
	Cells []T
}

func NewGrid[T any](height, width int, fill func() T) *Grid[T] {
	g := &Grid[T]{Width: width, Cells: make([]T, height*width)}
	for i := range g.Cells {
		g.Cells[i] = fill()
	}
	return g
}

func (g *Grid[T]) At(row, col int) T { return g.Cells[row*g.Width+col] }

// Names returns the keys in the order of a range.
func Names(m map[string]int) []string {
	var names []string
	for name := range m {
		names = append(names, name)
	}
	return names
}

var rate = 3

func Secret(v int) int { return rate * v }

func Square(v float64) float64 { return v * v }

type Account struct{ balance int }

func (a *Account) Deposit(v int) { a.balance += v }

func (a *Account) Balance() int { return a.balance }
