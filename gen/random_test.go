package gen_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var (
	randomModels = flag.Int("models", 200, "the number of random models")
	randomDepth  = flag.Int("depth", 2, "how deeply the random models nest")
	randomSeed   = flag.Uint64("seed", 1, "the seed of the random models")
)

// TestRandomModels checks that each random model function is refused at a
// position within it, or means what it computes as plain Go.
func TestRandomModels(t *testing.T) {
	a := newApp(t)
	var models []string
	for i := range *randomModels {
		g := &grammar{Rand: rand.New(rand.NewPCG(*randomSeed, uint64(i))), depth: *randomDepth}
		models = append(models, g.model(fmt.Sprint("M", i)))
	}
	source := func() string { return randomPrelude + strings.Join(models, "") }
	a.write("random/random.go", source())
	lines := strings.SplitAfter(source(), "\n")
	for _, e := range a.refusals("./random") {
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
	a.write("random/random.go", source())
	a.addOracle("random", source())
	a.generate("./random")
	a.test("-vet=off", "./random")
}
