package gen

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/emit"
)

// File is a generated file as it should be.
type File struct {
	Path string
	Code []byte // nil if the file should no longer exist
}

// present returns the file as it is, with Unix line ends, or nil if there is none.
func (f File) present() ([]byte, error) {
	text, err := os.ReadFile(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), err
}

func (f File) generatedBefore() bool {
	text, _ := f.present() // a file that cannot be read is not ours to remove
	return bytes.Contains(text, []byte(emit.Header))
}

// Diff returns how the file on disk (-) differs from what it should be (+), or "".
func (f File) Diff() (string, error) {
	text, err := f.present()
	switch {
	case err != nil || bytes.Equal(text, f.Code):
		return "", err
	case f.Code == nil:
		return "it has no model left\n", nil
	case text == nil:
		return "it does not exist\n", nil
	}
	return diffLines(string(text), string(f.Code)), nil
}

// diffLines lists, with their numbers, lines to remove from old and to add from
// fresh. It is not the shortest such list; a diff library would add its start-up
// time to every run of the command.
func diffLines(old, fresh string) string {
	a, b := slices.Collect(strings.Lines(old)), slices.Collect(strings.Lines(fresh))
	var out strings.Builder
	for i, j := 0, 0; i < len(a) || j < len(b); i, j = i+1, j+1 {
		toI, toJ := nextMatch(a, b, i, j)
		for ; i < toI; i++ {
			fmt.Fprintf(&out, "-%4d %s\n", i+1, strings.TrimSuffix(a[i], "\n"))
		}
		for ; j < toJ; j++ {
			fmt.Fprintf(&out, "+%4d %s\n", j+1, strings.TrimSuffix(b[j], "\n"))
		}
	}
	return out.String()
}

// nextMatch returns the nearest equal lines from a[i] and b[j] on, or the ends.
func nextMatch(a, b []string, i, j int) (int, int) {
	for skipped := range len(a) - i + len(b) - j {
		for k := max(0, skipped-(len(b)-j-1)); k <= skipped && i+k < len(a); k++ {
			if a[i+k] == b[j+skipped-k] {
				return i + k, j + skipped - k
			}
		}
	}
	return len(a), len(b)
}

// Write makes the file on disk what it should be, whole or not at all. It
// leaves alone a file that is right already.
func (f File) Write() error {
	text, err := f.present()
	switch {
	case err != nil || bytes.Equal(text, f.Code):
		return err
	case len(text) > 0 && !f.generatedBefore():
		return fmt.Errorf("%s was not written by fathom gen; move it out of the way", f.Path)
	case f.Code == nil:
		return os.Remove(f.Path)
	}
	temp, err := os.CreateTemp(filepath.Dir(f.Path), ".fathom-*")
	if err != nil {
		return err
	}
	_, err = temp.Write(f.Code)
	if err = errors.Join(err, temp.Close(), os.Chmod(temp.Name(), 0o644)); err == nil {
		err = os.Rename(temp.Name(), f.Path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return nil
}
