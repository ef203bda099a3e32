package study

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// shiftedMean returns the shifted geometric mean (∏(v+shift))^(1/n) − shift.
func shiftedMean(values []float64, shift float64) float64 {
	if !slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
		return 0 // and not what rounding leaves of the shift
	}
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v + shift)
	}
	return max(math.Exp(sum/float64(len(values)))-shift, 0)
}

// pair is one measurement under a setting and under the baseline.
type pair struct {
	model       string
	value, base float64
}

// quotient divides the shifted mean of the values by that of the baseline.
func quotient(pairs []pair, shift float64) float64 {
	values, bases := make([]float64, len(pairs)), make([]float64, len(pairs))
	for k, p := range pairs {
		values[k], bases[k] = p.value, p.base
	}
	value, base := shiftedMean(values, shift), shiftedMean(bases, shift)
	if value == base {
		return 1
	}
	return value / base
}

// resamples is the size of the bootstrap.
const resamples = 2000

// interval returns the 95 % percentile bootstrap interval of the quotient. It
// resamples whole models, since the seeds of one model are not independent.
// With fewer than two models there is no interval.
func interval(pairs []pair, shift float64) (low, high float64, ok bool) {
	var models [][]pair
	place := map[string]int{}
	for _, p := range pairs {
		if _, known := place[p.model]; !known {
			place[p.model] = len(models)
			models = append(models, nil)
		}
		models[place[p.model]] = append(models[place[p.model]], p)
	}
	if len(models) < 2 {
		return 0, 0, false
	}
	rng := rand.New(rand.NewPCG(1, 1))
	quotients := make([]float64, resamples)
	var sample []pair
	for k := range quotients {
		sample = sample[:0]
		for range models {
			sample = append(sample, models[rng.IntN(len(models))]...)
		}
		quotients[k] = quotient(sample, shift)
	}
	slices.Sort(quotients)
	return stat.Quantile(0.025, stat.Empirical, quotients, nil), stat.Quantile(0.975, stat.Empirical, quotients, nil), true
}

// profile is the performance profile (Dolan and Moré) of one of two settings:
// for each instance that it solved, in rising order, its cost over the better
// setting's. An unsolved instance has infinite cost.
func profile(costs, rivals []float64) []float64 {
	var factors []float64
	for k, cost := range costs {
		switch {
		case math.IsInf(cost, 1):
		case cost <= rivals[k]:
			factors = append(factors, 1)
		case rivals[k] > 0:
			factors = append(factors, cost/rivals[k])
		}
	}
	slices.Sort(factors)
	return factors
}

// gap is Berthold's gap function: 1 if a value is missing or their signs
// differ, and otherwise their relative distance.
func gap(value, reference *float64) float64 {
	switch {
	case value == nil || reference == nil || *value**reference < 0:
		return 1
	case *value == *reference:
		return 0
	}
	return math.Abs(*value-*reference) / max(math.Abs(*value), math.Abs(*reference))
}

// integral integrates a gap from 0 to end; it is 1 before the first moment. at places a moment on the axis.
func integral(history []Moment, end float64, at, gapAt func(Moment) float64) float64 {
	sum, from, height := 0.0, 0.0, 1.0
	for _, m := range history {
		to := min(max(at(m), from), end)
		sum += height * (to - from)
		from, height = to, gapAt(m)
	}
	return sum + height*(end-from)
}
