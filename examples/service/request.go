package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

const (
	maxPairs = 20_000    // orders times vans, which is the size of the model
	maxValue = 1_000_000 // of a weight or cost; far more than real ones, and no sum overflows
)

// readRequest decodes and checks a request, so that the model sees only sound data.
func readRequest(body io.Reader) (d Request, err error) {
	decoder := json.NewDecoder(body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&d); err != nil {
		return d, fmt.Errorf("reading the request: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return d, errors.Join(errors.New("something follows the request's JSON object"), err)
	}
	return d, d.check()
}

func (d Request) check() error {
	if len(d.Vans) == 0 {
		return errors.New("there are no vans")
	}
	if len(d.Orders)*len(d.Vans) > maxPairs {
		return fmt.Errorf("%d orders times %d vans is more than %d", len(d.Orders), len(d.Vans), maxPairs)
	}
	seen := map[[2]string]bool{}
	checkItem := func(kind, name string, values ...int) error {
		if name == "" || seen[[2]string{kind, name}] {
			return fmt.Errorf("%s %q: each %[1]s needs a name of its own", kind, name)
		}
		seen[[2]string{kind, name}] = true
		for _, v := range values {
			if v < 0 || v > maxValue {
				return fmt.Errorf("%s %q: %d is not from 0 to %d", kind, name, v, maxValue)
			}
		}
		return nil
	}
	for _, van := range d.Vans {
		if err := checkItem("van", van.Name, van.MaxKilos); err != nil {
			return err
		}
	}
	for _, order := range d.Orders {
		if len(order.Costs) != len(d.Vans) {
			return fmt.Errorf("order %q: %d costs for %d vans", order.Name, len(order.Costs), len(d.Vans))
		}
		if err := checkItem("order", order.Name, append([]int{order.Kilos}, order.Costs...)...); err != nil {
			return err
		}
	}
	return nil
}
