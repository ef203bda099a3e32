package origin

// Ordered is implemented by the Labels of a problem that a model.Builder made.
type Ordered interface{ Orderings() []Ordering }

// Ordering is a permutation that the problem also has as a circuit. Its values
// are numbered from 0, and value a is Lowest + a·Step.
type Ordering struct {
	Lowest, Step float64
	// Closed says that an arc leads from the last value back to the first.
	Closed bool

	Cols    []int32   // the integer at each place
	OneHots [][]int32 // for each place and value, the binary that says so
	Ranks   []int32   // for each value, its place
	Arcs    [][]int32 // for each two values, the binary that says that the second follows the first; or -1

	FromRow, ToRow int // the rows that tie the ranks to the binaries
}
