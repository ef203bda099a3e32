package activity

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// Down and Up index a column's locks.
const Down, Up = 0, 1

// Locks counts, for each column, the row sides that lowering and raising it can break.
func Locks(p *model.Problem) [][2]int32 {
	locks := make([][2]int32, p.NumCols())
	for i := range p.NumRows() {
		hasLower, hasUpper := !math.IsInf(p.RowLower[i], -1), !math.IsInf(p.RowUpper[i], 1)
		index, value := p.Rows.Row(i)
		for k, j := range index {
			raises, lowers := Down, Up // the row's activity
			if value[k] > 0 {
				raises, lowers = Up, Down
			}
			if hasUpper {
				locks[j][raises]++
			}
			if hasLower {
				locks[j][lowers]++
			}
		}
	}
	return locks
}
