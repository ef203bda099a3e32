//go:build !amd64 || purego

package simd

func extensions() map[string]bool { return nil }
