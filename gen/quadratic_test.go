package gen_test

import "testing"

func TestQuadraticObjectives(t *testing.T) {
	a := newApp(t)
	a.generate("./quadratic")
	a.test("./quadratic")
}
