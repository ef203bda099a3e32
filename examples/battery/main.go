// Battery schedules a store a day ahead, carries out the first hour, and schedules again.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/fathom-mip/fathom/solver"
)

// The lengths of the horizon and of the step between schedules, in periods.
const horizon, step = 96, 4

var battery = Battery{Capacity: 200, Power: 50, Retain: 0.93}

// forecast returns the price in period t of the day, as it is expected in period now.
// It is negative around noon, and the forecast's error shrinks as t comes nearer.
func forecast(now, t int) float64 {
	hour := float64(t%horizon) * quarter
	bump := func(at, width float64) float64 { return math.Exp(-(hour - at) * (hour - at) / width) }
	price := 0.09 + 0.08*bump(7.5, 3) - 0.13*bump(13, 5) + 0.15*bump(19, 4) + 0.008*math.Sin(float64(t*t))
	return price + 0.0002*float64(t-now)*math.Sin(float64(t)/7)
}

// roll schedules each hour of a day in turn, and returns the periods that were carried out.
func roll(ctx context.Context, report func(Outlook, *ScheduleResult)) (done []Period, err error) {
	var last *ScheduleResult
	level := battery.Capacity / 2
	for now := 0; now < horizon; now += step {
		d := Outlook{Battery: battery, Level: level}
		for t := range horizon {
			d.Price = append(d.Price, forecast(now, now+t))
		}
		last, err = ScheduleRun{Previous: last}.Solve(ctx, d, solver.WithShift(step), solver.WithGap(1e-7))
		if err != nil {
			return nil, fmt.Errorf("period %d: %w", now, err)
		}
		report(d, last)
		done = append(done, last.Plan[:step]...)
		level = last.Plan[step-1].Level
	}
	return done, nil
}

func main() {
	picture := flag.String("svg", "", "write a plot of the day to this `file`")
	flag.Parse()

	fmt.Println("hour  price  level  expected in the next 24 hours")
	hour := 0
	day, err := roll(context.Background(), func(d Outlook, res *ScheduleResult) {
		if hour%3 == 0 {
			fmt.Printf("%4d %6.3f %6.0f %9.2f\n", hour, d.Price[0], d.Level, res.Objective)
		}
		hour++
	})
	if err != nil {
		log.Fatal(err)
	}
	var prices []float64
	earned := 0.0
	for t, p := range day {
		prices = append(prices, forecast(t, t))
		earned += prices[t] * quarter * (p.Out - p.In)
	}
	fmt.Printf("earned %.2f, with %.0f kWh left\n", earned, day[len(day)-1].Level)
	if *picture != "" {
		if err := os.WriteFile(*picture, plot(prices, day), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
