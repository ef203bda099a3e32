// Orders follows a model from slow to fast, and from infeasible to a plan that breaks least.
package main

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"

	"github.com/fathom-mip/fathom/solver"
	"github.com/fathom-mip/fathom/solver/htmlreport"
)

//go:embed model.go
var source embed.FS

// works has 40 paints in three colours, and 60 orders for ten of them over twelve days.
func works() Works {
	w := Works{Days: 12, Batch: 100, Wash: [][]float64{{0, 20, 30}, {70, 0, 20}, {120, 90, 0}}}
	for paint := range 40 {
		w.Colour = append(w.Colour, paint%3)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for k := range 60 {
		day := min(w.Days-1, k/6+2+random.IntN(6))
		w.Orders = append(w.Orders, Order{fmt.Sprintf("A%02d", k+1), k / 6 * 7 % 40, day, 5 + 5*random.IntN(3)})
	}
	return w
}

// rushed is the works after some customers have asked for their paint by the second day.
func rushed() Works {
	w := works()
	for _, k := range []int{3, 4, 20, 33, 47} {
		w.Orders[k].Day = 1
	}
	return w
}

func main() {
	log.SetFlags(0)
	page := flag.String("html", "", "with slow, write the report to this `file` as a web page")
	flag.Parse()
	var err error
	switch ctx := context.Background(); flag.Arg(0) {
	case "slow":
		err = slow(ctx, *page)
	case "fast":
		err = fast(ctx)
	case "infeasible":
		_, err = SolvePaintworks(ctx, rushed())
	case "soft", "":
		err = soften(ctx)
	default:
		err = errors.New("the steps are slow, fast, infeasible and soft")
	}
	if err != nil {
		log.Fatal(err)
	}
}

func slow(ctx context.Context, page string) error {
	var report solver.Report
	_, err := SolveFirstTry(ctx, works(), solver.WithReport(&report), solver.WithWorkLimit(50_000_000))
	if err != nil && !errors.Is(err, solver.ErrNoSolution) {
		return err
	}
	if fmt.Print(report); page == "" {
		return nil
	}
	var html bytes.Buffer
	if err := htmlreport.Write(&html, &report, source); err != nil {
		return err
	}
	return os.WriteFile(page, html.Bytes(), 0o666)
}

func fast(ctx context.Context) error {
	res, err := SolvePaintworks(ctx, works())
	if err != nil {
		return err
	}
	fmt.Println(res.Status, res.Objective, res.Plan.Mix)
	return nil
}

func soften(ctx context.Context) error {
	c, err := SoftenPaintworks(ctx, rushed(), []solver.Soft{
		{Name: "order", Count: true},
		{Name: "order", Key: []any{"A48"}, Count: true, Priority: 1},
	})
	if err != nil {
		return err
	}
	for _, broken := range c.Broken {
		fmt.Println(broken)
	}
	fmt.Println(c.Amounts.Order, c.Objective, c.Plan.Mix)
	return nil
}
