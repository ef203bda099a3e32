package modelfile

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// nameList stores names end to end, so that a million of them are two allocations.
type nameList struct {
	text []byte
	ends []int32
}

func (l *nameList) len() int { return len(l.ends) }

func (l *nameList) at(id int) []byte {
	if id == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[id-1]:l.ends[id]]
}

func (l *nameList) append(name []byte) {
	l.text = append(roomFor(l.text, len(name)), name...)
	l.ends = push(l.ends, int32(len(l.text)))
}

// roomFor makes room for n more elements by doubling, which copies far less than append does.
func roomFor[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return slices.Grow(s, max(n, len(s), 32))
}

func push[T any](s []T, v T) []T { return append(roomFor(s, 1), v) }

// labels names the rows and columns of a problem that was read.
type labels struct{ rows, cols nameList }

func (l *labels) Row(i int) model.Label { return model.Label{Name: string(l.rows.at(i))} }
func (l *labels) Col(j int) model.Label { return model.Label{Name: string(l.cols.at(j))} }

// nameTable numbers names in the order in which they are added. It is a hash
// table with linear probing. A name of up to eight bytes, as most are, is its own
// key, so that finding it takes one multiplication and one look at memory.
type nameTable struct {
	nameList
	slots  []nameSlot
	shift  int
	seed   maphash.Seed
	spread uint64 // random and odd, so that no file can be built to collide

	what          string // "rows" or "columns"
	most, maxText int
}

type nameSlot struct {
	key    uint64
	length int32 // 0 if the slot is empty
	id     int32
}

func newNameTable(what string, most, maxText int) nameTable {
	const firstBits = 7
	seed := maphash.MakeSeed()
	return nameTable{
		slots: make([]nameSlot, 1<<firstBits), shift: 64 - firstBits,
		seed: seed, spread: maphash.String(seed, what) | 1,
		what: what, most: most, maxText: maxText,
	}
}

func (t *nameTable) key(name []byte) uint64 {
	switch {
	case len(name) > 8:
		return maphash.Bytes(t.seed, name)
	case cap(name) >= 8:
		return binary.LittleEndian.Uint64(name[:8]) & (1<<(8*uint(len(name))) - 1)
	}
	var word [8]byte
	copy(word[:], name)
	return binary.LittleEndian.Uint64(word[:])
}

func (t *nameTable) home(key uint64) int {
	const golden = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(key, t.spread)
	return int((high ^ low) * golden >> (t.shift & 63))
}

// slot returns the slot that holds the name, or the empty one where it belongs.
func (t *nameTable) slot(name []byte) (*nameSlot, uint64) {
	key := t.key(name)
	for at := t.home(key); ; at = (at + 1) & (len(t.slots) - 1) {
		s := &t.slots[at]
		if s.key == key && int(s.length) == len(name) && (len(name) <= 8 || bytes.Equal(t.at(int(s.id)), name)) || s.length == 0 {
			return s, key
		}
	}
}

// find returns the number of a name.
func (t *nameTable) find(name []byte) (id int32, ok bool) {
	s, _ := t.slot(name)
	return s.id, s.length != 0
}

// intern returns the number of a name that is not empty, and adds it if it is fresh.
func (t *nameTable) intern(name []byte) (id int32, fresh bool, err error) {
	s, key := t.slot(name)
	switch {
	case s.length != 0:
		return s.id, false, nil
	case t.len() >= t.most:
		return 0, false, tooLarge(t.most, t.what)
	case len(name) > t.maxText-len(t.text):
		return 0, false, tooLarge(t.maxText, "bytes in the names of "+t.what)
	}
	id = int32(t.len())
	*s = nameSlot{key, int32(len(name)), id}
	t.append(name)
	if t.len() > len(t.slots)/8*5 {
		t.grow()
	}
	return id, true, nil
}

func (t *nameTable) grow() {
	old := t.slots
	t.slots = make([]nameSlot, 2*len(old))
	t.shift--
	for _, s := range old {
		if s.length != 0 {
			at := t.home(s.key)
			for t.slots[at].length != 0 {
				at = (at + 1) & (len(t.slots) - 1)
			}
			t.slots[at] = s
		}
	}
}
