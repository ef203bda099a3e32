package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// readFoods reads a CSV file with the columns Food, Price and the nutrients.
// If mark is empty, the file's own numbers must show it.
func readFoods(file []byte, nutrients []string, mark decimalMark) ([]Food, error) {
	rows, err := readSheet(file, append([]string{"Food", "Price"}, nutrients...))
	if err != nil {
		return nil, err
	}
	rows = slices.DeleteFunc(rows, func(row []cell) bool { // a sum of foods is not a food
		return slices.Contains([]string{"total", "totals", "subtotal", "grandtotal", "sum"}, fold(row[0].text))
	})
	if len(rows) == 0 {
		return nil, errors.New("there are no foods below the header")
	}
	var numbers []cell
	for _, row := range rows {
		if row[0].text == "" {
			return nil, fmt.Errorf("line %d: the food has no name", row[0].line)
		}
		numbers = append(numbers, row[1:]...)
	}
	if mark == "" {
		if mark, err = inferMark(numbers); err != nil {
			return nil, err
		}
	}
	foods := make([]Food, len(rows))
	for f, row := range rows {
		foods[f] = Food{Name: row[0].text, Contains: map[string]float64{}}
		for c, number := range row[1:] {
			value, ok := mark.parse(number.text)
			switch {
			case !ok:
				return nil, fmt.Errorf("%v is not a number with a decimal %s", number, mark)
			case c == 0:
				foods[f].Price = value
			default:
				foods[f].Contains[number.column] = value
			}
		}
	}
	return foods, nil
}

// decimalMark is one of the two ways to write numbers: 1,234.5 or 1.234,5.
type decimalMark string

const (
	point decimalMark = "point"
	comma decimalMark = "comma"
)

// inferMark finds the decimal mark from the numbers that can be read in only one way.
func inferMark(numbers []cell) (decimalMark, error) {
	var needsPoint, needsComma, ambiguous []cell
	for _, n := range numbers {
		asPoint, pointOK := point.parse(n.text)
		asComma, commaOK := comma.parse(n.text)
		switch {
		case n.text == "":
			return "", fmt.Errorf("line %d: %s is empty; write 0 for none, or delete the row", n.line, n.column)
		case !pointOK && !commaOK:
			return "", fmt.Errorf("%v is not a number of zero or more", n)
		case !commaOK:
			needsPoint = append(needsPoint, n)
		case !pointOK:
			needsComma = append(needsComma, n)
		case asPoint != asComma:
			ambiguous = append(ambiguous, n)
		}
	}
	switch {
	case needsPoint != nil && needsComma != nil:
		return "", fmt.Errorf("%v needs a decimal point, but %v a decimal comma; use one throughout", needsPoint[0], needsComma[0])
	case needsComma != nil:
		return comma, nil
	case needsPoint == nil && ambiguous != nil:
		asPoint, _ := point.parse(ambiguous[0].text)
		asComma, _ := comma.parse(ambiguous[0].text)
		return "", fmt.Errorf("%v is %v with -decimal=point and %v with -decimal=comma; say which", ambiguous[0], asPoint, asComma)
	}
	return point, nil
}

// pointNumber matches a number with a decimal point, whose thousands may be set apart.
var pointNumber = regexp.MustCompile(`^\+?(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?([eE][-+]?\d+)?$`)

// parse reads a number that is not negative, with or without a currency sign.
func (mark decimalMark) parse(text string) (value float64, ok bool) {
	text = strings.TrimFunc(text, func(r rune) bool { return r == ' ' || unicode.Is(unicode.Sc, r) })
	if mark == comma {
		text = strings.NewReplacer(",", ".", ".", ",").Replace(text)
	}
	if !pointNumber.MatchString(text) {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.NewReplacer(",", "", " ", "", "'", "", "’", "").Replace(text), 64)
	return value, err == nil
}
