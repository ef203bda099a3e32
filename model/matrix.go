package model

// Matrix is a sparse matrix in compressed row form: the entries of row i are
// at positions Start[i] to Start[i+1] of Index and Value. A row names a column
// at most once, in any order. The zero value has no rows.
type Matrix struct {
	Start, Index []int32
	Value        []float64
}

// Len returns the number of rows.
func (m *Matrix) Len() int { return max(len(m.Start)-1, 0) }

// Row returns the entries of row i, which share the matrix's storage.
func (m *Matrix) Row(i int) (index []int32, value []float64) {
	from, to := m.Start[i], m.Start[i+1]
	return m.Index[from:to:to], m.Value[from:to:to]
}

// Append adds a copy of the given entries as the last row.
func (m *Matrix) Append(index []int32, value []float64) {
	if len(m.Start) == 0 {
		m.Start = append(m.Start, 0)
	}
	m.Index = append(m.Index, index...)
	m.Value = append(m.Value, value...)
	m.Start = append(m.Start, int32(len(m.Index)))
}

// Transpose returns the transpose of a matrix with the given number of
// columns. Each of its rows is sorted by index.
func (m *Matrix) Transpose(cols int) Matrix {
	start := make([]int32, cols+2)
	for _, j := range m.Index {
		start[j+2]++
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	t := Matrix{Start: start[:cols+1], Index: make([]int32, len(m.Index)), Value: make([]float64, len(m.Index))}
	for i := range m.Len() {
		index, value := m.Row(i)
		for k, j := range index {
			at := start[j+1]
			start[j+1]++
			t.Index[at], t.Value[at] = int32(i), value[k]
		}
	}
	return t
}
