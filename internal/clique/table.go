package clique

// Table is a list of cliques: sets of literals of which at most one holds. It
// does not change once built, so goroutines may share it.
type Table struct {
	start    []int32 // clique k is literals[start[k]:start[k+1]]
	literals []Literal
	row      []int32

	first   []int32 // literal l is in cliques member[first[l]:first[l+1]]
	member  []int32
	degree  []int32
	numCols int

	// Work is the effort that Build spent.
	Work int64
}

// Len returns the number of cliques.
func (t *Table) Len() int { return len(t.row) }

// Clique returns the literals of clique k, which name distinct columns.
func (t *Table) Clique(k int32) []Literal {
	from, to := t.start[k], t.start[k+1]
	return t.literals[from:to:to]
}

// Row returns the row that clique k was found in, or -1 if it is an implication.
func (t *Table) Row(k int32) int32 { return t.row[k] }

// Of returns the cliques that contain l, in increasing order.
func (t *Table) Of(l Literal) []int32 {
	if t.first == nil {
		return nil
	}
	from, to := t.first[l], t.first[l+1]
	return t.member[from:to:to]
}

// Degree returns an upper bound on the number of literals that share a clique with l.
func (t *Table) Degree(l Literal) int {
	if t.degree == nil {
		return 0
	}
	return int(t.degree[l])
}

// Conflict reports whether the different literals a and b cannot both hold.
func (t *Table) Conflict(a, b Literal) bool {
	if a.Col() == b.Col() {
		return a != b
	}
	x, y := t.Of(a), t.Of(b)
	for i, j := 0, 0; i < len(x) && j < len(y); {
		switch {
		case x[i] < y[j]:
			i++
		case x[i] > y[j]:
			j++
		default:
			return true
		}
	}
	return false
}

// closeClique ends the clique whose literals were just appended.
func (t *Table) closeClique(row int32) {
	t.start = append(t.start, int32(len(t.literals)))
	t.row = append(t.row, row)
}

// index lists the cliques of each literal.
func (t *Table) index() {
	if t.Len() == 0 {
		return
	}
	count := 2 * t.numCols
	first := make([]int32, count+2)
	for _, l := range t.literals {
		first[l+2]++
	}
	for l := 2; l < len(first); l++ {
		first[l] += first[l-1]
	}
	t.member = make([]int32, len(t.literals))
	t.degree = make([]int32, count)
	for k := range int32(t.Len()) {
		members := t.Clique(k)
		for _, l := range members {
			t.member[first[l+1]] = k
			first[l+1]++
			t.degree[l] += int32(len(members) - 1)
		}
	}
	t.first = first[:count+1]
	t.Work += 2*int64(len(t.literals)) + int64(count)
}
