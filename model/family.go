package model

import (
	"cmp"
	"iter"
	"path"
	"runtime"
	"slices"
	"sort"
	"strconv"

	"github.com/fathom-mip/fathom/internal/origin"
)

// Tag stands for a Label that is formatted only when someone asks for it. The
// zero Tag has no name.
type Tag struct {
	family int32 // counted from 1; complemented for an auxiliary row or column
	key    int32
}

func (t Tag) auxiliary() Tag {
	if t.family >= 0 {
		t.family = ^t.family
	}
	return t
}

// Family makes the Tags of requirements that share a name and a line of
// source, and differ in a key of type K.
type Family[K any] struct {
	book         *labelBook
	id           int32
	name, source string
	parts        func(K) []any
	keys         list[K]
}

// NewFamily returns a family of Tags for b. The function parts splits a key
// for Label.Key; if it is nil, a key is one part and struct{} is none.
func NewFamily[K any](b *Builder, name, source string, parts func(K) []any) *Family[K] {
	f := &Family[K]{book: b.book, name: name, source: source, parts: parts}
	f.id = b.book.register(f)
	return f
}

// At returns the Tag with the given key.
func (f *Family[K]) At(key K) Tag {
	if f.book.sealed {
		return Tag{f.id, -1}
	}
	f.keys.push(key)
	return Tag{f.id, int32(f.keys.n - 1)}
}

// Rows yields the family's rows in the finished problem, each with its key.
// Auxiliary rows are left out.
func (f *Family[K]) Rows() iter.Seq2[int, K] {
	return func(yield func(int, K) bool) {
		for i := range f.book.rows.n {
			if tag := f.book.rows.at(i); tag.family == f.id && !yield(i, *f.keys.at(int(tag.key))) {
				return
			}
		}
	}
}

func (f *Family[K]) label(k int32) Label {
	l := Label{Name: f.name, Source: f.source}
	if k < 0 {
		return l
	}
	key := *f.keys.at(int(k))
	if f.parts != nil {
		l.Key = f.parts(key)
	} else if _, none := any(key).(struct{}); !none {
		l.Key = []any{key}
	}
	return l
}

// Site returns a Tag without a key, to be made once and used often.
func (b *Builder) Site(name, source string) Tag {
	return Tag{NewFamily[struct{}](b, name, source, nil).id, -1}
}

// Label returns a Tag whose source is the caller's line. It keeps the slice
// key. A Family is several times cheaper, and gives its keys back typed.
func (b *Builder) Label(name string, key ...any) Tag { return b.caller(name, key) }

// caller labels the line that called the function that calls it.
func (b *Builder) caller(name string, key []any) Tag {
	if b.book.sealed {
		return Tag{}
	}
	if b.calls == nil {
		b.calls = &callFamily{}
		b.calls.id = b.book.register(b.calls)
	}
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	b.calls.calls.push(call{name, key, pc[0]})
	return Tag{b.calls.id, int32(b.calls.calls.n - 1)}
}

// NameColumns lets name describe the user's columns in place of their Tags,
// wherever it returns true. It must be safe for concurrent use.
func (b *Builder) NameColumns(name func(j int) (Label, bool)) { b.book.nameColumn = name }

type call struct {
	name string
	key  []any
	pc   uintptr
}

// callFamily holds the Tags made by Builder.Label.
type callFamily struct {
	id    int32
	calls list[call]
}

func (f *callFamily) label(k int32) Label {
	c := f.calls.at(int(k))
	frame, _ := runtime.CallersFrames([]uintptr{c.pc}).Next()
	return Label{Name: c.name, Key: slices.Clone(c.key), Source: path.Base(frame.File) + ":" + strconv.Itoa(frame.Line)}
}

type labeller interface{ label(key int32) Label }

// columnRun is a stretch of columns that are alike.
type columnRun struct {
	first        int32
	kind         Kind
	numbered     bool // each label ends with the column's place in the run
	op           op   // of an auxiliary column: the kind of its definition,
	of           ref  // and that definition
	tag          Tag
	lower, upper float64
}

// labelBook is the Labels of a built problem. It keeps none of the Builder's sums.
type labelBook struct {
	families   []labeller
	rows       list[Tag]
	runs       list[columnRun] // the user's columns, then the auxiliary ones
	cols       int
	nameColumn func(j int) (Label, bool)
	sealed     bool // the problem is finished, and may be read concurrently
	marks      list[mark]
	rebuilds   origin.Rebuilds

	// What Problem.Unstrengthened undoes.
	switches  []bigM
	loose     []looseColumn
	redundant []int32

	orderings []origin.Ordering
	applied   map[applied]int // how often each reformulation was used
}

func (k *labelBook) register(f labeller) int32 {
	if k.sealed {
		return 0
	}
	k.families = append(k.families, f)
	return int32(len(k.families))
}

func (k *labelBook) label(t Tag) Label {
	var l Label
	family := max(t.family, ^t.family)
	if family > 0 && int(family) <= len(k.families) {
		l = k.families[family-1].label(t.key)
	}
	l.Auxiliary = t.family < 0
	return l
}

func (k *labelBook) run(j int) *columnRun {
	return k.runs.at(sort.Search(k.runs.n, func(r int) bool { return int(k.runs.at(r).first) > j }) - 1)
}

func (k *labelBook) Row(i int) Label {
	var l Label
	if i < k.rows.n {
		l = k.label(*k.rows.at(i))
	}
	if l.Auxiliary {
		l.Source = cmp.Or(k.sourceOfRow(i), l.Source)
	}
	if l.Name == "" {
		l.Name = "r" + strconv.Itoa(i)
	}
	return l
}

func (k *labelBook) Col(j int) Label {
	if j >= k.cols {
		return Label{Name: "x" + strconv.Itoa(j)}
	}
	run := k.run(j)
	l := k.label(run.tag)
	if l.Auxiliary {
		l.Name, l.Key, l.Source = "aux", []any{j}, cmp.Or(k.sourceOf(run.of), l.Source)
		return l
	}
	if k.nameColumn != nil {
		if named, ok := k.nameColumn(j); ok {
			if named.Source == "" {
				named.Source = l.Source
			}
			return named
		}
	}
	if l.Name == "" {
		l.Name = "x" + strconv.Itoa(j)
	} else if run.numbered {
		l.Key = append(slices.Clip(l.Key), j-int(run.first))
	}
	return l
}
