package cluster_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
	"github.com/fathom-mip/fathom/solver/cluster"
)

// This needs a server and a worker, as "fathom-cluster serve" and "fathom-cluster work" start them.
func ExampleClient_Split() {
	ctx := context.Background()
	p, _, err := modelfile.Read(ctx, "hard.mps")
	if err != nil {
		log.Fatal(err)
	}
	client, err := cluster.Connect(ctx, cluster.Config{URL: os.Getenv("FATHOM_CLUSTER_URL")})
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()
	result, err := solver.Solve(ctx, p, client.Split())
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println(result.Status, result.Objective)
}
