package modelfile

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/model"
)

// alphabet says which names a format can hold, in Fathom and in other solvers.
type alphabet struct {
	allows   func(c byte) bool
	mayStart func(name []byte) bool // false if the first byte must be escaped all the same
	longest  int
	round    bool // square brackets are written as round ones
}

var (
	mpsAlphabet = alphabet{
		allows: func(c byte) bool { return c > ' ' && c != 0x7f },
		mayStart: func(name []byte) bool {
			return !strings.ContainsRune(`$*'"+-`, rune(name[0])) && mpsKeyword(name) == mpsNone && !is(name, "marker")
		},
		longest: 150,
	}
	lpAlphabet = alphabet{
		allows: func(c byte) bool {
			return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' || strings.IndexByte("_!#$%&(),.;?@'{}~", c) >= 0
		},
		mayStart: mayStartLPName,
		longest:  100,
		round:    true,
	}
	solutionAlphabet = alphabet{
		allows:   func(c byte) bool { return c >= ' ' },
		mayStart: func(name []byte) bool { return name[0] != ' ' },
		longest:  math.MaxInt,
	}
)

func mayStartLPName(name []byte) bool {
	if _, phrase := lpPhrase(name); phrase != lpNone || lpKeyword(name) != lpNone || is(name, "free") || setOrder(name) > 0 {
		return false
	}
	// Readers that ask strtod first take "inflow" for a number.
	if start := name[:min(len(name), 3)]; is(start, "inf") || is(start, "nan") {
		return false
	}
	return !isDigit(name[0]) && name[0] != '.' && name[0] != ',' && name[0] != ';'
}

// escape appends the name with each byte that the format cannot hold as %XX.
func (a *alphabet) escape(dst, name []byte) []byte {
	const hex = "0123456789ABCDEF"
	if len(name) == 0 {
		return append(dst, '_')
	}
	for k, c := range name {
		switch {
		case a.round && c == '[':
			dst = append(dst, '(')
		case a.round && c == ']':
			dst = append(dst, ')')
		case !a.allows(c), k == 0 && !a.mayStart(name), k == len(name)-1 && c == ' ':
			dst = append(dst, '%', hex[c>>4], hex[c&15])
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// suffixRoom is what a name that is cut leaves for telling it from others.
const suffixRoom = len("~2147483647")

// fit appends the name, escaped and cut to length.
func (a *alphabet) fit(dst, name []byte) []byte {
	if dst = a.escape(dst, name); len(dst) > a.longest {
		return bytes.ToValidUTF8(dst[:a.longest-suffixRoom], []byte("_"))
	}
	return dst
}

// namer hands out distinct names that a format can hold.
type namer struct {
	*alphabet
	nameTable
	repeats map[int32]int // how often a name has been wanted again
	scratch []byte
}

func newNamer(a *alphabet) *namer {
	return &namer{alphabet: a, nameTable: newNameTable("names", math.MaxInt32, math.MaxInt32), repeats: map[int32]int{}}
}

// add returns the name to write for a wanted one: escaped, cut to length, and
// with ~2, ~3 and so on if that is taken.
func (n *namer) add(wanted []byte) ([]byte, error) {
	name := n.fit(n.scratch[:0], wanted)
	first, fresh, err := n.intern(name)
	for stem := min(len(name), n.longest-suffixRoom); !fresh && err == nil; {
		n.repeats[first]++
		name = strconv.AppendInt(append(name[:stem], '~'), int64(n.repeats[first]+1), 10)
		_, fresh, err = n.intern(name)
	}
	if n.scratch = name; err != nil {
		return nil, err
	}
	return n.at(n.len() - 1), nil
}

// nameColumns numbers the names of a problem's columns as the columns are numbered.
func nameColumns(p *model.Problem, a *alphabet) (*namer, error) {
	if l, ok := p.Labels.(*labels); ok && l.cols.len() == p.NumCols() {
		return nameAll(a, p.NumCols(), l.cols.at)
	}
	return nameAll(a, p.NumCols(), func(j int) []byte { return []byte(p.ColLabel(j).String()) })
}

// nameRows is like nameColumns for the rows.
func nameRows(p *model.Problem, a *alphabet) (*namer, error) {
	return nameAll(a, p.NumRows(), func(i int) []byte { return []byte(p.RowLabel(i).String()) })
}

func nameAll(a *alphabet, count int, name func(int) []byte) (*namer, error) {
	n := newNamer(a)
	for k := range count {
		if _, err := n.add(name(k)); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// fileNames are all the names in a file.
type fileNames struct {
	rows, cols *namer
	objective  []byte
	sets       [][]byte
}

func nameProblem(p *model.Problem, a *alphabet) (names fileNames, err error) {
	if names.cols, err = nameColumns(p, a); err != nil {
		return names, err
	}
	if names.rows, err = nameRows(p, a); err != nil {
		return names, err
	}
	if names.objective, err = names.rows.add([]byte("obj")); err != nil {
		return names, err
	}
	names.sets = make([][]byte, len(p.Sets))
	for k, set := range p.Sets {
		if set.Name == "" {
			set.Name = "set" + strconv.Itoa(k+1)
		}
		if names.sets[k], err = names.rows.add([]byte(set.Name)); err != nil {
			return names, err
		}
	}
	return names, nil
}
