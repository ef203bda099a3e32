package modelfile

import (
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// CheckOutput reports whether [Write] or [WriteSolution] could write to path,
// and leaves what is there untouched. It lets a program fail before a long solve.
func CheckOutput(path string) error {
	out, err := openOutput(path)
	if err != nil || out.temporary == nil {
		return outputError(path, err)
	}
	return outputError(path, errors.Join(out.temporary.Close(), os.Remove(out.temporary.Name())))
}

// output is a file about to be replaced by a temporary one beside it.
type output struct {
	target    string
	temporary *os.File // nil if the target is a device or a pipe, which is written directly
}

func openOutput(path string) (output, error) {
	if path == "" {
		return output{}, errors.New("the path is empty")
	}
	out, mode := output{target: path}, fs.FileMode(0o666)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return out, err
	case info.IsDir():
		return out, errors.New("it is a directory")
	case !info.Mode().IsRegular() || isStandardStream(info):
		return out, nil
	default:
		// Renaming would replace a file that is protected, or a link to it.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return out, err
		}
		if err := f.Close(); err != nil {
			return out, err
		}
		if out.target, err = filepath.EvalSymlinks(path); err != nil {
			return out, err
		}
		mode = info.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(out.target), ".fathom-"+strconv.FormatUint(rand.Uint64(), 36))
	out.temporary, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return out, err
}

// isStandardStream reports whether this process's own output is redirected to the file.
func isStandardStream(info fs.FileInfo) bool {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if other, err := stream.Stat(); err == nil && os.SameFile(info, other) {
			return true
		}
	}
	return false
}

// writeFile writes a file whole or not at all, with gzip if its name ends in ".gz".
func writeFile(path string, write func(io.Writer) error) error {
	out, err := openOutput(path)
	f := out.temporary
	if err == nil && f == nil {
		f, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	if err != nil {
		return outputError(path, err)
	}
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		packed := gzip.NewWriter(f)
		if err = write(packed); err == nil {
			err = packed.Close()
		}
	} else {
		err = write(f)
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if out.temporary != nil {
		if err == nil {
			err = os.Rename(f.Name(), out.target)
		}
		if err != nil {
			_ = os.Remove(f.Name()) // The first error is the one to report.
		}
	}
	return outputError(path, err)
}

// outputError names the user's path and not the temporary one.
func outputError(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &fs.PathError{Op: "cannot write", Path: path, Err: err}
}
