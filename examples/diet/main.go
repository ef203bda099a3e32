// Diet finds the cheapest day's food, and what each rule adds to its price.
package main

import (
	"context"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
)

//go:embed foods.csv
var sample []byte

// day returns the rules for an adult's day. The nutrients are headings in the file of foods.
func day() Data {
	return Data{
		AtLeast: map[string]float64{
			"Energy (kcal)": 2400, "Protein (g)": 70, "Fibre (g)": 30, "Calcium (mg)": 1000, "Vitamin C (mg)": 90,
		},
		AtMost:   map[string]float64{"Fibre (g)": 50, "Sodium (mg)": 2000},
		MaxKilos: 1,
	}
}

// nutrients returns those that some rule mentions, sorted.
func (d Data) nutrients() []string {
	all := maps.Clone(d.AtLeast)
	maps.Copy(all, d.AtMost)
	return slices.Sorted(maps.Keys(all))
}

func main() {
	log.SetFlags(0)
	path := flag.String("foods", "", "read the foods from this CSV `file` (default: the sample)")
	decimal := flag.String("decimal", "", "the file's decimal `mark`, point or comma (default: as its numbers show)")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; name a file with -foods", flag.Arg(0))
	}
	if err := run(*path, decimalMark(*decimal)); err != nil {
		log.Fatal(err)
	}
}

func run(path string, mark decimalMark) (err error) {
	if mark != "" && mark != point && mark != comma {
		return fmt.Errorf("-decimal is %q; want point or comma", mark)
	}
	file := sample
	if path != "" {
		if file, err = os.ReadFile(path); err != nil {
			return err
		}
	}
	d := day()
	if d.Foods, err = readFoods(file, d.nutrients(), mark); err != nil {
		return fmt.Errorf("reading the foods: %w", err)
	}

	res, err := SolveDiet(context.Background(), d)
	if err != nil {
		return err
	}
	fmt.Printf("%.2f a day, choosing from %d foods\n", res.Objective, len(d.Foods))
	for f, food := range d.Foods {
		if grams := 1000 * res.Plan.Kilos[f]; grams >= 0.5 {
			fmt.Printf("%5.0f g  %s\n", grams, food.Name)
		}
	}
	fmt.Printf("\n%-26s %6s  %s\n", "rule", "intake", "shadow price")
	report := func(sign string, limits, duals map[string]float64) {
		for _, n := range slices.Sorted(maps.Keys(limits)) {
			price := "none"
			if duals[n] != 0 {
				price = fmt.Sprintf("%+.4f", duals[n])
			}
			fmt.Printf("%-15s %s %7.0f %6.0f  %s\n", n, sign, limits[n], res.Plan.Intake[n], price)
		}
	}
	report(">=", d.AtLeast, res.Duals.AtLeast)
	report("<=", d.AtMost, res.Duals.AtMost)
	return nil
}
