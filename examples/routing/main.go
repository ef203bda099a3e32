// Routing finds the shortest round of deliveries, and can draw it on a map.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
)

var round = []Stop{
	{"Depot", 30, 17}, {"Ashby", 4, 30}, {"Brook", 11, 34}, {"Cliff", 12, 26},
	{"Dale", 3, 9}, {"Elm", 9, 2}, {"Ford", 14, 10}, {"Glen", 26, 22},
	{"Heath", 35, 24}, {"Isle", 49, 33}, {"Jetty", 58, 31}, {"Kiln", 54, 24},
	{"Lock", 45, 8}, {"Moor", 56, 10}, {"Nook", 52, 2}, {"Oak", 31, 4},
}

func main() {
	picture := flag.String("svg", "", "write a map to this `file`")
	flag.Parse()

	res, err := SolveTour(context.Background(), round)
	if err != nil {
		log.Fatal(err)
	}
	var tour []Stop
	for _, s := range loops(len(round), res.Plan.Drive)[0] {
		tour = append(tour, round[s])
	}
	fmt.Printf("%v: %.1f km\n", res.Status, res.Objective)
	for _, stop := range tour {
		fmt.Print(stop.Name, " ")
	}
	fmt.Println(tour[0].Name)
	if *picture != "" {
		if err := os.WriteFile(*picture, drawMap(tour), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
