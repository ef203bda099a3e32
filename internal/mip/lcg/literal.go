package lcg

// MaxValue bounds the size of every value, so that the sum of two fits an int32.
const MaxValue = 1 << 29

// Var is an integer variable or its negation: 2i stands for variable i, and 2i+1 for minus it.
type Var int32

// Zero is the variable that is always 0.
const Zero Var = 0

// Neg returns minus v.
func (v Var) Neg() Var { return v ^ 1 }

// Index returns the number of v's variable.
func (v Var) Index() int { return int(v >> 1) }

// Negated reports whether v is minus its variable.
func (v Var) Negated() bool { return v&1 == 1 }

// In returns the value of v at a point, which has one value a variable.
func (v Var) In(point []int32) int32 {
	if v.Negated() {
		return -point[v>>1]
	}
	return point[v>>1]
}

// AtLeast returns the literal v ≥ k.
func (v Var) AtLeast(k int32) Lit { return Lit{v, k} }

// AtMost returns the literal v ≤ k.
func (v Var) AtMost(k int32) Lit { return Lit{v ^ 1, -k} }

// Lit is the statement Var ≥ Min. The zero Lit is true.
type Lit struct {
	Var Var
	Min int32
}

// True is the literal that always holds.
var True = Lit{}

// Not returns the negation of l.
func (l Lit) Not() Lit { return Lit{l.Var ^ 1, 1 - l.Min} }

// In reports whether l holds at a point.
func (l Lit) In(point []int32) bool { return l.Var.In(point) >= l.Min }

// Term is Coef·Var, with a positive Coef.
type Term struct {
	Var  Var
	Coef int64
}

// Arc is the precedence To ≥ From + Gap, which is required where When holds.
type Arc struct {
	From, To Var
	Gap      int32
	When     Lit
}

// Shifted is Var + Offset. With the Var Zero it is a constant.
type Shifted struct {
	Var    Var
	Offset int32
}

// In returns the value at a point.
func (a Shifted) In(point []int32) int32 { return a.Var.In(point) + a.Offset }

// AtLeast returns the literal a ≥ k.
func (a Shifted) AtLeast(k int32) Lit { return Lit{a.Var, k - a.Offset} }

// AtMost returns the literal a ≤ k.
func (a Shifted) AtMost(k int32) Lit { return a.Var.AtMost(k - a.Offset) }

// Task takes Use of a resource during [Start, Start+Length), where Present holds.
type Task struct {
	Start, Length, Use Shifted
	Present            Lit
}
