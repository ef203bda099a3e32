package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
)

// bracket reads "[ 2 x ^ 2 - x * y ] / 2" in the objective.
func (r *lpReader) bracket(sign float64) error {
	r.take(1)
	for first := true; ; first = false {
		termSign, signed := r.signs()
		if !signed && r.peek() == ']' {
			break
		}
		if !signed && !first {
			return r.expectedInBracket("+, - or ]")
		}
		product, err := r.product()
		if err != nil {
			return err
		}
		product.Coef *= sign * termSign / 2
		if err := r.addProduct(product); err != nil {
			return err
		}
	}
	if r.take(1); r.peek() == '/' {
		r.take(1)
		if divisor, _, _ := r.unsigned(); divisor == 2 {
			return nil
		}
	}
	return errors.New("the quadratic part of an objective must end in \"] / 2\", with its coefficients doubled")
}

// product reads "[number] x ^ 2" or "[number] x * y".
func (r *lpReader) product() (p psd.Product, err error) {
	coef, given, err := r.unsigned()
	if err != nil {
		return p, err
	}
	if p.Coef = 1; given {
		p.Coef = coef
		r.accept("*")
	}
	if p.I, err = r.factor(); err != nil {
		return p, err
	}
	switch r.peek() {
	case '*':
		r.take(1)
		p.J, err = r.factor()
		return p, err
	case '^':
		r.take(1)
		if power, _, _ := r.unsigned(); power != 2 {
			return p, errors.New("the only power in a quadratic objective is 2")
		}
		p.J = p.I
		return p, nil
	}
	return p, r.expectedInBracket("^ 2 or * and a column")
}

// factor reads a column, whose name ends before a ] that it did not open.
func (r *lpReader) factor() (int32, error) {
	name := r.word()
	for depth, at := 0, 0; at < len(name); at++ {
		switch name[at] {
		case '[':
			depth++
		case ']':
			if depth--; depth < 0 {
				name = name[:at]
			}
		}
	}
	if len(name) == 0 {
		return 0, r.expectedInBracket("the name of a column")
	}
	return r.column(r.take(len(name)))
}

func (r *lpReader) expectedInBracket(what string) error {
	if r.peek() == 0 {
		return r.expected(what)
	}
	return fmt.Errorf("expected %s in the quadratic part of the objective, found %s", what, quote(bytes.TrimSpace(r.rest)))
}

// quadratic writes the bracket of the objective.
func (w *lpWriter) quadratic() {
	opening := true
	for p := range (*psd.Matrix)(&w.p.Quadratic).Lower {
		if opening {
			w.wrap().text(" + [")
		}
		w.sign(p.Coef, opening)
		w.text(" ").number(math.Abs(2 * p.Coef)).text(" ").name(w.cols.at(int(p.J)))
		if opening = false; p.I == p.J {
			w.text(" ^ 2")
		} else {
			w.text(" * ").name(w.cols.at(int(p.I)))
		}
	}
	if !opening {
		w.text(" ] / 2")
	}
}
