package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

const (
	maxBytes       = 256 << 10
	defaultTimeout = "1s"
	maxTimeout     = 10 * time.Second
)

// Reply is a plan, with how far from the best it may be.
type Reply struct {
	Status solver.Status     `json:"status"`
	Cost   float64           `json:"cost"`
	Bound  float64           `json:"bound"` // no plan costs less
	Vans   map[string]string `json:"vans"`  // by order
}

// Failure says why there is no plan.
type Failure struct {
	Error    string   `json:"error"`
	Conflict []string `json:"conflict,omitempty"` // requirements that cannot all hold
}

type service struct {
	solving chan struct{} // holds a token for each solve under way
}

// newService returns a service that runs at most so many solves at once.
func newService(solves int) service { return service{make(chan struct{}, solves)} }

func (s service) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /dispatch", s.dispatch)
	return mux
}

func (s service) dispatch(w http.ResponseWriter, r *http.Request) {
	asked := cmp.Or(r.URL.Query().Get("timeout"), defaultTimeout)
	timeout, err := time.ParseDuration(asked)
	if err != nil || timeout <= 0 || timeout > maxTimeout {
		reply(w, http.StatusBadRequest, Failure{Error: fmt.Sprintf("timeout %q is not a duration such as 250ms, up to %v", asked, maxTimeout)})
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), timeout)
	defer cancel()

	d, err := readRequest(http.MaxBytesReader(w, r.Body, maxBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		reply(w, http.StatusRequestEntityTooLarge, Failure{Error: fmt.Sprintf("the request is over %d bytes", maxBytes)})
		return
	} else if err != nil {
		reply(w, http.StatusBadRequest, Failure{Error: err.Error()})
		return
	}

	select {
	case s.solving <- struct{}{}:
		defer func() { <-s.solving }()
	case <-ctx.Done():
		reply(w, http.StatusServiceUnavailable, Failure{Error: "the deadline came before a solver was free"})
		return
	}

	res, err := SolveDispatch(ctx, d)
	conflict, infeasible := errors.AsType[*solver.InfeasibleError](err)
	switch {
	case err == nil:
		// The bound is -Inf until the solver has one, which JSON cannot hold. No cost is negative.
		reply(w, http.StatusOK, Reply{res.Status, res.Objective, max(0, res.Bound), res.Plan.Van})
	case infeasible:
		reply(w, http.StatusUnprocessableEntity, Failure{"the orders do not fit", conflict.Members()})
	case errors.Is(err, solver.ErrNoSolution):
		reply(w, http.StatusServiceUnavailable, Failure{Error: "the deadline came before any plan"})
	default:
		log.Printf("dispatch: %v", err)
		reply(w, http.StatusInternalServerError, Failure{Error: "internal error"})
	}
}

func reply[T Reply | Failure](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(body); err != nil {
		log.Printf("replying: %v", err)
	}
}
