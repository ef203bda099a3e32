package genrt

import "github.com/fathom-mip/fathom/model"

// Tasks returns the builder's form of each dsl.Task, however the model function holds them.
func Tasks[T any](b *Builder, convert func(*Builder, T) model.Task, tasks ...T) []model.Task {
	return ConvertSlice(tasks, func(t T) model.Task { return convert(b, t) })
}

// NoOverlap is dsl.NoOverlap.
func (b *Builder) NoOverlap(source string, tasks []model.Task) model.Cond {
	return b.Builder.NoOverlap(b.tag("NoOverlap", source), tasks...)
}

// Cumulative is dsl.Cumulative.
func (b *Builder) Cumulative(source string, capacity model.Sum, tasks []model.Task) model.Cond {
	return b.Builder.Cumulative(b.tag("Cumulative", source), capacity, tasks...)
}

// Circuit is dsl.Circuit.
func (b *Builder) Circuit(source string, next ...model.Sum) model.Cond {
	return b.Builder.Circuit(b.tag("Circuit", source), next...)
}

// Subcircuit is dsl.Subcircuit.
func (b *Builder) Subcircuit(source string, next ...model.Sum) model.Cond {
	return b.Builder.Subcircuit(b.tag("Subcircuit", source), next...)
}
