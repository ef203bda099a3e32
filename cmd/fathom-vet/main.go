// Fathom-vet reports what "fathom gen" would refuse, and generated code that is stale.
//
//	fathom-vet ./...
//	go vet -vettool=$(which fathom-vet) ./...
package main

import (
	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/fathom-mip/fathom/gen/vet"
)

func main() { singlechecker.Main(vet.Analyzer) }
