package modelfile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/model"
)

// colFlags records what a file has said about a column.
type colFlags uint8

const (
	whole    colFlags = 1 << iota // takes whole numbers
	semi                          // may be zero outside its bounds
	zeroOne                       // is confined to [0, 1]
	hasLower                      // has been given a lower bound
	hasUpper                      // has been given an upper bound
)

// mention is a row or column with the line that says something about it.
type mention struct {
	id   int32
	line int
}

// draft is the part of a problem under construction that both formats share.
type draft struct {
	src   *source
	p     *model.Problem
	cols  nameTable
	flags []colFlags

	quadratic      []psd.Product // the terms of the objective
	nonzeros       int
	negativeUppers map[int32]int // the line that gave a column a negative upper bound
	indicatorLines []int         // parallel to p.Indicators
	members        []setMember   // of the last of p.Sets
	openedAt       int           // the line where that set starts
}

type setMember struct {
	col    int32
	weight float64
}

func newDraft(src *source) draft {
	return draft{src: src, p: &model.Problem{}, cols: newNameTable("columns", src.limits.Cols, src.limits.NameBytes)}
}

func (d *draft) countNonzero() error {
	d.src.items++
	if d.nonzeros++; d.nonzeros > d.src.limits.Nonzeros {
		return tooLarge(d.src.limits.Nonzeros, "nonzeros")
	}
	return nil
}

// setBounds gives column j those of the two bounds that sides names.
func (d *draft) setBounds(j int32, sides colFlags, lower, upper float64) error {
	p := d.p
	if d.flags[j]&sides != 0 {
		d.src.warnAbout(d.src.line, "a bound of column %s is given twice; the last one holds", d.cols.at(int(j)))
	}
	d.flags[j] |= sides
	if sides&hasLower != 0 {
		p.ColLower[j] = asBound(lower)
	}
	if sides&hasUpper != 0 {
		p.ColUpper[j] = asBound(upper)
	}
	if unreachable(p.ColLower[j], p.ColUpper[j]) {
		return unreachableError("column", d.cols.at(int(j)))
	}
	if p.ColUpper[j] < 0 && d.flags[j]&hasLower == 0 {
		if d.negativeUppers == nil {
			d.negativeUppers = map[int32]int{}
		}
		d.negativeUppers[j] = d.src.line
	}
	return nil
}

// loneNegativeUppers lists, in order, the columns with a negative upper bound and no lower bound.
func (d *draft) loneNegativeUppers() []mention {
	var found []mention
	for j, line := range d.negativeUppers {
		if d.flags[j]&hasLower == 0 && d.p.ColUpper[j] < 0 {
			found = append(found, mention{j, line})
		}
	}
	slices.SortFunc(found, func(a, b mention) int { return cmp.Compare(a.id, b.id) })
	return found
}

func (d *draft) addIndicator(row, col int32, value float64) error {
	if value != 0 && value != 1 {
		return fmt.Errorf("an indicator's condition must be 0 or 1, not %v", value)
	}
	d.p.Indicators = append(d.p.Indicators, model.Indicator{Row: row, Col: col, When: value == 1})
	d.indicatorLines = append(d.indicatorLines, d.src.line)
	return nil
}

// openSet starts a special ordered set.
func (d *draft) openSet(name string, order int) error {
	d.closeSet()
	if len(d.p.Sets) >= d.src.limits.Rows {
		return tooLarge(d.src.limits.Rows, "ordered sets")
	}
	const longestSetName = 255 // The name is only shown, and no other limit covers it.
	if len(name) > longestSetName {
		return tooLarge(longestSetName, "bytes in the name of an ordered set")
	}
	d.p.Sets = append(d.p.Sets, model.OrderedSet{Name: name, Order: order})
	d.openedAt = d.src.line
	return nil
}

func (d *draft) addMember(col int32, weight float64) error {
	if len(d.members) >= d.cols.len() {
		return fmt.Errorf("ordered set %s names a column twice", quote(d.p.Sets[len(d.p.Sets)-1].Name))
	}
	d.members = append(d.members, setMember{col, weight})
	return d.countNonzero()
}

// closeSet puts the members of the open set in the order of their weights.
func (d *draft) closeSet() {
	if len(d.members) == 0 {
		return
	}
	set := &d.p.Sets[len(d.p.Sets)-1]
	slices.SortStableFunc(d.members, func(a, b setMember) int { return cmp.Compare(a.weight, b.weight) })
	tied := false
	for k, m := range d.members {
		set.Cols = append(set.Cols, m.col)
		tied = tied || k > 0 && m.weight == d.members[k-1].weight
	}
	if tied && set.Order == 2 {
		d.src.warnAbout(d.openedAt, "ordered set %s has equal weights; those columns keep the file's order", []byte(set.Name))
	}
	if sorted := slices.Sorted(slices.Values(set.Cols)); len(slices.Compact(sorted)) < len(set.Cols) {
		d.src.fail(d.openedAt, fmt.Errorf("ordered set %s names a column twice", quote(set.Name)))
	}
	d.members = d.members[:0]
}

// finish gives the columns their kinds, and checks what needs them.
func (d *draft) finish(rows nameList) (*model.Problem, error) {
	p := d.p
	d.closeSet()
	p.Sets = slices.DeleteFunc(p.Sets, func(set model.OrderedSet) bool { return len(set.Cols) == 0 })
	p.Kinds = make([]model.Kind, len(d.flags))
	for j, flags := range d.flags {
		switch flags & (whole | semi) {
		case whole:
			p.Kinds[j] = model.Integer
		case semi:
			p.Kinds[j] = model.SemiContinuous
		case whole | semi:
			p.Kinds[j] = model.SemiInteger
		}
		if flags&zeroOne != 0 {
			p.ColLower[j], p.ColUpper[j] = max(p.ColLower[j], 0), min(p.ColUpper[j], 1)
		}
	}
	for k, indicator := range p.Indicators {
		if j := indicator.Col; p.Kinds[j] != model.Integer || p.ColLower[j] < 0 || p.ColUpper[j] > 1 {
			return nil, d.src.errorAt(d.indicatorLines[k], "column %s switches an indicator row, but is not binary", quote(d.cols.at(int(j))))
		}
	}
	p.Quadratic = model.Matrix(psd.Hessian(d.quadratic))
	p.Labels = &labels{rows: rows, cols: d.cols.nameList}
	return p, nil
}
