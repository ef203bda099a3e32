// Roster plans a week of shifts under hard and soft rules, then explains a week that has no roster.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/fathom-mip/fathom/solver"
)

func ward() Ward {
	return Ward{
		Nurses: []Nurse{
			{Name: "Ash", Contract: 5, Leave: []Day{Mon}, Wishes: map[Day]int{Thu: 4, Sun: 5}},
			{Name: "Bay", Contract: 5, Leave: []Day{Tue}, Wishes: map[Day]int{Fri: 2, Sat: 1}},
			{Name: "Cam", Contract: 5, Wishes: map[Day]int{Wed: 5, Sun: 5}},
			{Name: "Dee", Contract: 4, Leave: []Day{Sun}, Wishes: map[Day]int{Tue: 2}},
		},
		Cover:    [7]Cover{Mon: {2, 1}, Tue: {2, 1}, Wed: {1, 2}, Thu: {2, 1}, Fri: {2, 1}, Sat: {1, 1}, Sun: {1, 1}},
		Overtime: 10, SplitWeekend: 6, Change: 1,
	}
}

// shortHanded is the same week with more leave.
func shortHanded() Ward {
	w := ward()
	w.Nurses[2].Leave = []Day{Wed, Thu}
	return w
}

func (d Duty) String() string {
	switch {
	case d.Early:
		return "early"
	case d.Late:
		return "late"
	}
	return "-"
}

func main() {
	ctx, w := context.Background(), ward()
	res, err := SolveRoster(ctx, w)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print("     ")
	for day := Mon; day <= Sun; day++ {
		fmt.Printf("%-6v", day)
	}
	fmt.Println("penalty")
	for n, nurse := range w.Nurses {
		fmt.Printf("%-5s", nurse.Name)
		for _, duty := range res.Plan.Duty[n] {
			fmt.Printf("%-6v", duty)
		}
		fmt.Println(res.Plan.Penalty[n])
	}
	fmt.Printf("%v, with a penalty of %.0f\n", res.Status, res.Objective)

	_, err = SolveRoster(ctx, shortHanded())
	conflict, ok := errors.AsType[*solver.InfeasibleError](err)
	if !ok {
		log.Fatalf("expected an infeasible week, got %v", err)
	}
	fmt.Println("\nIf Cam takes leave on Wed and Thu, these cannot all hold:")
	for _, rule := range conflict.Members() {
		fmt.Println(" ", rule)
	}
}
