package difftest

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Shrink returns as plain a case as it finds that still has the fault, and its answer.
func (c *Case) Shrink(reference Reference, fault Fault) (*Case, Answer) {
	want := reference(c)
	changed := true
	try := func(edit func(d *Case) bool) {
		d := c.clone()
		if !edit(d) {
			return
		}
		if answer := reference(d); answer.Status != 0 {
			if again, _ := d.Judge(answer); again == fault {
				c, want, changed = d, answer, true
			}
		}
	}
	for changed {
		changed = false
		try(func(d *Case) bool { return reset(&d.Threads, 1) })
		try(func(d *Case) bool { return reset(&d.Setting, "") })
		try(func(d *Case) bool { return reset(&d.Seed, 1) })
		try(func(d *Case) bool { return reset(&d.Gap, 0) })
		try(func(d *Case) bool { return reset(&d.Lazy, 0) })
		try(func(d *Case) bool { return reset(&d.Ray, false) })
		try(func(d *Case) bool { return reset(&d.Offset, 0) })
		try(func(d *Case) bool { return reset(&d.CostScale, 1) })
		for i := len(c.Rows) - 1; i >= 0; i-- {
			try(func(d *Case) bool { return remove(&d.Rows, i) })
		}
		for k := len(c.Sets) - 1; k >= 0; k-- {
			try(func(d *Case) bool { return remove(&d.Sets, k) })
		}
		for j := len(c.Cols) - 1; j >= 0; j-- {
			n := len(c.Cols)
			for _, v := range []float64{c.Cols[j].Lower, c.Cols[j].Upper, 0} {
				try(func(d *Case) bool { return len(d.Cols) == n && d.fixColumn(j, v) })
			}
		}
		for k := len(c.Off) - 1; k >= 0; k-- {
			try(func(d *Case) bool { return remove(&d.Off, k) })
		}
		for j := range c.Cols {
			try(func(d *Case) bool { return reset(&d.Cols[j].Scale, 1) })
			try(func(d *Case) bool { return reset(&d.Cols[j].Shift, 0) })
			try(func(d *Case) bool { return reset(&d.Cols[j].Hide, Shown) })
			try(func(d *Case) bool { return reset(&d.Cols[j].Cost, 0) })
			try(func(d *Case) bool {
				return d.Cols[j].Kind.Semi() && reset(&d.Cols[j].Kind, d.Cols[j].Kind-model.SemiContinuous)
			})
		}
		for i := range c.Rows {
			try(func(d *Case) bool { return reset(&d.Rows[i].Scale, 1) })
			try(func(d *Case) bool { return reset(&d.Rows[i].If, -1) })
			try(func(d *Case) bool { return reset(&d.Rows[i].Lower, -inf) })
			try(func(d *Case) bool { return reset(&d.Rows[i].Upper, inf) })
			for j := range c.Cols {
				if c.Rows[i].Coefs[j] != 0 {
					try(func(d *Case) bool { return reset(&d.Rows[i].Coefs[j], 0) })
				}
			}
		}
	}
	return c, want
}

// reset sets a value, and reports whether that changed it.
func reset[T comparable](at *T, to T) bool {
	changed := *at != to
	*at = to
	return changed
}

func remove[T any](from *[]T, k int) bool {
	*from = slices.Delete(*from, k, k+1)
	return true
}

// fixColumn removes column j, leaving the value v in its place, if it can.
func (c *Case) fixColumn(j int, v float64) bool {
	if math.IsInf(v, 0) || c.isIndicator(j) {
		return false
	}
	remove(&c.Cols, j)
	for i := range c.Rows {
		row := &c.Rows[i]
		row.Lower, row.Upper = row.Lower-v*row.Coefs[j], row.Upper-v*row.Coefs[j]
		if remove(&row.Coefs, j); row.If > j {
			row.If--
		}
	}
	for k := range c.Sets {
		set := &c.Sets[k]
		set.Cols = slices.DeleteFunc(set.Cols, func(member int32) bool { return int(member) == j })
		for place, member := range set.Cols {
			if int(member) > j {
				set.Cols[place]--
			}
		}
	}
	return true
}
