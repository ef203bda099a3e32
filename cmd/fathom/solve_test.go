package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
)

// workshop has the optimum 21 at 3 chairs and 1 table, and its relaxation 22 at 3 and 1.25.
const workshop = `Maximize
 profit: 5 chairs + 4 tables + 2
Subject To
 wood: 6 chairs + 4 tables <= 23
 hours: 2 chairs + 4 tables <= 11
Generals
 chairs tables
End
`

// marketSplit returns a model that has solutions at once, and a proof in no time that a test could wait.
func marketSplit() string {
	rng := rand.New(rand.NewPCG(1, 1))
	var objective, rows, binaries string
	for i := range 8 {
		objective += fmt.Sprintf(" + over%d + under%d", i, i)
		sum := 0
		for j := range 70 {
			weight := rng.IntN(100)
			rows, sum = rows+fmt.Sprintf(" + %d x%d", weight, j), sum+weight
			binaries += fmt.Sprintf(" x%d", j)
		}
		rows += fmt.Sprintf(" - over%d + under%d = %d\n", i, i, sum/2)
	}
	return "min\n" + objective + "\nst\n" + rows + "bin\n" + binaries + "\nend\n"
}

// inFolder moves the test to a new folder with the given files, as names and contents in turn.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for k := 0; k < len(files); k += 2 {
		if err := os.WriteFile(files[k], []byte(files[k+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

type outcome struct {
	stdout, stderr string
	status         int
}

func runCommand(stdin io.Reader, line string) outcome {
	var stdout, stderr strings.Builder
	cmd := newRootCommand()
	cmd.SetIn(stdin)
	cmd.SetOut(&stdout)
	cmd.SetErr(&stderr)
	cmd.SetArgs(strings.Fields(line))
	if err := cmd.Execute(); err != nil {
		return outcome{stdout.String(), stderr.String() + err.Error(), cli.ExitStatus(err)}
	}
	return outcome{stdout.String(), stderr.String(), 0}
}

// fields returns the named fields of a solve's JSON, as text.
func (o outcome) fields(t *testing.T, names ...string) string {
	t.Helper()
	var object map[string]json.RawMessage
	if err := json.Unmarshal([]byte(o.stdout), &object); err != nil || o.status != 0 {
		t.Fatalf("%v in %+v", err, o)
	}
	for k, name := range names {
		names[k] = string(object[name])
	}
	return strings.Join(names, " ")
}

func TestSolveReportsInJSON(t *testing.T) {
	inFolder(t, "w.lp", workshop, "hard.lp", marketSplit(), "start.sol", "chairs 2\n", "best.sol", "chairs 3\ntables 1\n",
		"none.lp", "min\n x\nst\n low: x >= 2\n high: x <= 1\n idle: y <= 1\nend", "crossed.lp", "min\n x\nbounds\n x <= -4\nend",
		"free.lp", "min\n - x\nst\n x >= 1\nend", "pulp.mps", "*SENSE:Maximize\nROWS\n N z\nCOLUMNS\n x z 1\nBOUNDS\n UP b x 4\nENDATA")
	for _, c := range [][3]string{
		{"w.lp --values", "status objective bound values", `"optimal" 21 21 {"chairs":3,"tables":1}`},
		{"-", "objective rows cols integers nonzeros", "21 2 2 2 4"},
		{"w.lp --relax", "objective", "22"},
		{"w.lp --duals", "slacks", `{"wood":1,"hours":1}`},
		{"w.lp --start start.sol --setting confdiving --kappa 0.5", "objective start", `21 "accepted"`},
		{"w.lp --debug-solution best.sol --without presolve --seed 3 --threads 2", "objective excluded", "21 "},
		{"pulp.mps", "objective", "0"},
		{"pulp.mps --maximize", "objective warnings", "4 "},
		{"none.lp --explain", "status objective bound conflict", `"infeasible" null null {"members":["low","high"],"irreducible":true}`},
		{"crossed.lp", "status", `"infeasible"`},
		{"free.lp", "status objective ray", `"unbounded" null {"x":1}`},
		{"w.lp --time-limit 0", "status objective bound nodes lp_iterations heuristics", `"time-limit" null null 0 0 {}`},
		{"hard.lp --time-limit 50ms", "status", `"time-limit"`},
		{"hard.lp --node-limit 5 --threads 1", "status nodes", `"node-limit" 5`},
		{"hard.lp --work-limit 1000", "status", `"work-limit"`},
		{"hard.lp --memory-limit 1KB", "status", `"memory-limit"`},
	} {
		if got := runCommand(strings.NewReader(workshop), "solve --json "+c[0]).fields(t, strings.Fields(c[1])...); got != c[2] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[2])
		}
	}
}

func TestSolveWritesASolutionThatCheckAccepts(t *testing.T) {
	inFolder(t, "w.lp", workshop)
	o := runCommand(nil, "solve w.lp --solution w.sol --cpuprofile w.prof")
	if !strings.HasPrefix(o.stdout, "status         optimal\nobjective      21\n") || !strings.Contains(o.stderr, "found by") {
		t.Errorf("got %+v", o)
	}
	if text, err := os.ReadFile("w.sol"); err != nil || string(text) != "=obj= 21\nchairs 3\ntables 1\n" {
		t.Errorf("got %q, %v", text, err)
	}
	if diff := cmp.Diff(outcome{stdout: "feasible\nobjective 21\n"}, runCommand(nil, "check w.lp w.sol"), cmp.AllowUnexported(outcome{})); diff != "" {
		t.Error(diff)
	}
}

func TestTheTimeLimitCoversASilentPipe(t *testing.T) {
	silent, w := io.Pipe()
	defer w.Close() //nolint:errcheck // It cannot fail.
	if got := runCommand(silent, "solve - --json --time-limit 10ms").fields(t, "status"); got != `"time-limit"` {
		t.Errorf("got %s", got)
	}
}

func TestCtrlCKeepsTheBestSolution(t *testing.T) {
	if runtime.GOOS == "windows" || runtime.GOOS == "js" {
		t.Skip("a process cannot interrupt itself here")
	}
	inFolder(t, "hard.lp", marketSplit())
	progress, stderr := io.Pipe()
	go func() {
		sent := false
		for lines := bufio.NewScanner(progress); lines.Scan(); {
			if self, err := os.FindProcess(os.Getpid()); err == nil && !sent && announcesSolution(lines.Text()) {
				sent = self.Signal(os.Interrupt) == nil
			}
		}
	}()
	var stdout bytes.Buffer
	cmd := newRootCommand()
	cmd.SetOut(&stdout)
	cmd.SetErr(stderr)
	cmd.SetArgs(strings.Fields("solve hard.lp --json --solution hard.sol --time-limit 2m"))
	err := cmd.Execute()
	if _ = stderr.Close(); err != nil || (outcome{stdout: stdout.String()}).fields(t, "status") != `"interrupted"` {
		t.Fatalf("got %s, %v", &stdout, err)
	}
	if o := runCommand(nil, "check hard.lp hard.sol"); o.status != 0 {
		t.Errorf("got %+v", o)
	}
}

func TestMistakesEndWithAMessage(t *testing.T) {
	inFolder(t, "w.lp", workshop, "cut.lp", workshop[:60], "other.sol", "sofas 1\n")
	missing := filepath.Join("nowhere", "w.sol")
	for line, want := range map[string]string{
		"solve":                               "usage: fathom solve FILE",
		"solve gone.lp":                       "gone.lp",
		"solve cut.lp":                        "cut.lp:4: ",
		"solve gone.lp --solution " + missing: "cannot write " + missing,
		"solve w.lp --solution w.lp":          "it is the model",
		"solve w.lp --json --solution -":      "both want standard output",
		"solve w.lp --time-limit soon":        "length of time",
		"solve w.lp --memory-limit 500":       "with its unit",
		"solve w.lp --gap -1":                 "gap",
		"solve w.lp --threads 0":              "threads",
		"solve w.lp --setting none":           "confdiving",
		"solve w.lp --without none":           "presolve",
		"solve w.lp --start other.sol":        `other.sol:1: the model has no column "sofas"`,
		"check - -":                           "only one",
		"check w.lp other.sol --tolerance -1": "--tolerance",
		"convert w.lp w.txt":                  "must end in .mps or .lp",
		"convert w.lp -":                      "needs --to",
	} {
		if o := runCommand(nil, line); o.status != 1 || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: got %+v, want %q", line, o, want)
		}
	}
}

func TestCheckRejects(t *testing.T) {
	inFolder(t, "w.lp", workshop)
	for solution, want := range map[string]string{
		"chairs 4":                     "row wood is 24, above its bound 23",
		"chairs 0.5":                   "column chairs is 0.5, which is not whole",
		"tables -1":                    "column tables is -1, below its bound 0",
		"=obj= 22\nchairs 3\ntables 1": "worth 21, not the 22",
	} {
		if o := runCommand(strings.NewReader(solution), "check w.lp -"); o.status != 2 || !strings.Contains(o.stdout+o.stderr, want) {
			t.Errorf("%q: got %+v, want %q", solution, o, want)
		}
	}
}

func TestConvertKeepsTheModel(t *testing.T) {
	inFolder(t, "w.lp", workshop)
	if o := runCommand(nil, "convert w.lp w.mps.gz"); o.status != 0 {
		t.Fatalf("got %+v", o)
	}
	want := "\\ Problem: model\n" + strings.Replace(workshop, "profit", "obj", 1)
	if diff := cmp.Diff(want, runCommand(nil, "convert w.mps.gz - --to lp").stdout); diff != "" {
		t.Error(diff)
	}
}
