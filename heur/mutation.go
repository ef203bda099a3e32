package heur

import "github.com/fathom-mip/fathom/model"

// restrictToRegion is a mutation neighbourhood (Rothberg) that follows the
// problem's structure: it frees a region grown at random through shared rows,
// and fixes the other integer columns to the incumbent.
func (w *workspace) restrictToRegion(n *neighbourhood, _ int64) bool {
	open := 0
	for _, j := range w.integers {
		if w.lower[j] < w.upper[j] {
			open++
		}
	}
	wanted := open - n.fixings(open, open)
	if wanted >= open {
		return false
	}
	var region, rowsSeen indexSet
	region.reset(w.p.NumCols())
	rowsSeen.reset(w.p.NumRows())
	var frontier []int32
	free := func(j int32) {
		if region.has(j) || w.lower[j] == w.upper[j] {
			return
		}
		region.put(j, true)
		if w.p.Kinds[j] == model.Integer {
			wanted--
		}
		rows, _ := w.cols.Row(int(j))
		for _, i := range rows {
			if !rowsSeen.has(i) {
				rowsSeen.put(i, true)
				frontier = append(frontier, i)
			}
		}
	}
	for wanted > 0 {
		if len(frontier) == 0 {
			free(w.integers[w.rng.IntN(len(w.integers))])
			continue
		}
		// Drawing from the older half keeps the region compact.
		k := w.rng.IntN(len(frontier)/2 + 1)
		index, _ := w.p.Rows.Row(int(frontier[k]))
		frontier[k], frontier = frontier[0], frontier[1:]
		for k, from := 0, w.rng.IntN(len(index)); k < len(index) && wanted > 0; k++ {
			free(index[(from+k)%len(index)])
		}
	}
	outside := w.ranking[:0]
	for _, j := range w.integers {
		if !region.has(j) {
			outside = append(outside, ranked{col: j})
		}
	}
	w.fixToIncumbent(outside)
	w.s.Charge(w.size())
	return true
}
