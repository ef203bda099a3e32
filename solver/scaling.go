package solver

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// wideRatio is the ratio of coefficients in a row from which its tolerance
	// is many times the whole effect of the smaller.
	wideRatio = 10 / tol.Feasibility
	// wideCosts is the ratio of costs from which the smaller is lost in rounding.
	wideCosts = 1 / tol.Epsilon
	// oddUnit is the size, and the inverse of the size, of a row that suggests a wrong unit.
	oddUnit = 10 / tol.Feasibility
)

// extremes returns the smallest and largest magnitudes other than zero, or two zeros.
func extremes(values []float64) (smallest, largest float64) {
	for _, v := range values {
		if v = math.Abs(v); v > largest {
			largest = v
		}
		if v != 0 && (v < smallest || smallest == 0) {
			smallest = v
		}
	}
	return smallest, largest
}

// offenders counts the rows with one flaw, and remembers the worst.
type offenders struct {
	count, row int
	severity   float64
}

func (o *offenders) note(row int, severity, threshold float64) {
	if severity < threshold {
		return
	}
	if o.count++; severity > o.severity {
		o.row, o.severity = row, severity
	}
}

// scalingWarnings names the worst row of each kind of bad scaling.
func scalingWarnings(p *model.Problem) []string {
	var wide, tiny, huge offenders
	for i := range p.NumRows() {
		_, value := p.Rows.Row(i)
		if smallest, largest := extremes(value); largest > 0 {
			wide.note(i, largest/smallest, wideRatio)
			tiny.note(i, 1/largest, oddUnit)
			huge.note(i, smallest, oddUnit)
		}
	}
	var warnings []string
	for _, flaw := range []struct {
		offenders
		advice string
	}{
		{wide, "use a smaller big-M or other units for its columns"},
		{tiny, "write it in a smaller unit"},
		{huge, "write it in a larger unit"},
	} {
		if flaw.count == 0 {
			continue
		}
		label := p.RowLabel(flaw.row)
		_, value := p.Rows.Row(flaw.row)
		smallest, largest := extremes(value)
		text := fmt.Sprintf("%s is badly scaled, with coefficients from %.3g to %.3g: %s",
			located(label, label.String()), smallest, largest, flaw.advice)
		if flaw.count > 1 {
			text += fmt.Sprintf(" (it is the worst of %d such rows)", flaw.count)
		}
		warnings = append(warnings, text)
	}
	if smallest, largest := extremes(p.Cost); largest > wideCosts*smallest {
		warnings = append(warnings, fmt.Sprintf(
			"the objective is badly scaled, with costs from %.3g to %.3g: state priorities as further objectives", smallest, largest))
	}
	return warnings
}
