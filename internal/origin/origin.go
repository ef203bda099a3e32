// Package origin is what the labels of a built problem know beyond names: how
// each part was formulated. The report by source line reads it.
package origin

// Unnamed is the name of a decision that the plan does not hold.
const Unnamed = "decision"

// Book is implemented by the Labels of a problem that a model.Builder made.
type Book interface {
	// Construct says what the auxiliary column j stands for.
	Construct(j int) Construct
	// BigMs lists the rows that a binary switches off, in order.
	BigMs() []BigM
	// Methods lists, by source, the reformulations that were used there, in words for the user.
	Methods() map[string][]string
	// Rebuilds may be changed until the problem is solved.
	Rebuilds() *Rebuilds
}

// Construct is a sort of auxiliary column, in words for the user.
type Construct string

// The constructs.
const (
	Helper     Construct = ""
	Comparison Construct = "a binary for a comparison"
	Logic      Construct = "a binary for && or ||"
	OneHot     Construct = "a binary for each value"
	Pair       Construct = "a binary for each pair of values"
	Division   Construct = "quotient and remainder"
	Max        Construct = "a column for max, min or abs"
	If         Construct = "a column for a value under a condition"
	Product    Construct = "a product by binary digits"
	Piecewise  Construct = "a piecewise linear function"
)

// BigM is a row that the binary Col relaxes by Size.
type BigM struct {
	Row, Col int32
	Size     float64
}

// Rebuilds says how often lazy requirements needed new columns, so that the
// problem was built again, and at which sources they are written.
type Rebuilds struct {
	Count   int
	Sources map[string]bool
}
