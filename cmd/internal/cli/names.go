package cli

import (
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/fathom-mip/fathom/model"
)

// Text returns a name in UTF-8, which JSON needs. Bytes that are not are read as Windows-1252, a superset of Latin-1.
func Text(name string) string {
	if utf8.ValidString(name) {
		return name
	}
	var text strings.Builder
	for len(name) > 0 {
		c, size := utf8.DecodeRuneInString(name)
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(name[0])
		}
		text.WriteRune(c)
		name = name[size:]
	}
	return text.String()
}

func rowNames(p *model.Problem) func(int) string { return distinctNames(p.NumRows(), p.RowLabel) }
func colNames(p *model.Problem) func(int) string { return distinctNames(p.NumCols(), p.ColLabel) }

// distinctNames gives each row or column a key of its own, the same in every
// list. A name that is taken gets ~2, ~3 and so on, as in a file.
func distinctNames(count int, label func(int) model.Label) func(int) string {
	all := sync.OnceValue(func() []string {
		names, owners := make([]string, count), make(map[string]int, count)
		for k := count - 1; k >= 0; k-- {
			names[k] = label(k).String()
			owners[names[k]] = k
		}
		repeats := map[string]int{}
		for k, name := range names {
			stem := Text(name)
			names[k] = stem
			for owner, taken := owners[stem]; taken && owner != k; owner, taken = owners[names[k]] {
				repeats[stem]++
				names[k] = stem + "~" + strconv.Itoa(repeats[stem]+1)
			}
			owners[names[k]] = k
		}
		return names
	})
	return func(k int) string { return all()[k] }
}
