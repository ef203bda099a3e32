package work

import "math"

// LimitMemory gives m, and the meters within it, so many bytes to reserve.
// The count rests on estimates, never on the heap, so runs under a limit repeat
// and other goroutines' memory does not matter.
func (m *Meter) LimitMemory(bytes int64) { m.room = &bytes }

// Room returns how many bytes are left to reserve.
func (m *Meter) Room() int64 {
	if m == nil || m.room == nil {
		return math.MaxInt64
	}
	return *m.room
}

// Reserve counts bytes against the memory limit if they fit, and reports whether they do.
func (m *Meter) Reserve(bytes int64) bool {
	if bytes > m.Room() {
		return false
	}
	m.Release(-bytes)
	return true
}

// Release gives back reserved bytes.
func (m *Meter) Release(bytes int64) {
	if m != nil && m.room != nil {
		*m.room += bytes
	}
}

// Sized is a problem, as far as its size goes.
type Sized interface {
	NumNonzeros() int
	NumCols() int
	NumRows() int
}

// Footprint is the bytes that a structure takes for each part of a problem, as
// measured on problems of different shapes.
type Footprint struct{ Nonzero, Col, Row int64 }

// Of returns the bytes for p.
func (f Footprint) Of(p Sized) int64 {
	return f.Nonzero*int64(p.NumNonzeros()) + f.Col*int64(p.NumCols()) + f.Row*int64(p.NumRows())
}
