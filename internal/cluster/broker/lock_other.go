//go:build (!unix && !windows) || aix

package broker

import (
	"errors"
	"os"
)

func lock(*os.File) error { return errors.ErrUnsupported }
