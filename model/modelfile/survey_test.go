package modelfile

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func surveyAtOnce(o *options) { o.surveyFrom = 1 }

// The survey refuses what is past a limit before the parser builds it, and lets pass what is at the limit.
func TestLongTextIsCountedFirst(t *testing.T) {
	const n = 30000
	repeated := func(format string) string {
		var text strings.Builder
		for k := range n {
			fmt.Fprintf(&text, format, k)
		}
		return text.String()
	}
	for _, c := range []struct{ start, piece, end string }{
		{"ROWS| N z|" + repeated(" L r%d|") + "COLUMNS|", " x%[1]d z 1 r%[1]d 2|", "RHS| r r1 1|ENDATA"},
		{"min|" + repeated(" + x%d|") + "st|", " c%[1]d: x%[1]d + 2 x%[1]d >= 1|", "bounds|" + repeated(" x%d <= 1|") + "end"},
	} {
		text := lines(c.start + repeated(c.piece) + c.end)
		for _, data := range []string{text, packed(text)} {
			p, _, err := ReadFrom(t.Context(), strings.NewReader(data), "f", surveyAtOnce, WithLimits(Limits{Rows: n, Cols: n, Nonzeros: n}))
			if err != nil || p.NumRows() != n || p.NumCols() != n || p.NumNonzeros() != n {
				t.Fatalf("at the limits: got %v", err)
			}
		}
		// The parser would stop at this line.
		spoilt := strings.Replace(text, "3000", "3000\n? ? ? ? ? ? ?\n*", 1)
		const most = n - 20
		for what, limits := range map[string]Limits{"rows": {Rows: most}, "columns": {Cols: most}, "nonzeros": {Nonzeros: most}} {
			_, _, err := ReadFrom(t.Context(), strings.NewReader(spoilt), "f", surveyAtOnce, WithLimits(limits))
			if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), what) {
				t.Errorf("%.4s, past the limit on %s: got %v", text, what, err)
			}
		}
	}
}
