package variant

import (
	"regexp"
	"strconv"
)

// The parts of a package, each with a generated file of its own.
const (
	Package = iota
	Tests
	ExternalTests
	Parts
)

// File returns the name of the generated file of a part. The variants of a package count from 1.
func File(number, part int) string {
	name := "fathom_gen"
	if number > 1 {
		name += "_" + strconv.Itoa(number)
	}
	return name + [Parts]string{".go", "_test.go", "_ext_test.go"}[part]
}

var fileName = regexp.MustCompile(`^fathom_gen(?:_([2-9]|[1-9][0-9]{1,3}))?(?:_test|_ext_test)?\.go$`)

// Number returns the variant that a file with this base name belongs to, or 0 if it is no generated file.
func Number(name string) int {
	match := fileName.FindStringSubmatch(name)
	if match == nil {
		return 0
	}
	number, _ := strconv.Atoi(match[1]) // the first has none
	return max(number, 1)
}
