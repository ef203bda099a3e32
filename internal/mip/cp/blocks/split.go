package blocks

import (
	"cmp"
	"slices"
)

// split joins the units by ever longer rows, and keeps the stage at which the
// most rows lie within blocks of the most even size.
func (d *Decomposition) split(rows []row) bool {
	const longestJoin = 64
	sorted := slices.SortedStableFunc(slices.Values(rows), func(a, b row) int { return cmp.Compare(len(a.parts), len(b.parts)) })
	sets := make([]int32, len(d.units)) // each unit's set is named by its first unit
	for u := range sets {
		sets[u] = int32(u)
	}
	var best []int32
	bestScore := leastScore
	for length := 2; length <= longestJoin && len(sorted) > 0; length += 1 + length/6 {
		count := len(sorted)
		for ; len(sorted) > 0 && len(sorted[0].parts) <= length; sorted = sorted[1:] {
			for _, p := range sorted[0].parts {
				a, b := root(sets, p.unit), root(sets, sorted[0].parts[0].unit)
				sets[max(a, b)] = min(a, b)
			}
		}
		if count == len(sorted) {
			continue
		}
		homes, evenness := d.homes(sets)
		inner := 0
		for _, r := range rows {
			if home(r, homes) >= 0 {
				inner++
			}
		}
		d.work += int64(10*len(rows) + 10*len(sets))
		if score := evenness * float64(inner) / float64(len(rows)); score > bestScore && len(rows)-inner <= mostLinks {
			best, bestScore = slices.Clone(sets), score
		}
	}
	if best == nil {
		return false
	}
	d.rejoin(best, rows)
	if best, _ = d.homes(best); slices.Max(best) < fewestBlocks-1 {
		return false
	}
	for range slices.Max(best) + 1 {
		d.blocks = append(d.blocks, &block{})
	}
	for u, b := range best {
		if b >= 0 {
			d.blocks[b].units = append(d.blocks[b].units, int32(u))
		} else if d.loose = append(d.loose, int32(u)); d.units[u].options != nil {
			return false
		}
	}
	for _, r := range rows {
		if b := home(r, best); b >= 0 {
			d.blocks[b].rows = append(d.blocks[b].rows, r)
		} else {
			d.links = append(d.links, r)
		}
	}
	return len(d.links) > 0
}

// rejoin mends the blocks that short rows leave in pieces, as days off do a
// nurse. A row that has several units in each of a few sets, on average, joins them.
func (d *Decomposition) rejoin(sets []int32, rows []row) {
	const mostPieces, unitsPerPiece = 16, 3
	sizes := make([]int, len(sets))
	for u := range sets {
		sizes[root(sets, int32(u))]++
	}
	var pieces []int32
	for _, r := range rows {
		total := 0
		pieces = pieces[:0]
		for _, p := range r.parts {
			if piece := root(sets, p.unit); len(pieces) <= mostPieces && !slices.Contains(pieces, piece) {
				pieces, total = append(pieces, piece), total+sizes[piece]
			}
		}
		d.work += int64(10 * len(r.parts))
		if n := len(pieces); n > 1 && n <= mostPieces && len(r.parts) >= unitsPerPiece*n && total*fewestBlocks <= len(sets) {
			first := slices.Min(pieces)
			for _, piece := range pieces {
				sets[piece] = first
			}
			sizes[first] = total
		}
	}
}

func root(sets []int32, u int32) int32 {
	for sets[u] != u {
		u, sets[u] = sets[u], sets[sets[u]]
	}
	return u
}

// homes numbers the sets that are large enough to be blocks. It returns each
// unit's block or −1, and the chance that two units are in different ones.
func (d *Decomposition) homes(sets []int32) (homes []int32, evenness float64) {
	sizes := make([]int, len(sets))
	for u := range sets {
		sizes[root(sets, int32(u))]++
	}
	homes, evenness = make([]int32, len(sets)), 1
	var count int32
	for u := range homes {
		switch first := root(sets, int32(u)); {
		case sizes[first] < fewestUnits && (d.units[first].options == nil || sizes[first] < 2) && d.units[u].options == nil:
			homes[u] = -1
		case int(first) < u && homes[first] >= 0:
			homes[u] = homes[first]
		default:
			share := float64(sizes[first]) / float64(len(sets))
			homes[u], count, evenness = count, count+1, evenness-share*share
		}
	}
	if int(count)*fewestUnits > len(sets) {
		return homes, 0
	}
	return homes, evenness
}

// home returns the block that all of a row's units are in, or −1.
func home(r row, homes []int32) int32 {
	if len(r.parts) == 0 || slices.ContainsFunc(r.parts, func(p part) bool { return homes[p.unit] != homes[r.parts[0].unit] }) {
		return -1
	}
	return homes[r.parts[0].unit]
}
