package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// cell is a value in a sheet, with its place for error messages.
type cell struct {
	line         int
	column, text string
}

func (c cell) String() string { return fmt.Sprintf("line %d: %s %q", c.line, c.column, c.text) }

// readSheet returns the named columns, in that order, of the rows below the
// header of a CSV file. The header is the first row that has all the names, which
// also tells the separator. Rows above it, empty rows and other columns are ignored.
func readSheet(file []byte, columns []string) ([][]cell, error) {
	text, err := decode(file)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
	noHeader := fmt.Errorf("no row has the headings %q", columns)
	fewest := len(columns)
	for i, line := range lines {
		for _, separator := range ",;\t|" {
			header, err := newReader(line, separator).Read()
			if err != nil {
				continue // a title need not be valid CSV
			}
			_, missing := locate(columns, header)
			if len(missing) == 0 {
				// Empty lines stand in for the titles, so that lines keep their numbers.
				table := strings.Repeat("\n", i) + strings.Join(lines[i:], "\n")
				return readRows(newReader(table, separator), columns)
			}
			if len(missing) < fewest {
				fewest, noHeader = len(missing), fmt.Errorf("line %d: the header lacks %q", i+1, missing)
			}
		}
	}
	return nil, noHeader
}

// readRows reads a table that starts with its header.
func readRows(r *csv.Reader, columns []string) ([][]cell, error) {
	header, err := r.Read()
	if err != nil {
		return nil, err
	}
	at, _ := locate(columns, header)
	for c, name := range columns {
		if _, missing := locate([]string{name}, header[at[c]+1:]); len(missing) == 0 {
			line, _ := r.FieldPos(0)
			return nil, fmt.Errorf("line %d: two columns are headed %q", line, name)
		}
	}
	var rows [][]cell
	for {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		if _, missing := locate(columns, record); width(record) == 0 || len(missing) == 0 {
			continue // an empty row, or the header again
		}
		line, _ := r.FieldPos(0)
		if width(record) > width(header) {
			return nil, fmt.Errorf("line %d: %d values under %d headings; put quotes around a value that contains %q",
				line, width(record), width(header), r.Comma)
		}
		row := make([]cell, len(columns))
		for c, name := range columns {
			row[c] = cell{line: line, column: name}
			if at[c] < len(record) {
				row[c].text = strings.Join(strings.Fields(record[at[c]]), " ")
			}
		}
		rows = append(rows, row)
	}
}

func newReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord = separator, -1
	r.TrimLeadingSpace = separator != '\t' // which would swallow empty cells
	return r
}

// width counts a record's cells up to the last that holds something.
func width(record []string) int {
	n := len(record)
	for n > 0 && strings.TrimSpace(record[n-1]) == "" {
		n--
	}
	return n
}

// locate finds each name in a header, by its letters and digits alone.
func locate(names, header []string) (at []int, missing []string) {
	for _, name := range names {
		i := slices.IndexFunc(header, func(heading string) bool { return fold(heading) == fold(name) })
		if at = append(at, i); i < 0 {
			missing = append(missing, name)
		}
	}
	return at, missing
}

func fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// decode returns the text of a file in UTF-8, UTF-16 or Windows-1252.
func decode(file []byte) (string, error) {
	var unmarked encoding.Encoding // the encoding unless a byte order mark says otherwise
	// In UTF-16, half of each digit and separator is a zero byte.
	wide := bytes.Count(file, []byte{0}) > len(file)/8
	switch {
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		return "", errors.New("this is a workbook or an archive; save the sheet as CSV")
	case wide && bytes.IndexByte(file, 0)%2 == 0:
		unmarked = utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	case wide:
		unmarked = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	case utf8.Valid(file):
		unmarked = utf.UTF8
	default:
		unmarked = charmap.Windows1252
	}
	text, _, err := transform.Bytes(utf.BOMOverride(unmarked.NewDecoder()), file)
	return strings.ReplaceAll(string(text), "\x00", " "), err
}
