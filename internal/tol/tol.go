// Package tol defines the tolerances that the parts of the solver share.
package tol

const (
	// Feasibility is how far a row scaled to unit size, or a bound, may be broken.
	Feasibility = 1e-6
	// Integrality is how far a value may lie from a whole number and count as one.
	Integrality = 1e-6
	// Primal is the simplex method's feasibility tolerance. It is tighter than
	// Feasibility so that unscaling and postsolve have room.
	Primal = 1e-7
	// Dual is how far a reduced cost may have the wrong sign, for costs of unit size.
	Dual = 1e-7
	// Epsilon is the relative difference below which two computed values are equal.
	Epsilon = 1e-9
)
