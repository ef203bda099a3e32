package gen_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"
)

var update = flag.Bool("update", false, "rewrite the generated code and results in testdata/golden")

const goldenMain = `package main

import (
	"context"
	"fmt"
%s)

func main() {%s
}
`

const goldenRun = `
	fmt.Println("-- %s --")
	if res, err := %[1]s.SolveModel(context.Background(), %[1]s.Example); err != nil {
		fmt.Println(err)
	} else {
		p, _ := %[1]s.BuildModel(%[1]s.Example)
		fmt.Printf("%%v %%.6g\n%%+v\n", res.Status, res.Objective, res.Plan)
		fmt.Println(p.NumRows(), "rows,", p.NumCols(), "columns,", p.NumIntegers(), "integer,", p.NumNonzeros(), "nonzeros")
	}`

// TestGolden compares, for each archive, what is generated from model.go and what solving it gives.
func TestGolden(t *testing.T) {
	a := newApp(t)
	paths, err := filepath.Glob("testdata/golden/*.txtar")
	a.must(err)
	archives := map[string]*txtar.Archive{}
	var imports, runs string
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".txtar")
		archives[name], err = txtar.ParseFile(path)
		a.must(err)
		a.write("golden/"+name+"/model.go", string(archives[name].Files[0].Data))
		imports += fmt.Sprintf("\t%q\n", "example.com/app/golden/"+name)
		runs += fmt.Sprintf(goldenRun, name)
	}
	a.write("golden/main.go", fmt.Sprintf(goldenMain, imports, runs))
	a.generate("./golden/...")
	out, err := a.goCommand("run", "-ldflags=-s -w", "./golden")
	results := txtar.Parse([]byte(out)).Files
	if err != nil || len(results) != len(paths) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, result := range results {
		want := archives[result.Name]
		got := txtar.Format(&txtar.Archive{Comment: want.Comment, Files: []txtar.File{
			want.Files[0], {Name: "fathom_gen.go", Data: []byte(a.read("golden/" + result.Name + "/fathom_gen.go"))}, {Name: "result", Data: result.Data},
		}})
		if *update {
			a.must(os.WriteFile(paths[i], got, 0o644))
		} else if diff := cmp.Diff(strings.ReplaceAll(string(txtar.Format(want)), "\r\n", "\n"), string(got)); diff != "" {
			t.Errorf("%s (-want +got; -update accepts it):\n%s", paths[i], diff)
		}
	}
}
