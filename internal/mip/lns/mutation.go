package lns

import (
	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/model"
)

// restrictToRegion is a mutation neighbourhood (Rothberg) that follows the
// problem's structure: it frees a region grown at random through shared rows,
// and fixes the other integer columns to the incumbent.
func (s *search) restrictToRegion(n *size) bool {
	open := 0
	for _, j := range s.Problem.Integers {
		if s.lower[j] < s.upper[j] {
			open++
		}
	}
	wanted := open - n.fixings(open, open)
	if wanted >= open {
		return false
	}
	var region, rowsSeen activity.Set
	region.Reset(s.Problem.NumCols())
	rowsSeen.Reset(s.Problem.NumRows())
	var frontier []int32
	free := func(j int32) {
		if region.Has(j) || s.lower[j] == s.upper[j] {
			return
		}
		region.Put(j, true)
		if s.Problem.Kinds[j] == model.Integer {
			wanted--
		}
		rows, _ := s.Problem.Cols.Row(int(j))
		for _, i := range rows {
			if !rowsSeen.Has(i) {
				rowsSeen.Put(i, true)
				frontier = append(frontier, i)
			}
		}
	}
	for wanted > 0 {
		if len(frontier) == 0 {
			free(s.Problem.Integers[s.rng.IntN(len(s.Problem.Integers))])
			continue
		}
		// Drawing from the older half keeps the region compact.
		k := s.rng.IntN(len(frontier)/2 + 1)
		index, _ := s.Problem.Rows.Row(int(frontier[k]))
		frontier[k], frontier = frontier[0], frontier[1:]
		for k, from := 0, s.rng.IntN(len(index)); k < len(index) && wanted > 0; k++ {
			free(index[(from+k)%len(index)])
		}
	}
	for _, j := range s.Problem.Integers {
		if !region.Has(j) {
			s.fixToIncumbent(j)
		}
	}
	s.Meter.Add(s.Problem.Size())
	return true
}
