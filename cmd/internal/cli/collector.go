package cli

import "os"

// ballast is never touched, so it takes addresses and no memory.
var ballast []byte

// CollectLess makes the garbage collector act as if the heap were larger by 32 MiB.
// A small solve then ends before the first collection, and a large one takes
// hardly more memory than it would have. It yields to GOGC and GOMEMLIMIT.
func CollectLess() {
	if ballast == nil && os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		ballast = make([]byte, 32<<20)
	}
}
