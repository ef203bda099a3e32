package genrt

import (
	"fmt"
	"math"
	"reflect"

	"github.com/fathom-mip/fathom/model"
)

// Count is dsl.Count.
func (b *Builder) Count(conds ...model.Cond) (count model.Sum) {
	for _, c := range conds {
		count = b.Add(count, b.Num(c))
	}
	return count
}

// IsInf is math.IsInf.
func (b *Builder) IsInf(s model.Sum, sign int) model.Cond {
	is := model.False
	if sign >= 0 {
		is = b.GE(s, model.Const(math.Inf(1)))
	}
	if sign <= 0 {
		is = b.Or(is, b.LE(s, model.Const(math.Inf(-1))))
	}
	return is
}

// UnknownType returns what a call of an interface's method panics with if the generator did not know the type of v.
func UnknownType(v any) any {
	if v == nil {
		return failure{fmt.Errorf("a method is called on a nil interface")}
	}
	return failure{fmt.Errorf("the generated code has no version of the methods of %T; the type must be exported or the model's own, "+
		"not generic, and in a package that the model's imports; then run go generate", v)}
}

// Field returns the address of an unexported field of another package's struct.
// Generated code holds copies of that package's functions, which use it as the originals do.
func Field[F, T any](of *T, name string) *F {
	field := reflect.ValueOf(of).Elem().FieldByName(name)
	if !field.IsValid() || field.Type() != reflect.TypeFor[F]() {
		panic(failure{fmt.Errorf("the generated code is stale: %v has no field %s of type %v; run go generate", reflect.TypeFor[T](), name, reflect.TypeFor[F]())})
	}
	return (*F)(field.Addr().UnsafePointer())
}

// FieldOf is Field for a struct that has no address.
func FieldOf[F, T any](of T, name string) F { return *Field[F](&of, name) }

// WithField returns of with another value in that field.
func WithField[F, T any](of T, name string, value F) T {
	*Field[F](&of, name) = value
	return of
}
