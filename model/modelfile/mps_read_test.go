package modelfile

import (
	"strings"
	"testing"
)

// oneColumn is the start of a file with one column, x, and one row, c.
const oneColumn = "NAME|ROWS| N z| G c|COLUMNS| x z 1 c 2|"

func withBounds(name, bounds, want, warning string) readCase {
	return readCase{name, oneColumn + "BOUNDS|" + bounds + "|ENDATA", "min 0; 1*x " + want + "; c: 2*x [0,Inf]", warning}
}

func withMarker(name, bounds, want string) readCase {
	return readCase{name, "ROWS| N z|COLUMNS| M 'MARKER' 'INTORG'| x z 1| M 'MARKER' 'INTEND'| y z 1|BOUNDS|" + bounds + "|ENDATA",
		"min 0; 1*x " + want + "; 1*y [0,Inf]", ""}
}

var mpsCases = []readCase{
	{"empty model", "NAME|ROWS| N z|COLUMNS|RHS|ENDATA", "min 0", ""},
	{"constant", oneColumn + "RHS| r z 5 c 3|ENDATA", "min -5; 1*x [0,Inf]; c: 2*x [3,Inf]", ""},
	{"sense on the same line", "NAME|OBJSENSE MAX|ROWS|ENDATA", "max 0", ""},
	{"sense on the next line", "NAME|OBJSENSE|maximize|ROWS|ENDATA", "max 0", ""},
	{"PuLP's comment", "*SENSE:Maximize|NAME|ROWS|ENDATA", "min 0", "f.mps:1: a comment says to maximise"},
	{"PuLP's comment and a sense", "*SENSE:Maximize|OBJSENSE| MAX|NAME|ROWS|ENDATA", "max 0", ""},
	{"named objective", "OBJNAME| w|ROWS| N z| N w|COLUMNS| x z 1 w 2|RHS| r z 7|ENDATA", "min 0; 2*x [0,Inf]", `"z" is a further N row`},
	{"ranges", "ROWS| E a| E b| L c| L d| G e| G f|COLUMNS|RHS| r a 1 b 1|RANGES| r a 2 b -2| r c 2 d -2| r e 2 f -1e30|ENDATA",
		"min 0; a: [1,3]; b: [-1,1]; c: [-2,0]; d: [-2,0]; e: [0,2]; f: [0,Inf]", ""},
	{"infinite sides", "ROWS| L a| G b| L c|COLUMNS|RHS| r a 1e20 b -Inf| r c 9e19|ENDATA", "min 0; a: [-Inf,Inf]; b: [-Inf,Inf]; c: [-Inf,9e+19]", ""},
	{"second RHS set", oneColumn + "RHS| r c 3| s c 4|ENDATA", "min 0; 1*x [0,Inf]; c: 2*x [3,Inf]", `f.mps:9: RHS set "s" is ignored`},
	{"RHS twice", oneColumn + "RHS| r c 3| r c 4|ENDATA", "min 0; 1*x [0,Inf]; c: 2*x [4,Inf]", "given twice"},
	{"no set names", oneColumn + "RHS| c 3|RANGES| c 1|BOUNDS| UP x 4| MI x|ENDATA", "min 0; 1*x [-Inf,4]; c: 2*x [3,4]", ""},
	{"scattered column", "ROWS| L a| L b|COLUMNS| x a 1| y a 2 b 0| x b 3|ENDATA", "min 0; 0*x [0,Inf]; 0*y [0,Inf]; a: 1*x 2*y [-Inf,0]; b: 3*x [-Inf,0]", ""},
	{"keywords as names", "ROWS|N RHS|G MARKER|COLUMNS|BOUNDS RHS 1|ROWS MARKER 2|RHS|RHS MARKER 3|ENDATA", "min 0; 1*BOUNDS [0,Inf]; 0*ROWS [0,Inf]; MARKER: 2*ROWS [3,Inf]", ""},
	{"Fortran numbers and comments", "ROWS| N z $ cost|COLUMNS|  * note| x z 1.5D+1 $ note|ENDATA", "min 0; 15*x [0,Inf]", ""},
	{"text after the end", "ROWS|ENDATA|notes", "min 0", "after ENDATA"},
	{"blanks in fixed names", `ROWS
 N  cost
 G  row 1
COLUMNS
    mark 1    'MARKER'                 'INTORG'
    a b c     cost                 3   row 1                1
RHS
              row 1                7
BOUNDS
 UP set 1     a b c                5
ENDATA`, "min 0; 3*a b c [0,5] int; row 1: 1*a b c [7,Inf]", ""},
	{"fixed columns counted in characters", "ROWS| N  z|COLUMNS|    größe ää  z                    3|ENDATA", "min 0; 3*größe ää [0,Inf]", ""},
	{"ordered sets", "ROWS| N z|COLUMNS| x z 1| S1 z 1|SOS| S2 SOS s 1|  x 2|  S1 1| S1 t|  t x 1|  S1:2|ENDATA",
		"min 0; 1*x [0,Inf]; 1*S1 [0,Inf]; sos {s 2 [1 0]}; sos {t 1 [0 1]}", ""},
	{"indicator", oneColumn + "BOUNDS| BV b x|INDICATORS| IF c x 0|ENDATA", "min 0; 1*x [0,1] int; c: 2*x [0,Inf]; if {0 0 false}", ""},
	withBounds("negative UP", " UP b x -2", "[-Inf,-2]", "f.mps:8: column \"x\" has a negative upper bound"),
	withBounds("negative UP, then LO", " UP b x -2| LO b x -3", "[-3,-2]", ""),
	withBounds("LO 0, then negative UP", " LO b x 0| UP b x -2", "[0,-2]", ""),
	withBounds("twice", " UP b x 2| UP b x 3", "[0,3]", "given twice"),
	withBounds("second set", " UP b x 2| UP other x 3", "[0,2]", `set "other" is ignored`),
	withBounds("huge", " LO b x -1e30| UP b x 1e20", "[-Inf,Inf]", ""),
	withBounds("FX", " fx b x 2.5", "[2.5,2.5]", ""),
	withBounds("FR with a number", " FR b x 0", "[-Inf,Inf]", ""),
	withBounds("BV without a set", " BV x 1", "[0,1] int", ""),
	withBounds("LI", " LI b x 2", "[2,Inf] int", ""),
	withBounds("SC", " SC b x 9", "[0,9] semi", ""),
	withBounds("SI", " SI b x 9| LO b x 2", "[2,9] semi-int", ""),
	withMarker("marker alone", "", "[0,1] int"),
	withMarker("marker and LO", " LO b x 0", "[0,Inf] int"),
	withMarker("marker and SC", " SC b x 4", "[0,4] semi-int"),
}

func TestReadMPS(t *testing.T) { runReadCases(t, "f.mps", mpsCases) }

func TestMPSErrors(t *testing.T) {
	runErrorCases(t, "f.mps", []errorCase{
		{oneColumn, 6, "no ENDATA"},
		{oneColumn + " y z", 7, "cut short"},
		{oneColumn + " x c 3|ENDATA", 7, `column "x" has two entries in row "c"`},
		{oneColumn + " y c 1| x c 3|ENDATA", 8, "two entries"},
		{oneColumn + " y d 3|ENDATA", 7, `row "d" is not declared`},
		{oneColumn + " y\u00a0c 1|ENDATA", 7, "U+00A0"},
		{oneColumn + " my name c 1|ENDATA", 7, "has 4 fields"},
		{oneColumn + " y c NaN|ENDATA", 7, "NaN"},
		{oneColumn + " y c 1e999|ENDATA", 7, "infinite coefficient"},
		{oneColumn + " y c 2,5|ENDATA", 7, "decimal comma"},
		{oneColumn + " y c 1 $ 2 3| y c 1|ENDATA", 8, "two entries"},
		{oneColumn + " M 'MARKER' 'SOSORG'|ENDATA", 7, "not supported"},
		{oneColumn + "RHS| r d 3|ENDATA", 8, "not declared"},
		{oneColumn + "RHS| r c 1e30|ENDATA", 8, "+infinity"},
		{oneColumn + "BOUNDS| UP b y 3|ENDATA", 8, `column "y" is not declared`},
		{oneColumn + "BOUNDS| UP b x|ENDATA", 8, "has no number"},
		{oneColumn + "BOUNDS| XX b x 3|ENDATA", 8, "unknown bound type"},
		{oneColumn + "BOUNDS| LO b x inf|ENDATA", 8, "+infinity"},
		{oneColumn + "QUADOBJ| x x 1| x x 2|ENDATA", 9, "twice"},
		{oneColumn + "QCMATRIX c| x x 1|ENDATA", 7, "quadratic"},
		{oneColumn + "ENDATA|QMATRIX| x x 1|ENDATA", 8, "quadratic"},
		{oneColumn + "EXTRAS|ENDATA", 7, "unknown section"},
		{oneColumn + "ROWS| L d|ENDATA", 7, "out of place"},
		{oneColumn + "INDICATORS| IF c x 1|ENDATA", 8, "not binary"},
		{"ROWS| L a| G a|ENDATA", 3, "declared twice"},
		{"OBJSENSE| UP|ENDATA", 2, "MAX or MIN"},
	})
}

func TestMaximizeOverridesAndSilencesPuLPsComment(t *testing.T) {
	p, warnings, err := ReadFrom(t.Context(), strings.NewReader(lines("*SENSE:Maximize|NAME|ROWS|ENDATA")), "f", WithMaximize())
	if err != nil || !p.Maximize || len(warnings) > 0 {
		t.Errorf("got %v, %v, %v", p, warnings, err)
	}
}
