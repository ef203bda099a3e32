package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// DurationVar defines a flag for a length of time. A bare number counts seconds, as other solvers take it.
func DurationVar(flags *pflag.FlagSet, d *time.Duration, name string, value time.Duration, usage string) {
	*d = value
	flags.Var((*duration)(d), name, usage)
}

type duration time.Duration

func (d *duration) Type() string { return "duration" }

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if seconds, notBare := strconv.ParseFloat(text, 64); notBare == nil && seconds >= 0 {
		const century = 100 * 365 * 24 * 3600 // as good as no limit, and it fits
		value, err = time.Duration(math.Ceil(min(seconds, century)*float64(time.Second))), nil
	}
	if err != nil || value < 0 {
		return errors.New("expected a length of time such as 90, 500ms or 1h30m")
	}
	*d = duration(value)
	return nil
}

// size is a flag for a number of bytes.
type size int64

func (s *size) Type() string   { return "size" }
func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }

func (s *size) Set(text string) error {
	digits := strings.TrimRight(text, " BbIiKkMmGgTt")
	number, err := strconv.ParseFloat(digits, 64)
	unit, known := map[string]float64{
		"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
	}[strings.ToLower(strings.TrimSpace(text[len(digits):]))]
	// Solvers disagree on what a bare number counts.
	if err != nil || !known || !(number*unit >= 1 && number*unit < 1<<62) {
		return errors.New("expected a size with its unit, such as 500MB or 2GiB")
	}
	*s = size(number * unit)
	return nil
}
