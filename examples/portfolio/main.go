// Portfolio traces the efficient frontier of a market, with and without a limit on the number of holdings.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
)

// market returns made-up assets. Each moves with the economy, with interest rates, and by itself.
func market() Market {
	assets := []struct {
		name                        string
		gain, economy, rates, alone float64
	}{
		{"bonds", 0.030, 0.00, 0.05, 0.03},
		{"credit", 0.042, 0.04, 0.04, 0.05},
		{"gold", 0.035, -0.03, 0.02, 0.14},
		{"utilities", 0.058, 0.07, 0.05, 0.11},
		{"food", 0.062, 0.08, 0.01, 0.11},
		{"property", 0.066, 0.11, 0.06, 0.12},
		{"health", 0.078, 0.09, 0.00, 0.15},
		{"banks", 0.080, 0.16, -0.07, 0.14},
		{"energy", 0.084, 0.11, -0.05, 0.21},
		{"machines", 0.088, 0.16, -0.01, 0.14},
		{"software", 0.104, 0.18, 0.03, 0.20},
		{"chips", 0.115, 0.22, 0.01, 0.25},
	}
	var m Market
	for i, a := range assets {
		row := make([]float64, len(assets))
		for j, b := range assets {
			row[j] = a.economy*b.economy + a.rates*b.rates
		}
		row[i] += a.alone * a.alone
		m.Names, m.Return, m.Covariance = append(m.Names, a.name), append(m.Return, a.gain), append(m.Covariance, row)
	}
	return m
}

// frontier returns the best portfolio for each target from 4 to 11 per cent, in quarters of one.
func frontier(ctx context.Context, m Market, holdings int) ([]Portfolio, error) {
	var best []Portfolio
	for quarters := 16; quarters <= 44; quarters++ {
		res, err := SolveInvest(ctx, Mandate{Market: m, Target: float64(quarters) / 400, Holdings: holdings})
		if err != nil {
			return nil, err
		}
		best = append(best, res.Plan)
	}
	return best, nil
}

// risk is the standard deviation of a portfolio's return.
func (p Portfolio) risk() float64 { return math.Sqrt(p.Variance) }

func main() {
	holdings := flag.Int("holdings", 3, "the most assets to hold")
	picture := flag.String("svg", "", "write a plot of the frontier to this file")
	flag.Parse()
	m := market()
	limited, err := frontier(context.Background(), m, *holdings)
	if err != nil {
		log.Fatal(err)
	}
	free, err := frontier(context.Background(), m, len(m.Names))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("return   risk  with no limit  shares")
	for k := 0; k < len(limited); k += 4 {
		var shares []string
		for i, share := range limited[k].Share {
			if share >= 0.005 {
				shares = append(shares, fmt.Sprintf("%s %.0f", m.Names[i], 100*share))
			}
		}
		fmt.Printf("%5.1f%% %5.1f%% %13.1f%%  %s\n", 100*limited[k].Return, 100*limited[k].risk(), 100*free[k].risk(), strings.Join(shares, ", "))
	}
	if *picture != "" {
		if err := os.WriteFile(*picture, plot(m, limited, free, *holdings), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
