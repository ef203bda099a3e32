package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	maxPairs = 20_000    // orders times vans, which is the size of the model
	maxValue = 1_000_000 // of a weight or cost; far more than real ones, and no sum overflows
)

// posted is a request as it arrives. Its numbers are still text, because
// encoding/json would leave an int at 0 for null or a missing field, and refuse 320.0.
type posted struct {
	Vans []struct {
		Name     string          `json:"name"`
		MaxKilos json.RawMessage `json:"max_kilos"`
	} `json:"vans"`
	Orders []struct {
		Name  string            `json:"name"`
		Kilos json.RawMessage   `json:"kilos"`
		Costs []json.RawMessage `json:"costs"`
	} `json:"orders"`
}

// readRequest decodes and checks a request, so that the model sees only sound data.
func readRequest(body io.Reader) (Request, error) {
	var p posted
	text, err := io.ReadAll(body)
	if err == nil {
		err = decode(text, &p)
	}
	if err != nil {
		return Request{}, fmt.Errorf("reading the request: %w", err)
	}
	return p.check()
}

func decode(text []byte, p *posted) error {
	text = bytes.TrimPrefix(text, []byte("\ufeff")) // as Windows saves it
	if len(bytes.TrimSpace(text)) == 0 {
		return errors.New("it is empty")
	}
	if !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		return errors.New("it is not in UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(p)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", 1+bytes.Count(text[:e.Offset], []byte("\n")), err)
	} else if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("line %d: a JSON %s does not fit in %q", 1+bytes.Count(text[:e.Offset], []byte("\n")), e.Value, "."+e.Field)
	} else if err != nil {
		return err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("something follows its JSON object")
	}
	return noKeyTwice(json.NewDecoder(bytes.NewReader(text)))
}

// noKeyTwice walks over one valid value. Of two equal keys, in any letter case, encoding/json would keep the last.
func noKeyTwice(decoder *json.Decoder) error {
	decoder.UseNumber()
	opening, err := decoder.Token()
	if _, nests := opening.(json.Delim); !nests {
		return err
	}
	seen := map[string]bool{}
	for decoder.More() {
		if opening == json.Delim('{') {
			token, _ := decoder.Token()
			key := strings.ToLower(fmt.Sprint(token))
			if seen[key] {
				return fmt.Errorf("an object has the key %q twice", key)
			}
			seen[key] = true
		}
		if err := noKeyTwice(decoder); err != nil {
			return err
		}
	}
	_, err = decoder.Token()
	return err
}

func (p posted) check() (d Request, err error) {
	switch {
	case len(p.Vans) == 0:
		return d, errors.New("there are no vans")
	case p.Orders == nil:
		return d, errors.New("the list of orders is missing")
	case len(p.Orders)*len(p.Vans) > maxPairs:
		return d, fmt.Errorf("%d orders times %d vans is more than %d", len(p.Orders), len(p.Vans), maxPairs)
	}
	c := checker{seen: map[string]bool{}}
	for _, van := range p.Vans {
		c.begin("van", van.Name)
		d.Vans = append(d.Vans, Van{van.Name, c.whole("max_kilos", van.MaxKilos)})
	}
	for _, order := range p.Orders {
		c.begin("order", order.Name)
		costs := make([]int, len(p.Vans))
		if len(order.Costs) != len(costs) {
			c.fail("%d costs for %d vans", len(order.Costs), len(costs))
			break
		}
		for v, cost := range order.Costs {
			costs[v] = c.whole("the cost on van "+p.Vans[v].Name, cost)
		}
		d.Orders = append(d.Orders, Order{order.Name, c.whole("kilos", order.Kilos), costs})
	}
	return d, c.err
}

// checker keeps the first fault, with the van or order that has it.
type checker struct {
	item string
	seen map[string]bool
	err  error
}

func (c *checker) fail(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf("%s: %s", c.item, fmt.Sprintf(format, args...))
	}
}

func (c *checker) begin(kind, name string) {
	if c.item = fmt.Sprintf("%s %q", kind, name); strings.TrimSpace(name) == "" || c.seen[c.item] {
		c.fail("each %s needs a name of its own", kind)
	}
	c.seen[c.item] = true
}

// whole reads a whole number, however it is spelt: 320, 320.0 or 3.2e2.
func (c *checker) whole(what string, text json.RawMessage) int {
	switch value, err := strconv.ParseFloat(string(text), 64); {
	case text == nil || string(text) == "null":
		c.fail("%s is missing or null", what)
	case errors.Is(err, strconv.ErrSyntax):
		c.fail("%s must be a number, without quotes, not %.40s", what, text)
	case value < 0 || value > maxValue:
		c.fail("%s: %.40s is not from 0 to %d", what, text, maxValue)
	case value != math.Trunc(value):
		c.fail("%s: %.40s is not a whole number", what, text)
	default:
		return int(value)
	}
	return 0
}
