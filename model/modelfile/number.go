package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// infiniteBound is the magnitude from which a bound or right-hand side is infinite.
const infiniteBound = 1e20

// exactPowers are the powers of ten that a float64 holds exactly.
var exactPowers = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

func isDigit(c byte) bool { return c-'0' < 10 }

// scanDecimal reads an unsigned decimal number from the start of text, and
// returns it correctly rounded with its length, which is 0 if there is none.
// Where the digits and the power of ten are both exact, one operation gives the
// result (Clinger's fast path); the rest is left to strconv.
func scanDecimal(text []byte) (value float64, length int) {
	var mantissa uint64
	at, power := 0, 0
	for ; at < len(text) && isDigit(text[at]); at++ {
		mantissa = 10*mantissa + uint64(text[at]-'0')
	}
	digits := at
	if at < len(text) && text[at] == '.' {
		for at++; at < len(text) && isDigit(text[at]); at++ {
			mantissa = 10*mantissa + uint64(text[at]-'0')
			power--
		}
		digits -= power
	}
	if digits == 0 {
		return 0, 0
	}
	if at < len(text) && text[at]|0x20 == 'e' {
		exponent, n := scanExponent(text[at+1:])
		if n > 0 {
			power += exponent
			at += 1 + n
		}
	}
	const fitUint64 = 19
	if digits <= fitUint64 && mantissa <= 1<<53 {
		switch {
		case 0 <= power && power < len(exactPowers):
			return float64(int64(mantissa)) * exactPowers[power], at
		case power < 0 && -power < len(exactPowers):
			return float64(int64(mantissa)) / exactPowers[-power], at
		}
	}
	// The syntax is right, and a number out of range comes back as an infinity.
	value, _ = strconv.ParseFloat(string(text[:at]), 64)
	return value, at
}

// scanExponent reads a signed whole number, which saturates far outside the range of a float64.
func scanExponent(text []byte) (exponent, length int) {
	at := 0
	if len(text) > 0 && (text[0] == '+' || text[0] == '-') {
		at++
	}
	for ; at < len(text) && isDigit(text[at]); at++ {
		exponent = min(10*exponent+int(text[at]-'0'), 1e8)
		length = at + 1
	}
	if length > 0 && text[0] == '-' {
		exponent = -exponent
	}
	return exponent, length
}

// parseNumber reads a whole field as a number, which may be infinite but is not NaN.
func parseNumber(field []byte) (value float64, ok bool) {
	negative := len(field) > 0 && field[0] == '-'
	if negative || len(field) > 0 && field[0] == '+' {
		field = field[1:]
	}
	value, n := scanDecimal(field)
	switch {
	case n == len(field):
		ok = n > 0
	case n == 0:
		value, ok = math.Inf(1), isInfinity(field)
	case field[n]|0x20 == 'd': // Fortran's exponent
		field = bytes.Clone(field)
		field[n] = 'e'
		value, n = scanDecimal(field)
		ok = n == len(field)
	}
	if negative {
		value = -value
	}
	return value, ok
}

func isInfinity(word []byte) bool { return is(word, "inf") || is(word, "infinity") }

var errNaN = errors.New("NaN is not a usable number")

// numberError says why parseNumber refused a field.
func numberError(field []byte) error {
	if is(bytes.TrimLeft(field, "+-"), "nan") {
		return errNaN
	}
	if bytes.ContainsRune(field, ',') && len(bytes.Trim(field, "+-0123456789.,eE")) == 0 {
		return fmt.Errorf("%s has a decimal comma or a thousands separator; write a decimal point and no separators", quote(field))
	}
	return fmt.Errorf("%s is not a number", quote(field))
}

// asBound turns a huge bound or right-hand side into an infinite one.
func asBound(value float64) float64 {
	if math.Abs(value) >= infiniteBound {
		return math.Copysign(math.Inf(1), value)
	}
	return value + 0 // not −0
}

// unreachable reports whether an interval lies wholly at an infinity.
func unreachable(lower, upper float64) bool { return math.IsInf(lower, 1) || math.IsInf(upper, -1) }

func unreachableError(what string, name []byte) error {
	return fmt.Errorf("%s %s has a lower bound of +infinity or an upper bound of -infinity (a magnitude of 1e20 or more is infinite)", what, quote(name))
}
