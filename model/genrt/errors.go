package genrt

import (
	"fmt"
	"path"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/model"
)

// Broken is a requirement, or the bounds of a decision, that a plan breaks.
type Broken struct {
	Name   string // of the requirement, or of the plan's field
	Key    []any
	Source string  // file:line
	Amount float64 // by how much a comparison fails; 0 for any other condition
	Bound  bool    // it is the bounds of a decision
}

func (b Broken) String() string {
	text := model.Label{Name: b.Name, Key: b.Key}.String()
	if b.Bound {
		text = "the bounds of " + text
	}
	if b.Amount != 0 {
		text += fmt.Sprintf(" by %.6g", b.Amount)
	}
	return text + " (" + b.Source + ")"
}

// CheckError lists all that a plan breaks, in the order of the model function.
type CheckError struct {
	Broken []Broken
}

// maxListed is the number of items that the text of a CheckError spells out.
const maxListed = 50

func (e *CheckError) Error() string {
	if len(e.Broken) == 1 {
		return "the plan breaks " + e.Broken[0].String()
	}
	text := "the plan breaks:"
	for _, b := range e.Broken[:min(len(e.Broken), maxListed)] {
		text += "\n\t" + b.String()
	}
	if more := len(e.Broken) - maxListed; more > 0 {
		text += fmt.Sprintf("\n\tand %d more", more)
	}
	return text
}

// PanicError is a panic in a model function, such as an index out of range.
type PanicError struct {
	Source string // file:line in the model
	Value  any    // what was passed to panic
	Stack  []byte
}

func (e *PanicError) Error() string {
	return fmt.Sprintf("%s: the model function panicked: %v", e.Source, e.Value)
}

// Unwrap returns the value of the panic, if that is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}

// The panics by which the runtime leaves a model function.
type (
	abort   struct{ err error } // with an error that has no place
	failure struct{ err error } // with an error at the model's current line
)

// Lines maps the lines of a generated file to those of the models.
type Lines struct {
	File string
	// Table has words of the form line:source or line:-, each in force until the
	// next. A source without a file name has that of the one before.
	Table string
}

// source returns the model's file:line for a generated line, or "".
func (l Lines) source(line int) string {
	file, found := "", ""
	for word := range strings.FieldsSeq(l.Table) {
		first, source, _ := strings.Cut(word, ":")
		if from, _ := strconv.Atoi(first); from > line {
			break
		}
		if at := strings.LastIndex(source, ":"); at >= 0 {
			file, source = source[:at], source[at+1:]
		}
		if found = ""; source != "-" {
			found = file + ":" + source
		}
	}
	return found
}

// protect runs a version of a model function, and returns any panic as an error.
func (l Lines) protect(name string, run func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.err
		case failure:
			err = fmt.Errorf("%s: %w", l.panicking(name), cause.err)
		default:
			err = &PanicError{Source: l.panicking(name), Value: cause, Stack: debug.Stack()}
		}
	}()
	run()
	return nil
}

// panicking returns, in a deferred call, the innermost line of the user's code
// on the stack, or the fallback.
func (l Lines) panicking(fallback string) string {
	var pcs [64]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs[:])])
	inner := ""
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch name := path.Base(frame.File); {
		case name == l.File && inner != "":
			return inner
		case name == l.File:
			if source := l.source(frame.Line); source != "" {
				return source
			}
		case inner == "" && !isLibrary(frame):
			inner = name + ":" + strconv.Itoa(frame.Line)
		}
	}
	return fallback
}

// isLibrary reports whether a frame is in the standard library or in package model or below.
func isLibrary(frame runtime.Frame) bool {
	const ours = "github.com/fathom-mip/fathom/"
	if strings.HasPrefix(frame.Function, ours+"model") || strings.HasPrefix(frame.Function, ours+"dsl.") || strings.Contains(frame.File, "/model/genrt/") {
		return true
	}
	// The standard library lies where package runtime does, or has bare paths under -trimpath.
	var pc [1]uintptr
	runtime.Callers(0, pc[:])
	own, _ := runtime.CallersFrames(pc[:]).Next()
	if root := path.Dir(path.Dir(own.File)); root != "." {
		return strings.HasPrefix(frame.File, root+"/")
	}
	top, _, _ := strings.Cut(frame.File, "/")
	return !strings.Contains(top, ".")
}
