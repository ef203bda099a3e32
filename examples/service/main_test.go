package main

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

func post(ctx context.Context, s service, timeout, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.routes().ServeHTTP(w, httptest.NewRequestWithContext(ctx, "POST", "/dispatch?timeout="+timeout, strings.NewReader(body)))
	return w
}

// cheapest tries every van for every order.
func cheapest(orders []Order, vans []Van) float64 {
	if len(orders) == 0 {
		return 0
	}
	best, order := math.Inf(1), orders[0]
	for v := range vans {
		if vans[v].MaxKilos -= order.Kilos; vans[v].MaxKilos >= 0 {
			best = min(best, float64(order.Costs[v])+cheapest(orders[1:], vans))
		}
		vans[v].MaxKilos += order.Kilos
	}
	return best
}

func TestConcurrentRequestsGetTheCheapestPlan(t *testing.T) {
	d, err := readRequest(bytes.NewReader(sample))
	if err != nil {
		t.Fatal(err)
	}
	want, s := cheapest(d.Orders, d.Vans), newService(2)
	var clients sync.WaitGroup
	for range 5 {
		clients.Go(func() {
			w := post(t.Context(), s, "10s", string(sample))
			var got Reply
			err := json.Unmarshal(w.Body.Bytes(), &got)
			if err != nil || w.Code != http.StatusOK || got.Status != solver.Optimal || got.Cost != want || len(got.Vans) != len(d.Orders) {
				t.Errorf("got %d %s (%v), want optimal at %v", w.Code, w.Body, err, want)
			}
		})
	}
	clients.Wait()
}

func TestRequestsAreReadOrExplained(t *testing.T) {
	edit := func(from, to string) string { return strings.Replace(string(sample), from, to, 1) }
	tooMany := `{"vans":[` + strings.Repeat("{},", 200) + `{}],"orders":[` + strings.Repeat("{},", 200) + `{}]}`
	for _, test := range []struct {
		timeout, body string
		code          int
		want          string
	}{
		{"10s", edit("600", "100"), 422, "payload[hired]"},
		{"10s", strings.Repeat(" ", maxBytes) + string(sample), 413, "bytes"},
		{"10s", string(sample) + strings.Repeat(" ", maxBytes), 413, "bytes"},
		{"soon", string(sample), 400, "timeout"},
		{"1h", string(sample), 400, "up to 10s"},
		{"", "", 400, "reading the request"},
		{"", "{}", 400, "no vans"},
		{"", string(sample) + "{}", 400, "something follows"},
		{"", tooMany, 400, "201 orders times 201 vans"},
		{"", edit("max_kilos", "kg"), 400, "unknown field"},
		{"", edit("21, ", ""), 400, "2 costs for 3 vans"},
		{"", edit("320", "-320"), 400, "-320 is not from 0"},
		{"", edit("cement", "bricks"), 400, "a name of its own"},
		{"10s", edit("320", "320.0"), 200, `"cost": 167`},
		{"10s", "\ufeff" + edit("320", "3.2e2"), 200, `"cost": 167`},
		{"", edit("320", "320.5"), 400, "not a whole number"},
		{"", edit("320", "1e999"), 400, "is not from 0"},
		{"", edit("320", `"320"`), 400, "without quotes"},
		{"", edit("320", "null"), 400, "kilos is missing or null"},
		{"", edit("21", "null"), 400, "the cost on van north is missing or null"},
		{"", edit(`, "max_kilos": 500`, ""), 400, "max_kilos is missing"},
		{"", edit(`"kilos": 320`, `"kilos": 320, "Kilos": 1`), 400, "twice"},
		{"", edit("bricks", "br\xe4cks"), 400, "UTF-8"},
		{"", edit(`"north"`, "7"), 400, "line 3: a JSON number"},
		{"", `{"vans": [{"name": "a", "max_kilos": 1}], "orders": null}`, 400, "orders is missing"},
	} {
		w := post(t.Context(), newService(1), test.timeout, test.body)
		if w.Code != test.code || !strings.Contains(w.Body.String(), test.want) {
			t.Errorf("got %d %s, want %d with %q", w.Code, w.Body, test.code, test.want)
		}
	}
}

func TestDeadlineEndsTheWaitForASolver(t *testing.T) {
	s := newService(1)
	s.solving <- struct{}{}
	if w := post(t.Context(), s, "1ms", string(sample)); w.Code != http.StatusServiceUnavailable {
		t.Errorf("got %d %s, want 503", w.Code, w.Body)
	}
}

func TestPassedDeadlineGetsNoPlan(t *testing.T) {
	ctx, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	for range 20 { // the handler may notice while it waits or while it solves
		if w := post(ctx, newService(1), "", string(sample)); w.Code != http.StatusServiceUnavailable {
			t.Fatalf("got %d %s, want 503", w.Code, w.Body)
		}
	}
}

func Example() {
	main()
	// Output:
	// 200 OK
	// {
	//   "status": "optimal",
	//   "cost": 167,
	//   "bound": 167,
	//   "vans": {
	//     "bricks": "north",
	//     "cement": "hired",
	//     "doors": "south",
	//     "gravel": "south",
	//     "paint": "south",
	//     "tiles": "hired",
	//     "timber": "north"
	//   }
	// }
}
