// Package variant describes the builds that generated code is right for, and
// names the files that hold the code for each.
package variant

import (
	"go/build"
	"go/build/constraint"
	"go/version"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// Constraint is a build constraint, as the sorted operands of its &&. The empty one always holds.
type Constraint []string

// oldestGo is the oldest release that builds Fathom. To name an older one in a
// generated file would only take language features away from it.
const oldestGo = "go1.26"

// Of returns the constraint of a Go file, from its name and its //go:build line.
func Of(path string, text []byte) Constraint {
	c := Constraint(platformOf(filepath.Base(path)))
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "package ") {
			break
		}
		if x, err := constraint.Parse(line); err == nil && constraint.IsGoBuild(line) {
			c = append(c, operands(x)...)
		}
	}
	return c.And(nil)
}

func operands(x constraint.Expr) []string {
	switch x := x.(type) {
	case *constraint.AndExpr:
		return append(operands(x.X), operands(x.Y)...)
	case *constraint.OrExpr:
		return []string{"(" + x.String() + ")"}
	case *constraint.TagExpr:
		if version.IsValid(x.Tag) && version.Compare(x.Tag, oldestGo) <= 0 {
			return nil
		}
	}
	return []string{x.String()}
}

// platformOf returns the operating system and architecture that end a file's name.
func platformOf(name string) (tags []string) {
	nowhere := build.Context{GOOS: "none", GOARCH: "none", OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	stem, _, _ := strings.Cut(name, ".")
	for _, word := range slices.Backward(strings.Split(strings.TrimSuffix(stem, "_test"), "_")[1:]) {
		if built, _ := nowhere.MatchFile("", name); built {
			break
		}
		nowhere.BuildTags = append(nowhere.BuildTags, word)
	}
	return nowhere.BuildTags
}

// And returns the constraint that both hold.
func (c Constraint) And(d Constraint) Constraint {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(c, d))))
}

// Implies reports whether c has every operand of d.
func (c Constraint) Implies(d Constraint) bool { return len(c.And(d)) == len(c) }

// String returns the constraint as gofmt writes it, or "".
func (c Constraint) String() string {
	if x := c.expr(); x != nil {
		return x.String()
	}
	return ""
}

func (c Constraint) expr() constraint.Expr {
	x, _ := constraint.Parse("//go:build " + strings.Join(c, " && ")) // only the empty one fails
	return x
}

// Tags returns the tags in c that a -tags flag is meant to set.
func (c Constraint) Tags() (tags []string) {
	if x := c.expr(); x != nil {
		x.Eval(func(tag string) bool { // it asks about every tag
			if !slices.Contains(toolTags, tag) && !strings.Contains(tag, ".") && platformOf("file_"+tag+".go") == nil {
				tags = append(tags, tag)
			}
			return false
		})
	}
	return tags
}

// toolTags are set by the go command, or by convention never.
var toolTags = []string{"asan", "cgo", "gc", "gccgo", "ignore", "msan", "race", "unix"}
