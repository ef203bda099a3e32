package simplex

// rowPadding is the room that loops without branches may write beyond the pivot row.
const rowPadding = 1

// pricedMatrix holds by rows the scaled columns that can enter the basis.
// A column is added as soon as it can. Those that become basic or fixed are
// swept out together, once they have cost as much work as a sweep does, so a
// search that fixes and frees columns in turn does not pay for it each time.
type pricedMatrix struct {
	spans   []rowSpan
	index   []int32
	value   []float64
	has     []bool // by column
	entries int

	built    bool  // spans fit the current rows
	complete bool  // every column that can enter is there
	sweeps   int   // changes whenever columns are taken out
	used     int64 // entries priced since waste was last reckoned
	waste    int64
}

type rowSpan struct{ from, to int32 }

// ensurePriced adds column j if it is missing.
func (s *Solver) ensurePriced(j int32) {
	p := &s.priced
	if !p.built || p.has[j] {
		return
	}
	p.has[j] = true
	index, value := s.cols.Row(int(j))
	for k, i := range index {
		row := &p.spans[i]
		p.index[row.to], p.value[row.to] = j, value[k]
		row.to++
	}
	p.entries += len(index)
	s.work += int64(2 * len(index))
}

func (s *Solver) canEnter(j int) bool { return s.pos[j] < 0 && s.lower[j] < s.upper[j] }

// buildPriced sets up the matrix if that has not been done. It returns false if stopped.
func (s *Solver) buildPriced() bool {
	p := &s.priced
	if p.built {
		return true
	}
	p.spans, p.has, p.entries = make([]rowSpan, 0, s.m), make([]bool, s.n), 0
	p.index, p.value = make([]int32, len(s.rows.Index)), make([]float64, len(s.rows.Index))
	for j := range p.has {
		p.has[j] = s.canEnter(j)
	}
	p.built = s.eachLine(&s.rows, s.addPricedRow)
	p.complete = p.built
	p.sweeps++
	return p.built
}

// addPricedRow appends row i, given unscaled.
func (s *Solver) addPricedRow(i int, index []int32, value []float64) {
	p, row, factor := &s.priced, rowSpan{s.rows.Start[i], s.rows.Start[i]}, 1/s.scale[s.n+i]
	for k, j := range index {
		if p.has[j] {
			p.index[row.to], p.value[row.to] = j, value[k]*s.scale[j]*factor
			row.to++
		}
	}
	p.spans = append(p.spans, row)
	p.entries += int(row.to - row.from)
}

// completePriced adds every missing column that can enter.
func (s *Solver) completePriced() {
	p := &s.priced
	for j, has := range p.has {
		if !has && s.canEnter(j) {
			s.ensurePriced(int32(j))
		}
	}
	p.complete = true
	s.work += int64(s.n / 2)
}

// considerSweep estimates the work wasted on columns that cannot enter, and
// takes them out if it has reached the cost of doing so.
func (s *Solver) considerSweep() {
	p, idle, start := &s.priced, int64(0), s.cols.Start
	for j, has := range p.has {
		if has && s.move[j] == 0 {
			idle += int64(start[j+1] - start[j])
		}
	}
	s.work += int64(s.n)
	p.waste += p.used * idle / int64(p.entries+1)
	if p.used = 0; p.waste < int64(p.entries+s.n+s.m)+2*idle {
		return
	}
	for j := range p.has {
		p.has[j] = p.has[j] && s.canEnter(j)
	}
	s.work += int64(p.entries + s.n + s.m)
	p.entries, p.waste = 0, 0
	p.sweeps++
	has := p.has
	for i, row := range p.spans {
		index, value, kept := p.index[row.from:row.to], p.value[row.from:row.to], 0
		for k, j := range index {
			index[kept], value[kept] = j, value[k]
			if has[j] {
				kept++
			}
		}
		p.spans[i].to = row.from + int32(kept)
		p.entries += kept
	}
}

// computePivotRow sets row to rho·[A I], for the variables that can enter and maybe
// others. If allowed, the part of the columns may be left in byColumn.
func (s *Solver) computePivotRow(allowDense bool) {
	p := &s.priced
	if !p.complete {
		s.completePriced()
	}
	if p.used > int64(2*p.entries+16*s.n) {
		s.considerSweep()
	}
	work := 0
	for _, i := range s.rho.Index {
		work += int(p.spans[i].to - p.spans[i].from)
	}
	s.row.Resize(s.n + s.m + rowPadding)
	index, value := s.row.Index, s.row.Value
	var count int
	if 6*work > s.n {
		addRows(p, s.rho.Index, s.rho.Value, s.byColumn)
		if s.rowIsDense = allowDense; !allowDense {
			count = gatherAll(s.byColumn, index, value, tinyEntry)
		}
		s.work += int64(s.n / 2)
	} else {
		count = addRowsListing(p, s.rho.Index, s.rho.Value, s.byColumn, index)
		count = gatherListed(s.byColumn, index[:count], value, tinyEntry)
	}
	copy(value[count:], s.rho.Value)
	logicals := index[count : count+len(s.rho.Index)]
	for k, i := range s.rho.Index {
		logicals[k] = i + int32(s.n)
	}
	s.row.Resize(count + len(logicals))
	p.used += int64(work)
	s.work += int64(work + count + 3*len(logicals))
}
