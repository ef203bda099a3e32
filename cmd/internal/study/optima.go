package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Optimum is the best objective value that is known for a model.
type Optimum struct {
	Value  float64
	Proven bool
}

// Optima holds them by the name of a model's file, without its folder and endings.
type Optima map[string]Optimum

func (o Optima) of(model string) (Optimum, bool) {
	known, ok := o[modelName(model)]
	return known, ok
}

func modelName(path string) string {
	name := filepath.Base(path)
	for _, endings := range [][]string{{".gz", ".bz2"}, {".mps", ".lp"}} {
		if ending := filepath.Ext(name); slices.Contains(endings, strings.ToLower(ending)) {
			name = strings.TrimSuffix(name, ending)
		}
	}
	return name
}

// ReadOptima reads a list in the format of MIPLIB's .solu files: lines of
// "=opt= NAME VALUE" or "=best= NAME VALUE". Its marks without a value are passed over.
func ReadOptima(path string) (Optima, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	optima, number := Optima{}, 0
	for line := range strings.Lines(strings.TrimPrefix(string(data), "\ufeff")) {
		number++
		if err := optima.add(strings.Fields(line)); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, number, err)
		}
	}
	if len(optima) == 0 {
		return nil, fmt.Errorf("%s lists no objective value", path)
	}
	return optima, nil
}

func (o Optima) add(fields []string) error {
	switch {
	case len(fields) == 0 || fields[0][0] == '#' || slices.Contains([]string{"=inf=", "=unbd=", "=unkn=", "=feas=", "=bestdual="}, fields[0]):
		return nil
	case len(fields) != 3 || fields[0] != "=opt=" && fields[0] != "=best=":
		return fmt.Errorf(`want "=opt= NAME VALUE" or "=best= NAME VALUE", not %.60q`, strings.Join(fields, " "))
	}
	value, err := strconv.ParseFloat(fields[2], 64)
	if err != nil || math.IsInf(value, 0) || math.IsNaN(value) {
		return fmt.Errorf("%.40q is not a finite number", fields[2])
	}
	name := modelName(fields[1])
	if _, twice := o[name]; twice {
		return fmt.Errorf("%.60q is listed twice", name)
	}
	o[name] = Optimum{value, fields[0] == "=opt="}
	return nil
}
