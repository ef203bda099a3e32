// Package simd says whether the processor can run the assembly kernels. There
// is one check for all of them, and a test holds every instruction against it.
package simd

// required lists the extensions of amd64 that the kernels may use.
var required = [...]string{"AVX", "AVX2", "FMA", "BMI1", "BMI2", "LZCNT"}

// Available reports whether the assembly kernels may be called.
func Available() bool { return covers(extensions()) }

func covers(has map[string]bool) bool {
	for _, name := range required {
		if !has[name] {
			return false
		}
	}
	return true
}
