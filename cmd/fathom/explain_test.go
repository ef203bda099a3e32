package main

import (
	"os"
	"strings"
	"testing"
)

// orders asks for 12 of a capacity of 7.
const orders = `min
 a + b + c
st
 order_a: a >= 2
 order_b: b >= 3
 order_c: c >= 7
 capacity: a + b + c <= 7
general
 a b c
end
`

func TestQuestionsAboutAModel(t *testing.T) {
	inFolder(t, "w.lp", workshop, "o.lp", orders, "hard.lp", marketSplit())
	for _, c := range [][3]string{
		{"w.lp --relax --ranges", "rhs_down rhs_up cost_down", `{"wood":12,"hours":3.3333333333333335} {"wood":10,"hours":12} {"chairs":3,"tables":0.6666666666666666}`},
		{"w.lp --absolute-gap 0.5 --target 100 --feasibility-tolerance 1e-9", "status objective", `"optimal" 21`},
		{"hard.lp --target 1000", "status", `"target-reached"`},
		{"w.lp --soft *", "status objective least_violation", `"optimal" 21 `},
		{"o.lp --soft order* --fewest --values -o o.sol", "status objective values least_violation",
			`"infeasible" null  {"broken":{"order_c":5},"penalties":[1],"proven":true,"objective":7,"values":{"a":2,"b":3,"c":2}}`},
		{"o.lp --soft order*=2 --soft order_c@1", "least_violation", `{"broken":{"order_a":2,"order_b":3},"penalties":[0,10],"proven":true,"objective":7}`},
		{"o.lp --soft order_a", "status least_violation", `"infeasible" `},
	} {
		if got := runCommand(nil, "solve --json -q "+c[0]).fields(t, strings.Fields(c[1])...); got != c[2] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[2])
		}
	}
	if _, err := os.Stat("o.sol"); err == nil {
		t.Error("a plan that breaks a row was written as a solution")
	}

	text := runCommand(nil, "solve -q o.lp --soft capacity --report --html o.html").stdout
	page, err := os.ReadFile("o.html")
	if err != nil || !strings.Contains(string(page), "order_*") || !strings.Contains(text, "NOT feasible") || !strings.Contains(text, "order_*") {
		t.Errorf("error %v, text %s", err, text)
	}
	for flags, complaint := range map[string]string{
		"--soft wod": `"wod"`, "--soft wood=-1": "weight", "--fewest": "needs --soft", "--html w.lp": "it is the model", "--html none/x.html": "none",
	} {
		if o := runCommand(nil, "solve w.lp "+flags); o.status != 1 || o.stdout != "" || !strings.Contains(o.stderr, complaint) {
			t.Errorf("%s: %+v", flags, o)
		}
	}
}
