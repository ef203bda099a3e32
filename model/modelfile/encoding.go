package modelfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// headSize is how much of a stream is looked at to tell how it is encoded.
const headSize = 1024

// plainText undoes gzip, bzip2, a byte-order mark, UTF-16 and bare carriage returns.
func plainText(r io.Reader, s *source) (io.Reader, error) {
	in := bufio.NewReaderSize(r, headSize)
	head, err := peek(in)
	if err != nil {
		return nil, err
	}
	has := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	if packer := packerOf(head); packer != "" {
		packed := bufio.NewReaderSize(&packedReader{r: in, s: s}, steadyBuffer)
		var unpacked io.Reader
		if packer == "gzip" {
			unpacked, err = gzip.NewReader(packed)
		} else {
			unpacked = bzip2.NewReader(packed)
		}
		if err == nil {
			in = bufio.NewReaderSize(unpacked, headSize)
			head, err = peek(in)
		}
		if err != nil {
			return nil, fmt.Errorf("the %s data are damaged or cut short: %w", packer, err)
		}
	}
	const tarMagic = 257
	switch {
	case packerOf(head) != "":
		return nil, errors.New("the file is packed twice; unpack it first")
	case has("PK\x03\x04"), has("\xfd7zXZ"), has("\x28\xb5\x2f\xfd"), has("7z\xbc\xaf"), has("\x04\x22\x4d\x18"), has("\x1f\x9d"):
		return nil, errors.New("the file is packed, but not with gzip or bzip2; unpack it first")
	case len(head) > tarMagic && bytes.HasPrefix(head[tarMagic-1:], []byte("\x00ustar")):
		return nil, errors.New("the file is a tar archive; unpack it first")
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return nil, errors.New("the file is in UTF-32; save it as UTF-8")
	case has("\xff\xfe"), len(head) > 1 && head[0] != 0 && head[1] == 0:
		in = bufio.NewReaderSize(&utf16Reader{r: in, order: binary.LittleEndian}, headSize)
	case has("\xfe\xff"), len(head) > 1 && head[0] == 0 && head[1] != 0:
		in = bufio.NewReaderSize(&utf16Reader{r: in, order: binary.BigEndian}, headSize)
	}
	if head, err = peek(in); err != nil {
		return nil, err
	}
	returnsOnly := bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(head[:max(len(head)-1, 0)], '\r') >= 0
	if mark := "\ufeff"; has(mark) {
		_, _ = in.Discard(len(mark)) // They are buffered.
	}
	if returnsOnly {
		return returnReader{in}, nil
	}
	return in, nil
}

// packerOf names the program that packed a stream with the given start, if it is one that can be undone.
func packerOf(head []byte) string {
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return "gzip"
	case bytes.HasPrefix(head, []byte("BZh")) && len(head) > 4 && isDigit(head[3]) && (head[4] == '1' || head[4] == 0x17):
		return "bzip2"
	}
	return ""
}

func peek(in *bufio.Reader) ([]byte, error) {
	head, err := in.Peek(headSize)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

// packedReader watches the packed side of a stream, where empty blocks
// could go on for ever without one byte coming out.
type packedReader struct {
	r      io.Reader
	s      *source
	length int64
}

func (p *packedReader) Read(b []byte) (int, error) {
	if p.s.stopped() {
		return 0, p.s.err
	}
	if p.length > 2*p.s.unpacked()+idleBytes {
		return 0, tooLarge(idleBytes, "bytes of packed data that unpack to nothing")
	}
	n, err := p.r.Read(b)
	p.length += int64(n)
	return n, err
}

// returnReader turns carriage returns into line feeds.
type returnReader struct{ r io.Reader }

func (r returnReader) Read(b []byte) (int, error) {
	n, err := r.r.Read(b)
	for k, c := range b[:n] {
		if c == '\r' {
			b[k] = '\n'
		}
	}
	return n, err
}

// utf16Reader turns UTF-16 into UTF-8. It stands in for golang.org/x/text,
// which every program that reads a model would otherwise have to link.
type utf16Reader struct {
	r       *bufio.Reader
	order   binary.ByteOrder
	decoded bytes.Buffer
}

func (u *utf16Reader) Read(b []byte) (int, error) {
	if u.decoded.Len() > 0 {
		return u.decoded.Read(b)
	}
	raw, err := u.r.Peek(headSize)
	switch {
	case err != nil && (err != io.EOF || len(raw) == 0):
		return 0, err
	case len(raw) == 1:
		return 0, io.ErrUnexpectedEOF
	}
	at := 0
	for ; at+2 <= len(raw); at += 2 {
		r := rune(u.order.Uint16(raw[at:]))
		if utf16.IsSurrogate(r) {
			if at+4 > len(raw) && at > 0 {
				break // Its other half comes with the next call.
			}
			if at+4 <= len(raw) {
				if r = utf16.DecodeRune(r, rune(u.order.Uint16(raw[at+2:]))); r != utf8.RuneError {
					at += 2
				}
			}
		}
		u.decoded.WriteRune(r)
	}
	_, _ = u.r.Discard(at) // They are buffered.
	return u.decoded.Read(b)
}
