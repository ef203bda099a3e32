package genrt

import (
	"errors"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// A Lazy function sees the variables as they are where the model calls it, so
// each candidate is checked by running the whole model function again, on a
// Builder that keeps only the requirements that the candidate breaks.
type lazyState struct {
	candidates [][]float64  // the plans that Lazy functions run on
	only       bool         // keep nothing from outside them
	at         *model.Point // the candidate, while one runs
	used       bool
	broken     int
	sources    map[string]bool // the lines that ran within Lazy functions
}

// Lazy is dsl.Model.Lazy.
func (b *Builder) Lazy(check func()) {
	b.lazy.used = true
	for _, x := range b.lazy.candidates {
		b.lazy.at = b.Point(x)
		check()
	}
	b.lazy.at = nil
}

// At is model.Builder.At.
func (b *Builder) At(source string) {
	b.lazy.note(source)
	b.Builder.At(source)
}

func (l *lazyState) note(source string) {
	if l.at == nil || l.only {
		return
	}
	if l.sources == nil {
		l.sources = map[string]bool{}
	}
	l.sources[source] = true
}

func (b *Builder) candidate() *model.Point {
	if b.lazy.at == nil {
		panic(failure{errors.New("there is no current plan outside m.Lazy")})
	}
	return b.lazy.at
}

// CurrentFloat is dsl.Current for a floating-point number.
func (b *Builder) CurrentFloat(s model.Sum) float64 { return b.candidate().Value(s) }

// CurrentInt is dsl.Current for an integer.
func (b *Builder) CurrentInt(s model.Sum) int64 { return int64(math.Round(b.CurrentFloat(s))) }

// CurrentBool is dsl.Current for a bool.
func (b *Builder) CurrentBool(c model.Cond) bool { return b.candidate().Holds(c) }

// CurrentMap returns the entries that the candidate has.
func CurrentMap[K comparable, V any](b *Builder, m map[K]Entry[V]) map[K]V {
	out := make(map[K]V, len(m))
	for key, e := range m {
		if b.CurrentBool(e.Present) {
			out[key] = e.Value
		}
	}
	return out
}

// needsColumns is the error of a Problem.Lazy whose candidate breaks only
// requirements that no row over the decisions alone can state. A solve then
// builds the problem again with those requirements in it.
type needsColumns struct{ candidate []float64 }

func (*needsColumns) Error() string {
	return "a lazy requirement needs new columns, which only the model's generated Solve function can add"
}

// cutsOff returns the rows that x breaks.
func cutsOff(rows []model.Row, x []float64) []model.Row {
	return slices.DeleteFunc(rows, func(row model.Row) bool {
		activity := 0.0
		for k, j := range row.Index {
			if int(j) >= len(x) {
				return true
			}
			activity += row.Value[k] * x[j]
		}
		return !(max(row.Lower-activity, activity-row.Upper) > model.Tolerance/2)
	})
}
