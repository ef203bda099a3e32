package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// ErrTooLarge is wrapped by the error for input that exceeds its [Limits].
var ErrTooLarge = errors.New("input too large")

// Limits bounds the input that a reader accepts, and with it the memory and
// time that reading takes. A zero field has the default given here.
type Limits struct {
	Line      int   // bytes in a line: 64 MiB
	Rows      int   // 10 million; also the number of ordered sets
	Cols      int   // 10 million
	Nonzeros  int   // 50 million, members of ordered sets included
	NameBytes int   // bytes in all row names, and in all column names: 256 MiB
	Bytes     int64 // bytes of text, after unpacking: 16 GiB
}

func (l Limits) withDefaults() Limits {
	const indexable = math.MaxInt32 - 64 // indices are 32 bits wide
	return Limits{
		Line:      min(cmp.Or(l.Line, 64<<20), indexable),
		Rows:      min(cmp.Or(l.Rows, 10e6), indexable),
		Cols:      min(cmp.Or(l.Cols, 10e6), indexable),
		Nonzeros:  min(cmp.Or(l.Nonzeros, 50e6), indexable),
		NameBytes: min(cmp.Or(l.NameBytes, 256<<20), indexable),
		Bytes:     cmp.Or(l.Bytes, 16<<30),
	}
}

func tooLarge[T int | int64](most T, what string) error {
	return fmt.Errorf("%w: more than %d %s", ErrTooLarge, most, what)
}

// Endless text that repeats itself, such as comments out of a gzip bomb, meets
// no limit on the model's size. So the lines that have been read may take only
// bytesPerItem for each row, column and nonzero, and from idleBytes to
// mostIdleBytes more, by the limit on a line. Real files take under 100 bytes an item.
const (
	idleBytes, mostIdleBytes = 1 << 20, 16 << 20
	bytesPerItem             = 2048
)

// checkVolume refuses a text of the given length, with so many bytes yet to be parsed, that has described so many items.
func (l Limits) checkVolume(length int64, pending, items int) error {
	if allowed := min(int64(l.Line)+idleBytes, mostIdleBytes) + bytesPerItem*int64(items); length-int64(pending) > allowed {
		return tooLarge(allowed, "bytes of text, nearly all of which add nothing to the model")
	}
	return nil
}
