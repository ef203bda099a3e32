//go:build amd64 && !purego

package simd

import "golang.org/x/sys/cpu"

func cpuid(leaf uint32) (eax, ecx uint32)

func extensions() map[string]bool {
	x := &cpu.X86
	return map[string]bool{
		"AVX": x.HasAVX, "AVX2": x.HasAVX2, "FMA": x.HasFMA, "BMI1": x.HasBMI1, "BMI2": x.HasBMI2, "LZCNT": hasLZCNT(),
	}
}

// hasLZCNT asks for what package cpu does not report. A processor without
// LZCNT does not fault on it: it runs BSR instead, which gives another number.
func hasLZCNT() bool {
	const highestLeaf, featureLeaf, bit = 0x8000_0000, 0x8000_0001, 1 << 5
	if highest, _ := cpuid(highestLeaf); highest < featureLeaf {
		return false
	}
	_, features := cpuid(featureLeaf)
	return features&bit != 0
}
