package lns

import (
	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/model"
)

// restrictToRegion is a mutation neighbourhood (Rothberg) that follows the
// problem's structure: it frees a region grown at random through shared rows,
// and fixes the other integer columns to the incumbent.
func (s *search) restrictToRegion(n *size) bool {
	region, ok := s.growRegion(n)
	if !ok {
		return false
	}
	for _, j := range s.Problem.Integers {
		if !region.Has(j) {
			s.fixToIncumbent(j)
		}
	}
	return true
}

// restrictToWindow also fixes the continuous columns that share no row with the
// region. Of a model over many periods that leaves a few, with a small LP.
func (s *search) restrictToWindow(n *size) bool {
	region, ok := s.growRegion(n)
	if !ok {
		return false
	}
	p := s.Problem
	near, seen := make([]bool, p.NumCols()), make([]bool, p.NumRows())
	for _, j := range region.Members {
		rows, _ := p.Cols.Row(int(j))
		for _, i := range rows {
			if index, _ := p.Rows.Row(int(i)); !seen[i] {
				seen[i] = true
				for _, k := range index {
					near[k] = true
				}
			}
		}
	}
	for j := range int32(p.NumCols()) {
		if !region.Has(j) && (p.Kinds[j] == model.Integer || !near[j]) {
			s.fixToIncumbent(j)
		}
	}
	return true
}

// growRegion returns columns of which as many are open integers as n asks for, unless that is all.
func (s *search) growRegion(n *size) (region activity.Set, ok bool) {
	open := 0
	for _, j := range s.Problem.Integers {
		if s.lower[j] < s.upper[j] {
			open++
		}
	}
	wanted := open - n.fixings(open, open)
	if wanted >= open {
		return region, false
	}
	var rowsSeen activity.Set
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
	s.Meter.Add(s.Problem.Size())
	return region, true
}
