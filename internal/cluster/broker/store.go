package broker

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

var errLocked = errors.New("locked")

// claimStore checks that a server can write its store, and keeps others out
// of it until the file is closed or the process ends, however that happens.
func claimStore(folder string) (*os.File, error) {
	unwritable := func(err error) error {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("cannot write the store %s: %w; name another folder with --store", folder, err)
	}
	data := filepath.Join(folder, "jetstream") // where the server keeps its files
	if err := os.MkdirAll(data, 0o700); err != nil {
		return nil, unwritable(err)
	}
	probe, err := os.CreateTemp(data, "probe")
	if err != nil {
		return nil, unwritable(err)
	}
	_, err = probe.WriteString("room")
	if err := cmp.Or(err, probe.Close(), os.Remove(probe.Name())); err != nil {
		return nil, unwritable(err)
	}
	f, err := os.OpenFile(filepath.Join(folder, "lock"), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, unwritable(err)
	}
	// Any other error comes from a file system without locks, which is no reason to refuse.
	if errors.Is(lock(f), errLocked) {
		_ = f.Close() // Nothing was written.
		return nil, fmt.Errorf("another server is using the store %s; stop it, or name another folder with --store", folder)
	}
	return f, nil
}
