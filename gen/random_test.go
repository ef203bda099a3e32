package gen_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/gen"
)

var (
	randomModels = flag.Int("models", 200, "the number of random models")
	randomDepth  = flag.Int("depth", 2, "how deeply the random models nest")
	randomSeed   = flag.Uint64("seed", 1, "the seed of the random models")
	randomDraws  = flag.Int("draws", 1, "the number of data sets for each random model")
	widenedShare = flag.Int("widened", 40, "how many in a hundred have extreme constants, tiny gaps and sized integers")
)

// TestRandomModels checks that each random model function is refused at a
// position within it, or means what it computes as plain Go.
func TestRandomModels(t *testing.T) {
	a := newApp(t)
	var models []string
	for i := range *randomModels {
		g := &grammar{Rand: rand.New(rand.NewPCG(*randomSeed, uint64(i))), depth: *randomDepth}
		if name := fmt.Sprint("M", i); i%100 < *widenedShare {
			models = append(models, g.widenedModel(name))
		} else {
			models = append(models, g.model(name))
		}
	}
	source := func() string { return randomPrelude + extremePrelude + strings.Join(models, "") }
	a.write("random/random.go", source())
	lines := strings.SplitAfter(source(), "\n")
	files, err := gen.Generate(t.Context(), a.dir, "./random")
	refused, _ := errors.AsType[gen.Errors](err)
	for _, e := range refused {
		before := modelName.FindAllString(strings.Join(lines[:e.Pos.Line], ""), -1)
		if len(before) == 0 || strings.Contains(e.Message, "report it") || !strings.Contains(e.Message, "; ") {
			t.Fatalf("not a refusal of a model, with advice: %v\n%s", e, lines[e.Pos.Line-1])
		}
		models[len(before)-1] = ""
	}
	models = slices.DeleteFunc(models, func(m string) bool { return m == "" })
	if t.Logf("%d of %d models compile", len(models), *randomModels); len(models) < *randomModels*3/4 {
		t.Error("too many models are refused")
	}
	if refused != nil {
		a.write("random/random.go", source())
		files, err = gen.Generate(t.Context(), a.dir, "./random")
	}
	a.must(err)
	for _, file := range files {
		a.must(file.Write())
	}
	var names []string
	for _, match := range modelName.FindAllStringSubmatch(source(), -1) {
		names = append(names, match[1])
	}
	a.addLeanOracle(*randomDraws, names, *randomSeed)
	a.test("-vet=off", "./random")
}
