package ipm

import "math"

const (
	// mostRefinements limits the extra solves for one right-hand side.
	mostRefinements = 8
	// breakdown is the error, in units of what is allowed, that shows the factors to be worthless.
	breakdown = 1e9
)

// refiner solves the Newton system without its regularisation, by generalised
// conjugate residuals (Eisenstat, Elman and Schultz, 1983) with the factors as
// the preconditioner.
type refiner struct {
	*system
	// importance holds the reciprocal of the error that each equation may keep.
	importance         []float64
	residual           []float64
	directions, images [][]float64
	diagnosis          diagnosis
}

// diagnosis splits the error of a first solve, in units of what is allowed,
// into the bias that the regularisation causes and the noise of rounding.
type diagnosis struct{ dualBias, dualNoise, primalBias, primalNoise float64 }

func newRefiner(k *system) *refiner {
	return &refiner{system: k, importance: make([]float64, k.n+k.m), residual: make([]float64, k.n+k.m)}
}

// refine improves x, which solve gave for rhs, and returns the error that is left in units of what is allowed.
func (r *refiner) refine(x, rhs []float64) float64 {
	r.multiply(r.residual, x, rhs)
	d := &r.diagnosis
	dual, dualBias, dualNoise := r.split(0, r.n, x, rhs, -r.rho)
	primal, primalBias, primalNoise := r.split(r.n, r.n+r.m, x, rhs, r.delta)
	*d = diagnosis{dualBias, dualNoise, primalBias, primalNoise}
	worst := max(dual, primal)
	if math.IsNaN(dot(r.residual, r.importance)) {
		d.primalNoise, worst = math.Inf(1), math.Inf(1)
	}
	if worst <= 1 || max(d.primalNoise, d.dualNoise) > breakdown {
		return worst
	}
	norm, slow := r.product(r.residual, r.residual), 0
	for k := 0; k < mostRefinements && worst > 1 && slow < 2 && !r.meter.Stopped(); k++ {
		if k == len(r.directions) {
			r.directions, r.images = append(r.directions, make([]float64, len(x))), append(r.images, make([]float64, len(x)))
		}
		direction, image := r.directions[k], r.images[k]
		r.solve(direction, r.residual)
		r.multiply(image, direction, r.residual)
		for e, earlier := range r.images[:k] {
			overlap := r.product(image, earlier)
			addMultiple(image, -overlap, earlier)
			addMultiple(direction, -overlap, r.directions[e])
		}
		size := math.Sqrt(r.product(image, image))
		if !(size > 0) || math.IsInf(size, 0) {
			break
		}
		length, inverse := r.product(image, r.residual)/size, 1/size
		worst = 0
		for e := range x {
			image[e], direction[e] = image[e]*inverse, direction[e]*inverse
			x[e] += length * direction[e]
			r.residual[e] -= length * image[e]
			worst = larger(worst, math.Abs(r.residual[e])*r.importance[e])
		}
		if length*length < norm/2 {
			slow++
		}
		norm = r.product(r.residual, r.residual)
		r.meter.Add(int64((5 + 2*k) * len(x)))
	}
	return worst
}

// split turns a range of the product in residual into the residual, and measures it.
func (r *refiner) split(from, to int, x, rhs []float64, regularisation float64) (whole, bias, noise float64) {
	for e := from; e < to; e++ {
		residual, shift, importance := rhs[e]-r.residual[e], regularisation*x[e], r.importance[e]
		r.residual[e] = residual
		whole = larger(whole, math.Abs(residual)*importance)
		bias, noise = larger(bias, math.Abs(shift)*importance), larger(noise, math.Abs(residual-shift)*importance)
	}
	return whole, bias, noise
}

func (r *refiner) product(a, b []float64) (sum float64) {
	for e, w := range r.importance {
		sum += a[e] * w * (b[e] * w)
	}
	return sum
}

// rebalance moves the regularisation to where bias and noise are even. A larger
// ρ bounds the weights of the columns, and so the noise in the rows, but biases
// the columns' equations; δ does the reverse. It reports whether the next factors will be safer.
func (r *refiner) rebalance() (raised bool) {
	if max(r.diagnosis.primalNoise, r.diagnosis.dualNoise) > breakdown {
		if r.factor.Cautious {
			r.rho, r.delta = 100*r.rho, 100*r.delta
		}
		r.factor.Cautious, r.diagnosis = true, diagnosis{}
		return true
	}
	adjust := func(value *float64, noise, bias float64) {
		if noise > 1 && noise > 10*bias {
			*value, raised = *value*min(math.Sqrt(noise/max(bias, 1e-9)), 30), true
		} else if bias > 1e-3 && bias > 10*noise { // unlike noise, a small bias holds back every step
			*value /= min(math.Sqrt(bias/max(noise, 1e-9)), 30)
		}
	}
	adjust(&r.rho, r.diagnosis.primalNoise, r.diagnosis.dualBias)
	adjust(&r.delta, r.diagnosis.dualNoise, r.diagnosis.primalBias)
	return raised
}
