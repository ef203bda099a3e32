//go:build !unix

package cli

import "os"

func hangUps() []os.Signal { return nil }

// OutliveReaders does nothing, since no signal comes of a closed pipe here.
func OutliveReaders() {}

func readerLeft(error) bool { return false }
