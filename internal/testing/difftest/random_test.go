package difftest

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

var (
	small  = flag.Uint64("small", 2000, "number of small cases")
	medium = flag.Uint64("medium", 100, "number of medium cases")
	large  = flag.Uint64("large", 15, "number of large cases")
	from   = flag.Uint64("from", 0, "first seed")
	peers  = flag.Bool("peers", false, "settle medium and large cases by scip and highs, which must be on the path")
	files  = flag.String("files", "testdata/*.lp", "pattern of the files to transform")
	keep   = flag.String("keep", "", "folder for shrunk disagreements, in the form of testdata")
	unsure = flag.Bool("unsure", false, "treat the status numerical-trouble as a disagreement")
)

// header is the comment that opens a kept file.
type header struct {
	Answer
	Unit float64
	Run
}

const headerPrefix = `\ hunt 1 `

func hunt(t *testing.T, count uint64, draw func(uint64) *Case, reference Reference) {
	faults, statuses := map[Fault]int{}, map[solver.Status]int{}
	for seed := *from; seed < *from+count; seed++ {
		c := draw(seed)
		want := reference(c)
		if statuses[want.Status]++; want.Status == 0 {
			continue
		}
		fault, text := c.Judge(want)
		faults[fault]++
		if !fault.Wrong() && (fault != Unsure || !*unsure) {
			continue
		}
		if *keep != "" {
			text = save(t, fmt.Sprintf("%s-%s-%d.lp", fault, t.Name()[len("Test"):], seed), c, reference, fault)
		}
		t.Errorf("seed %d: %s: %s", seed, fault, text)
	}
	t.Logf("%d cases; truth %v; faults %v", count, statuses, faults)
	if agreed := uint64(faults[None]); agreed < count*2/3 {
		t.Errorf("only %d of %d cases were settled and solved", agreed, count)
	}
}

// save shrinks a case, writes it, and describes it.
func save(t *testing.T, name string, c *Case, reference Reference, fault Fault) string {
	want := reference(c)
	if fault != Hung {
		c, want = c.Shrink(reference, fault)
	}
	line, err := json.Marshal(header{Answer{want.Status, want.Objective * c.CostScale}, c.CostScale, c.Run})
	if err != nil {
		t.Fatal(err)
	}
	file := bytes.NewBufferString(headerPrefix + string(line) + "\n")
	if err := modelfile.WriteLP(file, c.Problem()); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(*keep, name), file.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	if fault == Hung {
		return name
	}
	_, text := c.Judge(want)
	return fmt.Sprintf("%s: %s; off %v; right without any of %v", name, text, c.Off, c.Blame(want, fault))
}

func TestSmall(t *testing.T) { hunt(t, *small, Small, Enumerate) }

func TestMedium(t *testing.T) { hunt(t, *medium, Medium, peersOr(t, Bare)) }

func TestLarge(t *testing.T) { hunt(t, *large, Large, peersOr(t, Itself)) }

func peersOr(t *testing.T, own Reference) Reference {
	if *peers {
		return Peers(t.TempDir())
	}
	return own
}

func eachFile(t *testing.T, test func(t *testing.T, path string, p *model.Problem)) {
	paths, err := filepath.Glob(*files)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s: %v", *files, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p, _, err := modelfile.Read(t.Context(), path)
			if err != nil {
				t.Fatal(err)
			}
			test(t, path, p)
		})
	}
}

// TestKept solves what earlier hunts found, as it was found and with the default options.
func TestKept(t *testing.T) {
	eachFile(t, func(t *testing.T, path string, p *model.Problem) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var h header
		if err := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte(headerPrefix)))).Decode(&h); err != nil {
			t.Fatal(err)
		}
		for _, run := range []Run{h.Run, {Seed: 1}} {
			if fault, text := run.Judge(p, h.Answer, h.Unit); fault != None {
				t.Errorf("%s with %+v: %s", fault, run, text)
			}
		}
	})
}

// TestFiles checks that permuting, negating and scaling do not move the optimum of a file that is quickly solved.
func TestFiles(t *testing.T) {
	const work, transforms = 300_000_000, 3
	eachFile(t, func(t *testing.T, _ string, p *model.Problem) {
		want, unit := Run{}.settleProblem(p, work), 0.0
		if want.Status == 0 {
			t.Skip("not solved within the work limit")
		}
		for _, c := range p.Cost {
			unit = max(unit, c, -c)
		}
		for seed := *from; seed < *from+transforms; seed++ {
			fault, text := Run{Seed: seed}.Judge(Transform(p, seed), want, unit/10, solver.WithWorkLimit(2*work))
			if fault.Wrong() || fault == Unsure && *unsure {
				t.Errorf("seed %d: %s: %s", seed, fault, text)
			}
		}
	})
}

func TestAPanicInTheReferenceIsNoSkip(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the case passed for one that is too hard")
		}
	}()
	p := &model.Problem{Cost: []float64{1}, ColLower: []float64{0}, ColUpper: []float64{1}, Kinds: []model.Kind{model.Integer}}
	p.Lazy = func([]float64) ([]model.Row, error) { panic("fault") }
	Run{}.settleProblem(p, workLimit)
}
