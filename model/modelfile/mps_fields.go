package modelfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// mostFields is more than any line of an MPS file has.
const mostFields = 8

// fields is a line cut into fields.
type fields struct {
	line  []byte
	count int
	edges [2 * mostFields]int32 // the start and the end of each field
}

func (f *fields) at(k int) []byte { return f.line[f.edges[2*k]:f.edges[2*k+1]] }

// split cuts a line from a source at its blanks, and keeps at most mostFields
// fields. It builds a mask with a bit for each of 64 bytes, eight bytes at a
// time, and reads the edges off it: a loop over bytes would mispredict a branch at each.
func (f *fields) split(line []byte) {
	const (
		highBits = 0x8080808080808080
		toHigh   = 0x5f5f5f5f5f5f5f5f // carries a byte above ' ' into its high bit
		collect  = 0x0002040810204081 // moves the eight high bits into the top byte
	)
	f.line = line
	padded := line[:len(line)+padding]
	n, carry := 0, uint64(0)
	for base := 0; base <= len(line); base += 64 {
		width := min(len(line)-base, 64)
		var filled uint64
		for at := 0; at < width; at += 8 {
			word := binary.LittleEndian.Uint64(padded[base+at:])
			filled |= ((word&^highBits + toHigh) | word) & highBits * collect >> 56 << (at & 63)
		}
		filled &= 1<<uint(width) - 1
		for edges := filled ^ (filled<<1 | carry); edges != 0 && n < len(f.edges); edges &= edges - 1 {
			f.edges[n] = int32(base + bits.TrailingZeros64(edges))
			n++
		}
		carry = filled >> 63
	}
	f.count = n / 2
}

// fixedColumns are the six fields of the fixed format, as ranges of columns counted from 0.
var fixedColumns = [...]struct{ from, to int }{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// splitFixed cuts a line at the columns of the fixed format, leaving out empty
// fields. It reports whether all of the line's text lies within those columns.
// Programs count columns in bytes and people in characters, so it tries both.
func (f *fields) splitFixed(line []byte) bool {
	inBytes := func(column int) int { return column }
	inCharacters := func(column int) (offset int) {
		for range column {
			_, size := utf8.DecodeRune(line[offset:])
			offset += size
		}
		return offset
	}
	return f.splitAt(line, inBytes) || f.splitAt(line, inCharacters)
}

func (f *fields) splitAt(line []byte, offset func(column int) int) bool {
	f.line, f.count = line, 0
	line = bytes.TrimRight(line, " \r")
	if len(line) > offset(fixedColumns[len(fixedColumns)-1].to) || bytes.IndexByte(line, '\t') >= 0 {
		return false
	}
	end := 0
	for _, column := range fixedColumns {
		from, to := min(offset(column.from), len(line)), min(offset(column.to), len(line))
		if len(bytes.TrimLeft(line[end:from], " ")) > 0 {
			return false
		}
		end = to
		from = to - len(bytes.TrimLeft(line[from:to], " "))
		to = from + len(bytes.TrimRight(line[from:to], " "))
		if from < to {
			f.edges[2*f.count], f.edges[2*f.count+1] = int32(from), int32(to)
			f.count++
		}
	}
	return true
}

// dropComment removes a comment that starts with "$" where a further row name
// could stand, and reports whether there was one.
func (f *fields) dropComment() bool {
	for k := 2; k < f.count; k++ {
		if f.at(k)[0] == '$' {
			f.count = k
			return true
		}
	}
	return false
}
