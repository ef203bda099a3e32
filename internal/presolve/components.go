package presolve

import "github.com/fathom-mip/fathom/model"

// Components splits the columns into the classes that no row connects. They are
// numbered in the order of their first columns.
func Components(p *model.Problem) (ofCol []int32, count int) {
	// A union-find forest in which a parent has a smaller number than its child.
	parent := identity(p.NumCols())
	root := func(j int32) int32 {
		for parent[j] != j {
			parent[j] = parent[parent[j]]
			j = parent[j]
		}
		return j
	}
	for i := range p.NumRows() {
		index, _ := p.Rows.Row(i)
		for k := 1; k < len(index); k++ {
			a, b := root(index[0]), root(index[k])
			parent[max(a, b)] = min(a, b)
		}
	}
	for j, up := range parent {
		if int(up) == j {
			parent[j] = int32(count)
			count++
		} else {
			parent[j] = parent[up]
		}
	}
	return parent, count
}
