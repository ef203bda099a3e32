package model

import (
	"context"
	"math"
)

// oneHotColumns is where a finished problem has the encoding of one of the user's columns.
type oneHotColumns struct {
	encoding
	cols []int32
}

// findOneHots returns the columns of the encodings of the user's own columns.
func (f *finisher) findOneHots() map[ref]oneHotColumns {
	if f.asWritten {
		return nil
	}
	found := map[ref]oneHotColumns{}
	for s, e := range f.encodings {
		if !isColumn(s.ref) {
			continue
		}
		cols := make([]int32, e.count)
		for k := range cols {
			cols[k] = f.placement(e.first+ref(k)).col - 1
		}
		found[s.ref] = oneHotColumns{e, cols}
	}
	return found
}

// RowsFor finishes b, and returns those of its rows that can be stated in the
// problem of host, a finished Builder with the same columns of the user's. They are
// the rows over those columns and over the binaries for their values. It is meant
// for generated code, which finds lazy rows by running the model function again.
func (b *Builder) RowsFor(ctx context.Context, host *Builder) ([]Row, error) {
	p, err := b.finish(ctx, host)
	if err != nil {
		return nil, err
	}
	const absent = -1
	places := make([]int32, p.NumCols())
	for j := range places {
		if places[j] = absent; j < b.cols {
			places[j] = int32(j)
		}
	}
	for r, own := range b.oneHots {
		theirs := host.oneHots[r]
		for k, j := range own.cols {
			if c := theirs.is(own.value(k)); c != False && j >= 0 {
				places[j] = theirs.cols[c.ref()-theirs.first]
			}
		}
	}
	conditional := make([]bool, p.NumRows())
	for _, indicator := range p.Indicators {
		conditional[indicator.Row] = true
	}
	var rows []Row
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		stated := !conditional[i] && (p.RowLower[i] > math.Inf(-1) || p.RowUpper[i] < math.Inf(1))
		for k, j := range index {
			index[k], stated = places[j], stated && places[j] != absent
		}
		if stated {
			rows = append(rows, Row{index, value, p.RowLower[i], p.RowUpper[i]})
		}
	}
	return rows, nil
}
