package modelfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const escape = 0x1b

// removeColours takes a terminal's colour codes out of a line, and fills its end with blanks.
func removeColours(line []byte) {
	kept := line[:0]
	for at := 0; at < len(line); at++ {
		if line[at] == escape && at+2 < len(line) && (line[at+1] == '[' || line[at+1] == '(') {
			// Tools also erase to the end of the line (K), and reset the character set (B).
			if rest := bytes.TrimLeft(line[at+2:], "0123456789;:"); len(rest) > 0 && strings.IndexByte("mKB", rest[0]) >= 0 {
				at = len(line) - len(rest)
				continue
			}
		}
		kept = append(kept, line[at])
	}
	for at := len(kept); at < len(line); at++ {
		line[at] = ' '
	}
}

// isInvisible reports whether c is not a plain blank, but looks like one or like nothing.
func isInvisible(c rune) bool {
	if c <= unicode.MaxASCII {
		return c < ' ' && !unicode.IsSpace(c)
	}
	return unicode.IsSpace(c) || c == '\u200b' || c == '\ufeff'
}

// decodeCharacter reads UTF-8, and the lone bytes that are a blank or a dash in Windows-1252.
func decodeCharacter(text []byte, at int) (c rune, size int) {
	c, size = utf8.DecodeRune(text[at:])
	foreign := func(k int) bool { return k >= 0 && k < len(text) && text[k] > unicode.MaxASCII && text[k] != 0xa0 }
	switch {
	case size > 1 || foreign(at-1) || foreign(at+1):
	case text[at] == 0xa0:
		c = '\u00a0'
	case text[at] == 0x96:
		c = '–'
	}
	return c, size
}

func characterName(c rune) string {
	switch {
	case c == '\u00a0' || c == '\u202f':
		return fmt.Sprintf("a non-breaking space (%U)", c)
	case c == escape:
		return "a terminal's escape code"
	case isInvisible(c):
		return fmt.Sprintf("the invisible character %U", c)
	}
	return fmt.Sprintf("the typographic character %U", c)
}

// withInvisible puts first the likely cause of an error in a line that looks right.
func withInvisible(err error, line []byte) error {
	for at, size := 0, 0; at < len(line); at += size {
		var c rune
		if c, size = decodeCharacter(line, at); isInvisible(c) && !strings.Contains(err.Error(), characterName(c)) {
			return fmt.Errorf("the line holds %s where a plain blank or nothing may be meant: %w", characterName(c), err)
		}
	}
	return err
}

// invisibleEdge finds an invisible character at either end of a name.
func invisibleEdge(name []byte) (c rune, found bool) {
	if name[0] <= unicode.MaxASCII && name[len(name)-1] <= unicode.MaxASCII {
		return 0, false
	}
	if c, _ = decodeCharacter(name, 0); !isInvisible(c) {
		_, size := utf8.DecodeLastRune(name)
		c, _ = decodeCharacter(name, len(name)-size)
	}
	return c, isInvisible(c)
}
