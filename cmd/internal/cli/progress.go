package cli

import (
	"io"
	"math"
	"strconv"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

// progressTable prints a line for each new solution, and in between a line now and then.
type progressTable struct {
	w     io.Writer
	delay time.Duration // from the command's start to the solve's
	rows  int
	last  time.Duration
}

func (t *progressTable) row(p solver.Progress) {
	const format, headingEvery = "%8s %10s %8s %16s %16s %8s%s\n", 30
	// Plain lines thin out, to about twenty in each doubling of the time.
	if p.Source == "" && p.Time-t.last < t.last/30 {
		return
	}
	if t.rows%headingEvery == 0 {
		Printf(t.w, format, "time", "nodes", "open", "best", "bound", "gap", "  found by")
	}
	if p.Source != "" {
		p.Source = "  " + p.Source
	}
	Printf(t.w, format, seconds((p.Time + t.delay).Seconds()), strconv.FormatInt(p.Nodes, 10), strconv.FormatInt(p.Open, 10),
		number(p.Objective, 9), number(p.Bound, 9), percent(p.Gap()), p.Source)
	t.rows, t.last = t.rows+1, p.Time
}

func seconds(s float64) string { return strconv.FormatFloat(s, 'f', 2, 64) + "s" }

func number(v float64, digits int) string {
	if math.IsInf(v, 0) {
		return "-"
	}
	return strconv.FormatFloat(v+0, 'g', digits, 64)
}

func percent(share float64) string {
	if math.IsInf(share, 0) {
		return "-"
	}
	return strconv.FormatFloat(100*share, 'f', 2, 64) + "%"
}
