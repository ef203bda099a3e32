package modelfile

import "testing"

func withRow(name, rows, want string) readCase {
	return readCase{name, "min| x + y|st|" + rows + "|end", "min 0; 1*x [0,Inf]; 1*y [0,Inf]; " + want, ""}
}

func withColumn(name, sections, want, warning string) readCase {
	return readCase{name, "min| x|st|" + sections + "|end", "min 0; 1*x " + want, warning}
}

var lpCases = []readCase{
	{"empty objective", "Minimize|Subject To|End", "min 0", ""},
	{"labelled empty objective", "max| obj:|s.t.|end", "max 0", ""},
	{"constants", "MAXIMISE| z: 2 + 3x - 4|such that|End", "max -2; 3*x [0,Inf]", ""},
	{"constant, then a short keyword", "min| 7|st| c: x >= 1|end", "min 7; 0*x [0,Inf]; c: 1*x [1,Inf]", ""},
	{"one line", "min x subject to c: x >= 1 end", "min 0; 1*x [0,Inf]; c: 1*x [1,Inf]", ""},
	{"no rows", "min| x|bounds| x >= 1|end", "min 0; 1*x [1,Inf]", ""},
	{"exponents and names", "min| 2e1x + 2e + 3 e1 + .5 * y|end", "min 0; 20*x [0,Inf]; 2*e [0,Inf]; 3*e1 [0,Inf]; 0.5*y [0,Inf]", ""},
	{"indices", "min| x[1,2] - x[a-b,-1]+y(1)-z|end", "min 0; 1*x[1,2] [0,Inf]; -1*x[a-b,-1] [0,Inf]; 1*y(1) [0,Inf]; -1*z [0,Inf]", ""},
	{"whole words", "min|inflow + end_stock|st|end_stock >= 1|end", "min 0; 1*inflow [0,Inf]; 1*end_stock [0,Inf]; c1: 1*end_stock [1,Inf]", ""},
	{"keywords as names", "min| end + 2 bin|st|end - bin >= 1|bounds: bin <= 4|bounds|end free|general| end|End",
		"min 0; 1*end [-Inf,Inf] int; 2*bin [0,Inf]; c1: 1*end -1*bin [1,Inf]; bounds: 1*bin [-Inf,4]", ""},
	{"Pyomo's layout", `\* model *\||min |z:|+2 x||s.t.||c_u_:|+1 x|<= 4||bounds|   -inf <= x <= +inf|SOS||s: S1::|  x:1|end`,
		"min 0; 2*x [-Inf,Inf]; c_u_: 1*x [-Inf,4]; sos {s 1 [0]}", ""},
	{"PuLP's layout", pulpStart + "OBJ: 2 end + x(k=1):a|Subject To|a*b: end + x(k=1):a >= 1|Binaries|end|SOS|S1:: | x(k=1):a: 1|End",
		"min 0; 2*end [0,1] int; 1*x(k=1):a [0,Inf]; a*b: 1*end 1*x(k=1):a [1,Inf]; sos { 1 [1]}", ""},
	{"indicator", "min|st| c: b = 1 -> b + x <= 3|bin| b|end", "min 0; 0*b [0,1] int; 0*x [0,Inf]; c: 1*b 1*x [-Inf,3]; if {0 0 true}", ""},
	{"equal row names", "min|st| c: x >= 1| c: x <= 2|end", "min 0; 0*x [0,Inf]; c: 1*x [1,Inf]; c: 1*x [-Inf,2]", "two rows"},
	{"text after the end", "min|end|x >= 1", "min 0", "after End"},
	withRow("constant on the left", "c: x + 3 + y - 1 >= 5", "c: 1*x 1*y [3,Inf]"),
	withRow("repeated column", "c: x + y + 2 x - y = - 1|d: y <= 1", "c: 3*x [-1,-1]; d: 1*y [-Inf,1]"),
	withRow("signs", "x =< 1|x => 2|x < 3|x > 4|- - x + -y == 5", "c1: 1*x [-Inf,1]; c2: 1*x [2,Inf]; c3: 1*x [-Inf,3]; c4: 1*x [4,Inf]; c5: 1*x -1*y [5,5]"),
	withRow("two sides", "a: -2 <= x + 1 <= 3|b: 3 >= 2 y >= -infinity", "a: 1*x [-3,2]; b: 2*y [-Inf,3]"),
	withRow("number first", "a: 2 <= x|b: y <= 1e20", "a: 1*x [2,Inf]; b: 1*y [-Inf,Inf]"),
	withRow("empty rows", "a: >= 2|b: 0 >= -1|-x <= 0", "a: [2,Inf]; b: [-1,Inf]; c3: -1*x [-Inf,0]"),
	withRow("odd labels", "1: x >= 1|in-out : y >= 1|x >= 2|c3: y >= 2", "1: 1*x [1,Inf]; in-out: 1*y [1,Inf]; c3_: 1*x [2,Inf]; c3: 1*y [2,Inf]"),
	withRow("set among rows", "s: S2:: y:2 x:1|c: 2 x >= 1", "c: 2*x [1,Inf]; sos {s 2 [0 1]}"),
	withRow("lazy rows", "Lazy Constraints| c: x >= 1", "c: 1*x [1,Inf]"),
	withColumn("negative upper bound", "bounds| x <= -4", "[0,-4]", "f.lp:5: column \"x\" has a negative upper bound"),
	withColumn("both bounds", "bounds| -1e30 <= x <= -4", "[-Inf,-4]", ""),
	withColumn("reversed", "bounds| 4 >= x| 1 <= x", "[1,4]", ""),
	withColumn("twice", "bounds| x <= 4| x <= 5", "[0,5]", "given twice"),
	withColumn("fixed binary", "bounds| x = 1|binaries| x", "[1,1] int", ""),
	withColumn("free binary, declared first", "binary| x|bounds| x free", "[0,1] int", ""),
	withColumn("semi-integer", "bounds| 2 <= x <= 5|generals| x|semi-continuous| x", "[2,5] semi-int", ""),
	withColumn("misspelt integer", "generals| X", "[0,Inf]; 0*X [0,Inf] int", `column "X" is declared here`),
}

func TestReadLP(t *testing.T) { runReadCases(t, "f.lp", lpCases) }

func TestLPErrors(t *testing.T) {
	const start = "min| x|st|"
	runErrorCases(t, "f.lp", []errorCase{
		{start + "x >= 1", 4, "no End"},
		{start + "x >=", 4, "cut short"},
		{"x + y|end", 1, "Minimize or Maximize"},
		{"min| x y|end", 2, "expected +, - or Subject To"},
		{"min| x + [ x ^ 2 ] + y|end", 2, "] / 2"},
		{"min| [ x ^ 3 ] / 2|end", 2, "only power"},
		{"min| [ x + y ^ 2 ] / 2|end", 2, "expected ^ 2"},
		{start + "[ x ^ 2 ] <= 1|end", 4, "quadratic"},
		{start + "x * y >= 1|end", 4, "quadratic"},
		{start + "x^2 >= 1|end", 4, "quadratic"},
		{start + "2,5 x >= 1|end", 4, "decimal comma"},
		{start + "x >= 1,5|end", 4, "decimal comma"},
		{start + "nan x >= 1|end", 4, "NaN"},
		{start + "x >= NaN|end", 4, "NaN"},
		{start + "inf x >= 1|end", 4, "infinite coefficient"},
		{start + "1e308 x + 1e308 x >= 1|end", 4, "infinite coefficient"},
		{start + "x >= 2 y|end", 4, "must be one number"},
		{start + "x >= y|end", 4, "a number as the right-hand side"},
		{start + "x >= 1e30|end", 4, "+infinity"},
		{start + "1 <= x >= 0|end", 4, "both be <="},
		{start + "3 −x >= 1|end", 4, "U+2212"},
		{start + "x = 2 -> y >= 1|end", 4, "0 or 1"},
		{start + "x = 1 -> y >= 1|end", 4, "not binary"},
		{start + "bounds| 2 x <= 1|end", 5, "no coefficient"},
		{start + "General Constraints|end", 4, "not supported"},
		{start + "sos| s: S1:: x:1 y:2 z:3| t: S1:: x:1 x:2|end", 6, "twice"},
	})
}
