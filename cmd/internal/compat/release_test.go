package compat

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

var (
	releases = flag.Bool("releases", false, "test against the recorded releases, which builds every command")
	record   = flag.String("record", "", "write the record in testdata/`name` anew")
	checkout = flag.String("checkout", "../../..", "the `folder` of the module to test or to record")
)

// programs is the folder of the checkout's commands.
var programs string

func TestMain(m *testing.M) {
	programs = must(os.MkdirTemp("", "fathom-compat"))
	status := m.Run()
	_ = os.RemoveAll(programs) // It is temporary.
	os.Exit(status)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// release is the folder of a record.
type release string

func eachRelease(t *testing.T, test func(*testing.T, release)) {
	folders := must(filepath.Glob("testdata/*"))
	switch {
	case *record != "":
		folders = []string{filepath.Join("testdata", *record)}
	case !*releases:
		t.Skip("it needs -releases")
	case len(folders) == 0:
		t.Fatal("no release is recorded")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, release(must(filepath.Abs(folder)))) })
	}
}

func (r release) path(name string) string { return filepath.Join(string(r), name) }

// stored returns a file of the record. While recording, it first writes what made returns.
func (r release) stored(t *testing.T, name string, made func() []byte) []byte {
	if *record != "" {
		if err := os.WriteFile(r.path(name), made(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	// Git may have changed the line ends.
	return bytes.ReplaceAll(must(os.ReadFile(r.path(name))), []byte("\r\n"), []byte("\n"))
}

// keepsLines fails for each line of a stored listing that today's lacks.
func (r release) keepsLines(t *testing.T, name string, list func(released []string) []string) {
	text := r.stored(t, name, func() []byte { return []byte(strings.Join(list(nil), "\n") + "\n") })
	released := strings.Split(strings.TrimSpace(string(text)), "\n")
	today := list(released)
	for _, line := range released {
		if !slices.Contains(today, line) {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
}

var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-C", *checkout, "-o", programs+string(filepath.Separator), "./cmd/...").CombinedOutput()
})

// run returns the standard output of one of the checkout's commands.
func run(t *testing.T, folder, line string) []byte {
	t.Helper()
	if output, err := build(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	words := strings.Fields(line)
	var stderr bytes.Buffer
	cmd := exec.Command(filepath.Join(programs, words[0]), words[1:]...)
	cmd.Dir, cmd.Stderr = folder, &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", line, err, output, &stderr)
	}
	return output
}

func TestCommandsAndFlags(t *testing.T) {
	flags := regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)`)
	commands := regexp.MustCompile(`(?m)^  (\w+)`)
	eachRelease(t, func(t *testing.T, r release) {
		r.keepsLines(t, "flags.txt", func([]string) (lines []string) {
			for queue := []string{"fathom", "fathom-bench", "fathom-cluster", "fathom-study"}; len(queue) > 0; queue = queue[1:] {
				help := string(run(t, "", queue[0]+" --help"))
				for _, match := range flags.FindAllStringSubmatch(help, -1) {
					if lines = append(lines, queue[0]+" "+match[2]); match[1] != "" {
						lines = append(lines, queue[0]+" "+match[1]+" for "+match[2])
					}
				}
				_, list, _ := strings.Cut(help, "Available Commands:")
				list, _, _ = strings.Cut(list, "\n\n")
				for _, match := range commands.FindAllStringSubmatch(list, -1) {
					if match[1] != "help" && match[1] != "completion" {
						queue = append(queue, queue[0]+" "+match[1])
					}
				}
			}
			return lines
		})
	})
}

// The application's generated code is as the release wrote it. Its tests solve each model, and find the code fresh.
func TestGeneratedCode(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		if *record != "" {
			run(t, r.path("app"), "fathom gen")
		}
		if output, err := exec.Command("go", "test", "-C", r.path("app"), "-count=1", ".").CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	})
}
