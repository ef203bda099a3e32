package portfolio

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
)

// burner takes turns of a fixed length.
type burner struct {
	meter       *work.Meter
	share       float64
	turn, early int64
}

func (b *burner) Share() float64   { return b.share }
func (b *burner) HeadStart() int64 { return b.early }
func (b *burner) Step(int64)       { b.meter.Add(b.turn) }

func TestWorkFollowsTheShares(t *testing.T) {
	const treeWork = 1e9
	store := shared.NewStore(shared.Goal{}, (*work.Meter)(nil).Sub(0))
	p, burners := New(store), []*burner{{share: 0.1, turn: 7e6}, {share: 4, turn: 3e5}, {turn: 1e6, early: 1}}
	for _, b := range burners {
		p.Add("burner", func(meter *work.Meter) Subsolver { b.meter = meter; return b })
	}
	for lp := store.Pace.Sub(0); lp.Used() < treeWork; lp.Poll() {
		lp.Add(1e5)
	}
	for _, b := range burners {
		if got := float64(b.meter.Used()); math.Abs(got-b.share*treeWork) > float64(b.turn) || got == 0 {
			t.Errorf("a share of %v got %v units of work", b.share, got)
		}
	}
}
