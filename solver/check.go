package solver

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/model"
)

// Violation is a requirement, a column's bounds or kind, or an ordered set that a point breaks.
type Violation struct {
	Label    model.Label
	Row, Col int // which row or column it is, and -1 for what it is not
	// Amount is in the units of the row or column. It is 0 if it is not known,
	// because the row depends on values that the point leaves open.
	Amount float64
}

func (v Violation) String() string {
	text := v.Label.String()
	if v.Col >= 0 {
		text = "the domain of " + text
	}
	if v.Amount > 0 {
		text += fmt.Sprintf(" by %.6g", v.Amount)
	}
	return located(v.Label, text)
}

// Check returns everything that x breaks in p, by the tolerances of Solve. A
// NaN in x, or a missing tail, is a value left open, and whatever depends on it
// is passed over. Lazy rows are not checked.
func Check(p *model.Problem, x []float64) ([]Violation, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(x) > p.NumCols() {
		return nil, fmt.Errorf("solver: the point has %d values for %d columns", len(x), p.NumCols())
	}
	return violations(p, padded(x, p.NumCols())), nil
}

// padded returns a copy of x that NaNs bring to length n.
func padded(x []float64, n int) []float64 {
	full := make([]float64, n)
	for j := copy(full, x); j < n; j++ {
		full[j] = math.NaN()
	}
	return full
}

func violations(p *model.Problem, x []float64) []Violation {
	var all []Violation
	for _, v := range verify.New(p).All(x) {
		found := Violation{Row: -1, Col: -1, Amount: v.Amount}
		switch v.Kind {
		case verify.Row:
			found.Row, found.Label = v.Index, p.RowLabel(v.Index)
		case verify.Global:
			found.Label = globalLabel(p, v.Index)
		case verify.Set:
			found.Label = model.Label{Name: setName(p, v.Index)}
		default:
			found.Col, found.Label = v.Index, p.ColLabel(v.Index)
		}
		all = append(all, found)
	}
	return all
}

func setName(p *model.Problem, k int) string {
	if name := p.Sets[k].Name; name != "" {
		return name
	}
	return fmt.Sprint("s", k)
}
