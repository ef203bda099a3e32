package genrt

import (
	"math"
	"strings"
	"time"

	"github.com/fathom-mip/fathom/model"
)

// The Builder holds a string that depends on decisions as its number in a table,
// and a time as nanoseconds from the zero time. The zero Sum is the zero value of both.
type codes struct {
	texts   []string
	numbers map[string]int
	times   map[model.Sum]shifted
}

// shifted is a time that is data, plus a duration.
type shifted struct {
	origin time.Time
	by     model.Sum
}

// Text returns a string as a sum.
func (b *Builder) Text(text string) model.Sum {
	c := &b.codes
	if c.numbers == nil {
		c.texts, c.numbers = []string{""}, map[string]int{"": 0}
	}
	number, ok := c.numbers[text]
	if !ok {
		number = len(c.texts)
		c.texts, c.numbers[text] = append(c.texts, text), number
	}
	return model.Const(float64(number))
}

// CompareText is Compare for strings.
func (b *Builder) CompareText(l model.Sum, operator string, r model.Sum) model.Cond {
	b.Text("")
	p, q := b.pickedOf(l), b.pickedOf(r)
	return b.compareByRank(p, operator, q, b.valuesOf(p), b.valuesOf(q), func(x, y float64) int {
		return strings.Compare(b.codes.texts[int(x)], b.codes.texts[int(y)])
	})
}

// Time returns a time as a sum.
func (b *Builder) Time(t time.Time) model.Sum {
	seconds := float64(t.Unix() - time.Time{}.Unix())
	high := float64(seconds * 1e9)
	s := b.Exactly(high, math.FMA(seconds, 1e9, -high)+float64(t.Nanosecond()))
	if b.wide = true; b.codes.times == nil {
		b.codes.times = map[model.Sum]shifted{}
	}
	b.codes.times[s] = shifted{origin: t}
	return s
}

// AddTime is time.Time.Add.
func (b *Builder) AddTime(t, d model.Sum) model.Sum {
	s := b.Add(t, d)
	if from, ok := b.codes.times[t]; ok {
		b.codes.times[s] = shifted{from.origin, b.Add(from.by, d)}
	}
	return s
}

// SubTime is time.Time.Sub.
func (b *Builder) SubTime(t, u model.Sum) model.Sum {
	return b.Scale(b.Sub(t, u), 1, 0, true) // which lets the origins cancel
}

// CompareTime is time.Time.Compare.
func (b *Builder) CompareTime(t, u model.Sum) model.Sum {
	return b.Sub(b.Num(b.GT(t, u)), b.Num(b.LT(t, u)))
}

// Time visits a time, like Number.
func (p Place) Time(s model.Sum, v time.Time, rank int) {
	if from, ok := p.times[s]; ok {
		p.Number(from.by, float64(v.Sub(from.origin)), rank)
	}
}
