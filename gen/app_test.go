package gen_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/gen"
	"github.com/fathom-mip/fathom/gen/load"
)

// app is a module outside the checkout that uses Fathom, with the packages of testdata/app.
type app struct {
	*testing.T
	dir string
}

func newApp(t *testing.T) app {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is not installed")
	}
	a := app{t, os.Getenv("FATHOM_KEEP_APP")} // a new directory in which to look at what failed
	if a.dir == "" {
		a.dir = t.TempDir()
	}
	checkout, err := filepath.Abs("..")
	a.must(err)
	a.must(os.CopyFS(a.dir, os.DirFS("testdata/app")))
	mod, err := os.ReadFile("../go.mod")
	a.must(err)
	sums, err := os.ReadFile("../go.sum")
	a.must(err)
	a.write("go.sum", string(sums))
	a.write("go.mod", strings.Replace(string(mod), "module "+load.Module, "module example.com/app", 1)+
		fmt.Sprintf("\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", load.Module, checkout))
	return a
}

func (a app) must(err error) {
	a.Helper()
	if err != nil {
		a.Fatal(err)
	}
}

func (a app) write(name, text string) {
	a.Helper()
	path := filepath.Join(a.dir, name)
	a.must(os.MkdirAll(filepath.Dir(path), 0o755))
	a.must(os.WriteFile(path, []byte(text), 0o644))
}

func (a app) read(name string) string {
	a.Helper()
	text, err := os.ReadFile(filepath.Join(a.dir, name))
	a.must(err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func (a app) generate(patterns ...string) {
	a.Helper()
	files, err := gen.Generate(a.Context(), a.dir, patterns...)
	a.must(err)
	for _, file := range files {
		a.must(file.Write())
	}
}

// refusals returns the errors of the models in a package.
func (a app) refusals(pattern string) gen.Errors {
	a.Helper()
	_, err := gen.Generate(a.Context(), a.dir, pattern)
	refused, ok := errors.AsType[gen.Errors](err)
	if !ok {
		a.must(err)
	}
	return refused
}

func (a app) goCommand(args ...string) (string, error) {
	command := exec.CommandContext(a.Context(), "go", args...)
	command.Dir = a.dir
	out, err := command.CombinedOutput()
	return string(out), err
}

func (a app) runIn(dir, program string) error {
	command := exec.CommandContext(a.Context(), program)
	command.Dir = filepath.Join(a.dir, dir)
	return command.Run()
}

// test runs the tests of packages of the app. They are not optimised, to compile sooner.
func (a app) test(args ...string) string {
	a.Helper()
	out, err := a.goCommand(append([]string{"test", "-gcflags=example.com/app/...=-N -l -dwarf=false", "-ldflags=-s -w"}, args...)...)
	if err != nil {
		a.Fatalf("%v\n%s", err, out)
	}
	return out
}

var modelName = regexp.MustCompile(`(?m)^//fathom:model\nfunc (\w+)`)

// addOracle writes a test that compares each model in the source with enumeration.
func (a app) addOracle(pkg, source string) {
	calls := ""
	for _, match := range modelName.FindAllStringSubmatch(source, -1) {
		calls += fmt.Sprintf(`
	oracle.Agree(t, %q, Example, %[1]s, func(d Data) (Plan, float64, error) {
		res, err := Solve%[1]s(t.Context(), d, solver.WithGap(0))
		if err != nil {
			return Plan{}, 0, err
		}
		return res.Plan, res.Objective, nil
	}, Build%[1]s, Check%[1]s)`, match[1])
	}
	a.write(pkg+"/oracle_test.go", fmt.Sprintf(`package %s

import (
	"testing"

	"example.com/app/oracle"
	"%s/solver"
)

func TestAgree(t *testing.T) {%s
}
`, pkg, load.Module, calls))
}

func TestModelsMeanWhatGoComputes(t *testing.T) {
	a := newApp(t)
	names, err := filepath.Glob("testdata/app/meaning/*.go")
	a.must(err)
	source := ""
	for _, name := range names {
		source += a.read("meaning/" + filepath.Base(name))
	}
	a.addOracle("meaning", source)
	a.generate("./meaning")
	a.test("-vet=all", "./meaning")
}

func TestRefusals(t *testing.T) {
	a := newApp(t)
	got := map[int]string{}
	for _, e := range a.refusals("./refused") {
		if got[e.Pos.Line] = e.Message; filepath.Base(e.Pos.Filename) != "refused.go" || e.Pos.Column == 0 {
			t.Errorf("the position is not in the model's file: %v", e)
		}
	}
	for i, line := range strings.Split(a.read("refused/refused.go"), "\n") {
		_, want, refused := strings.Cut(line, "// want: ")
		if message, ok := got[i+1]; ok != refused || !strings.Contains(message, want) {
			t.Errorf("line %d: %s\n\tgot: %s", i+1, strings.TrimSpace(line), message)
		}
	}
}

func TestTypedAnswers(t *testing.T) {
	a := newApp(t)
	a.generate("./answers")
	a.test("./answers")
}
