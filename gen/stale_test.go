package gen_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/gen"
)

const smallModel = `package small

import (
	"example.com/app/helper"
	"github.com/fathom-mip/fathom/dsl"
)

const most = 3

//fathom:model
func Model(m *dsl.Model, n int, x *[]int) {
	*x = m.Ints(n, 0, most)
	m.Maximize(float64(helper.Sum(*x)))
}

func use() (*ModelResult, error) { return SolveModel(nil, 2) }
`

// stale returns the names of the generated files of package small that are not as they should be.
func (a app) stale() (names []string) {
	a.Helper()
	files, err := gen.Generate(a.Context(), a.dir, "./small")
	a.must(err)
	for _, file := range files {
		diff, err := file.Diff()
		if a.must(err); diff != "" {
			names = append(names, filepath.Base(file.Path))
		}
	}
	return names
}

func TestStaleCodeIsNoticed(t *testing.T) {
	a := newApp(t)
	a.write("small/small.go", smallModel)
	a.generate("./small")
	output, long := filepath.Join(a.dir, "small", "fathom_gen.go"), time.Unix(1e9, 0)
	a.must(os.Chtimes(output, long, long))
	a.generate("./small")
	if info, err := os.Stat(output); err != nil || !info.ModTime().Equal(long) {
		t.Errorf("a second run wrote the file again (error %v)", err)
	}

	// The test binary reads the sources when it runs, so one serves for every change.
	binary := filepath.Join(a.dir, "small.test")
	a.test("-c", "-o", binary, "./small")
	passes := func() bool { return a.runIn("small", binary) == nil }
	a.write("small/small.go", strings.Replace(smallModel, "SolveModel(nil, 2) }", "SolveModel(nil, 5) } // harmless", 1))
	if !passes() {
		t.Error("a change outside the model fails the generated test")
	}
	a.write("small/small.go", strings.Replace(smallModel, "Maximize", "Minimize", 1))
	if stale := a.stale(); passes() || !slices.Contains(stale, "fathom_gen.go") {
		t.Errorf("a change of the model goes unnoticed; stale: %v", stale)
	}
	a.write("small/small.go", smallModel)
	a.write("helper/helper.go", strings.Replace(a.read("helper/helper.go"), "total += v", "total -= v", 1))
	if passes() {
		t.Error("a change of a helper in another package passes the generated test")
	}

	a.write("small/small.go", strings.Replace(smallModel, "//fathom:model", "", 1))
	a.generate("./small")
	if left, _ := filepath.Glob(filepath.Join(a.dir, "small", "fathom_gen*")); len(left) > 0 {
		t.Errorf("with no model, these are left: %v", left)
	}
}

func TestOtherFilesAreNotOverwritten(t *testing.T) {
	file := gen.File{Path: filepath.Join(t.TempDir(), "fathom_gen.go"), Code: []byte("package p\n")}
	if err := os.WriteFile(file.Path, []byte("package mine\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := file.Write(); err == nil || !strings.Contains(err.Error(), "not written by fathom gen") {
		t.Errorf("error %v", err)
	}
}

func TestDiff(t *testing.T) {
	file := gen.File{Path: filepath.Join(t.TempDir(), "fathom_gen.go"), Code: []byte("a\nB\nc\nd\n")}
	if err := os.WriteFile(file.Path, []byte("a\r\nb\r\nc\r\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	const want = "-   2 b\n+   2 B\n+   4 d\n"
	if diff, err := file.Diff(); diff != want || err != nil {
		t.Errorf("got %q, error %v; want %q", diff, err, want)
	}
}
