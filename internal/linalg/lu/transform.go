package lu

import "math"

// etaGroup divides the length of each row transformation, which is padded with
// zeros. Sums run in that many parts, which processors can add side by side.
const etaGroup = 4

// transformGo applies the row transformations of the updates to x. It marks
// the new nonzeros, lists them in slots from count on, and returns the new count.
func transformGo(f *factors, x []float64, marks []uint64, slots []int32, count int) (total int) {
	for t := range f.updates {
		count = f.apply(t, x, marks, slots, count)
	}
	return count
}

// apply is transformGo for update t alone.
func (f *factors) apply(t int, x []float64, marks []uint64, slots []int32, count int) (total int) {
	u := &f.updates[t]
	sum := [etaGroup]float64{x[u.retired]}
	x[u.retired] = 0
	value := f.etas.Value[u.from:u.to]
	for k, i := range f.etas.Index[u.from:u.to] {
		sum[k%etaGroup] += float64(value[k] * x[i])
	}
	if v := flush((sum[0] + sum[1]) + (sum[2] + sum[3])); v != 0 {
		slot := int32(f.m + t)
		x[slot], slots[count] = v, slot
		count++
		mark(marks, slot)
	}
	return count
}

// transformPairsGo is transformGo for two vectors. It lists the nonzeros of the first.
func transformPairsGo(f *factors, x []Pair, marks []uint64, slots []int32, count int) (total int) {
	for t := range f.updates {
		count = f.applyToPairs(t, x, marks, slots, count)
	}
	return count
}

func (f *factors) applyToPairs(t int, x []Pair, marks []uint64, slots []int32, count int) (total int) {
	u := &f.updates[t]
	sum := [etaGroup]Pair{x[u.retired]}
	x[u.retired] = Pair{}
	value := f.etas.Value[u.from:u.to]
	for k, i := range f.etas.Index[u.from:u.to] {
		sum[k%etaGroup][0] += float64(value[k] * x[i][0])
		sum[k%etaGroup][1] += float64(value[k] * x[i][1])
	}
	slot := int32(f.m + t)
	for side := range x[slot] {
		x[slot][side] = flush((sum[0][side] + sum[1][side]) + (sum[2][side] + sum[3][side]))
	}
	if x[slot] != (Pair{}) {
		mark(marks, slot)
	}
	if x[slot][0] != 0 {
		slots[count] = slot
		count++
	}
	return count
}

// transformBackGo applies the transposed row transformations to x. If sparse,
// it marks what it fills in.
func transformBackGo(f *factors, x []float64, marks []uint64, sparse bool) {
	for t := len(f.updates) - 1; t >= 0; t-- {
		f.applyBack(t, x, marks, sparse)
	}
}

// applyBack is transformBackGo for update t alone.
func (f *factors) applyBack(t int, x []float64, marks []uint64, sparse bool) {
	v := x[f.m+t]
	if x[f.m+t] = 0; !(math.Abs(v) > tiny) {
		return
	}
	u := &f.updates[t]
	value := f.etas.Value[u.from:u.to]
	for k, i := range f.etas.Index[u.from:u.to] {
		if x[i] += float64(v * value[k]); sparse {
			mark(marks, i)
		}
	}
	x[u.retired] = v
	mark(marks, u.retired)
}

// gatherFirstGo copies to index and value the nonzeros of the first vector of
// x among slots, and returns their number.
func gatherFirstGo(x []Pair, slots, index []int32, value []float64) (count int) {
	for _, slot := range slots {
		v := x[slot][0]
		index[count], value[count] = slot, v
		if math.Float64bits(v) != 0 {
			count++
		}
	}
	return count
}
