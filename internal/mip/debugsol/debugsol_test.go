package debugsol

import (
	"math"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

func TestNamesTheFirstBadStep(t *testing.T) {
	s := &Solution{x: []float64{1, 1}}
	for k, source := range []string{"gomory", "clique", "cover"} {
		s.CheckCut(model.Row{Index: []int32{0, 1}, Value: []float64{1, 1}, Lower: math.Inf(-1), Upper: float64(2 - k)}, source)
	}
	if !strings.Contains(s.Excluded(), "clique") {
		t.Errorf("blamed %q, want the clique cut", s.Excluded())
	}
}
