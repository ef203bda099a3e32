package modelfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/fathom-mip/fathom/model"
)

// describe puts a problem on one line, so that a test can state the whole of what it expects.
func describe(p *model.Problem) string {
	terms := func(index []int32, value []float64) (text string) {
		for k, j := range index {
			text += fmt.Sprintf(" %v*%s", value[k], p.ColLabel(int(j)))
		}
		return text
	}
	text := fmt.Sprintf("%s %v", map[bool]string{false: "min", true: "max"}[p.Maximize], p.Offset)
	for j, cost := range p.Cost {
		kind := []string{"", " int", " semi", " semi-int"}[p.Kinds[j]]
		text += fmt.Sprintf("; %v*%s [%v,%v]%s", cost, p.ColLabel(j), p.ColLower[j], p.ColUpper[j], kind)
	}
	for i := range p.NumRows() {
		text += fmt.Sprintf("; %s:%s [%v,%v]", p.RowLabel(i), terms(p.Rows.Row(i)), p.RowLower[i], p.RowUpper[i])
	}
	for _, indicator := range p.Indicators {
		text += fmt.Sprintf("; if %v", indicator)
	}
	for _, set := range p.Sets {
		text += fmt.Sprintf("; sos %v", set)
	}
	return strings.ReplaceAll(text, "+Inf", "Inf")
}

// readCase is a file, with "|" for a line break, and how it must be read.
type readCase struct{ name, text, want, warning string }

func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func mustRead(t testing.TB, text string) *model.Problem {
	t.Helper()
	p, _, err := ReadFrom(t.Context(), strings.NewReader(text), "f")
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return p
}

func runReadCases(t *testing.T, file string, cases []readCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			p, warnings, err := ReadFrom(t.Context(), strings.NewReader(lines(c.text)), file)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, describe(p)); diff != "" {
				t.Error(diff)
			}
			if got := fmt.Sprint(warnings); !strings.Contains(got, c.warning) || c.warning == "" && len(warnings) > 0 {
				t.Errorf("warnings %s, want %q", got, c.warning)
			}
		})
	}
}

// errorCase is a file, the line of its fault and a part of the message.
type errorCase struct {
	text string
	line int
	want string
}

func runErrorCases(t *testing.T, file string, cases []errorCase) {
	for _, c := range cases {
		_, _, err := ReadFrom(t.Context(), strings.NewReader(lines(c.text)), file)
		e, ok := errors.AsType[*Error](err)
		if !ok || e.File != file || e.Line != c.line || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%s: got %v, want line %d and %q", c.text, err, c.line, c.want)
		}
	}
}

func packed(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

func wide(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestFilesAsPeopleHaveThem(t *testing.T) {
	name := "größe" + strings.Repeat("🚚", 700) // longer than a buffer of UTF-16
	want := "min 0; 2*" + name + " [0,Inf]; c: 1*" + name + " [1.5,Inf]"
	for _, clean := range []string{
		lines("NAME t|ROWS| N z| G c|COLUMNS| " + name + " z 2 c 1|RHS| r c 1.5|ENDATA|"),
		lines("Minimize| z: 2 " + name + "|Subject To| c: " + name + " >= 1.5|End|"),
	} {
		for variant, text := range map[string]string{
			"clean":           clean,
			"gzip":            packed(clean),
			"two gzip parts":  packed(clean[:20]) + packed(clean[20:]),
			"mark":            "\ufeff" + clean,
			"UTF-16LE":        wide("\ufeff"+clean, binary.LittleEndian),
			"UTF-16BE":        wide("\ufeff"+clean, binary.BigEndian),
			"UTF-16 unmarked": wide(clean, binary.LittleEndian),
			"UTF-16 in gzip":  packed(wide("\ufeff"+clean, binary.LittleEndian)),
			"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":              strings.ReplaceAll(clean, "\n", "\r"),
			"tabs":            strings.ReplaceAll(clean, " ", "\t"),
			"blank lines":     "\n" + strings.ReplaceAll(clean, "\n", "\n \n\n"),
			"colour codes":    "\x1b[1;34m" + strings.NewReplacer("\n", "\x1b(B\x1b[m\n\x1b[32m", "1.5", "1\x1b[01;31m\x1b[K.5").Replace(clean),
			"indented":        "  " + strings.ReplaceAll(clean, "\n", "\n  "),
			"not indented":    strings.ReplaceAll(clean, "\n ", "\n"),
			"no last newline": strings.TrimSpace(clean),
			"long lines":      strings.ReplaceAll(clean, " 1.5", strings.Repeat(" ", 3*steadyBuffer)+"1.5"),
		} {
			for _, r := range []io.Reader{strings.NewReader(text), iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(text)))} {
				p, warnings, err := ReadFrom(t.Context(), r, "no extension")
				if err != nil || len(warnings) > 0 || describe(p) != want {
					t.Errorf("%.4s, %s: warnings %v, error %v", clean, variant, warnings, err)
				}
			}
		}
	}
}

// bzipped is "min|2 x|end|", since Go has no writer of bzip2.
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xf5\x56\x5b\xc2\x00\x00\x04\x59\x80\x00\x10\x40\x00\x10\x00\x06\x23\x00\x40\x20\x00\x22\x03\x23\xd4\x20\xc9\x88\xe1\xb4\xa8\xa0\x3c\x5d\xc9\x14\xe1\x42\x43\xd5\x59\x6f\x08"

func TestBzip2(t *testing.T) {
	if got := describe(mustRead(t, bzipped)); got != "min 0; 2*x [0,Inf]" {
		t.Errorf("got %s", got)
	}
}

func TestUnreadableStreams(t *testing.T) {
	good := packed(lines("min| x|st| x >= 1|end|"))
	damaged := []byte(good)
	damaged[len(damaged)-6] ^= 1
	for text, want := range map[string]string{
		"":                       "empty",
		" \n\n":                  "empty",
		"a,b\n1,2\n":             "neither an MPS file",
		"PK\x03\x04":             "not with gzip",
		packed(good):             "twice",
		good[:len(good)-9]:       "cut short",
		bzipped[:len(bzipped)-9]: "cut short",
		packed(bzipped):          "twice",
		"m.lp" + strings.Repeat("\x00", 253) + "ustar": "tar archive",
		string(damaged): "checksum",
	} {
		if _, _, err := ReadFrom(t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a.MPS": MPS, "a.mps.GZ": MPS, "d.mps/a.Lp": LP, "a.gz": 0, "lp": 0} {
		if got := FormatOf(path); got != want {
			t.Errorf("FormatOf(%q) = %v, want %v", path, got, want)
		}
	}
}

func TestNumbersAreCorrectlyRounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(rapid.StringMatching(`[+-]?([0-9]{1,22}\.?[0-9]{0,22}|\.[0-9]{1,22})([eE][+-]?[0-9]{1,3})?`), 30, 30).Draw(t, "texts") {
			want, _ := strconv.ParseFloat(text, 64)
			if got, ok := parseNumber([]byte(text)); !ok || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%s: got %v, want %v", text, got, want)
			}
		}
	})
	for _, text := range []string{"", "-", ".", "1e", "1e+", "0x10", "1_000", "nan", "--1", "1.2.3", "1d"} {
		if got, ok := parseNumber([]byte(text)); ok {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestSplitAgreesWithFields(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := rapid.StringMatching(`([ \t]{0,40}[a!é~]{0,70}){0,10}`).Draw(t, "line")
		var f fields
		f.split([]byte(line + "trailing")[:len(line)])
		want := strings.Fields(line)
		got := []string{}
		for k := range f.count {
			got = append(got, string(f.at(k)))
		}
		if diff := cmp.Diff(want[:min(len(want), mostFields)], got); diff != "" {
			t.Fatal(diff)
		}
	})
}
