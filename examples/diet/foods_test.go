package main

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var file []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		file = order.AppendUint16(file, unit)
	}
	return string(file)
}

func TestEveryWayToSaveASheetReadsTheSame(t *testing.T) {
	const plain = "Food,Price,Energy\nGruyère,16.5,4130\nMilk,1.125,610\n"
	want := []Food{
		{"Gruyère", 16.5, map[string]float64{"Energy": 4130}},
		{"Milk", 1.125, map[string]float64{"Energy": 610}},
	}
	for name, file := range map[string]string{
		"plain":              plain,
		"byte order mark":    "\ufeff" + plain,
		"UTF-16 with tabs":   inUTF16(binary.LittleEndian, "\ufeff"+strings.ReplaceAll(plain, ",", "\t")),
		"UTF-16 big-endian":  inUTF16(binary.BigEndian, "\ufeff"+plain),
		"UTF-16 unmarked":    inUTF16(binary.LittleEndian, plain),
		"Windows-1252":       strings.ReplaceAll(plain, "è", "\xe8"),
		"stray zero byte":    strings.ReplaceAll(plain, "Milk", "Milk\x00"),
		"CRLF":               strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(plain, "\n", "\r"),
		"titles":             "sep=,\nFood, 5\" tins; prices\n,,\n" + plain,
		"empty rows":         strings.ReplaceAll(plain, "\n", "\n,,\n\n"),
		"header again":       plain + "Food,Price,Energy\n",
		"total":              plain + "Total,17.625,4740\n",
		"other columns":      ",ENERGY ,Note,food,Price,\n,4130,\"two\nlines\",Gruyère,16.5,\n,610,, Milk ,1.125,\n",
		"thousands":          "Food,Price,Energy\nGruyère,$16.50,\"4,130\"\nMilk,$1.125,610\n",
		"decimal commas":     "Food;Price;Energy\nGruyère;16,50 €;4.130\nMilk;1,125 €;610\n",
		"thousands by space": "Food;Price;Energy\nGruyère;16,5;4\u202f130\nMilk;1,125;6,1E+02\n",
	} {
		got, err := readFoods([]byte(file), []string{"Energy"}, "")
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestAmbiguousNumberNeedsTheMark(t *testing.T) {
	file := []byte("Prices\r\n\r\nFood;Price;Energy\r\nOats;2;3.790\r\n")
	const want = `line 4: Energy "3.790" is 3.79 with -decimal=point and 3790 with -decimal=comma; say which`
	if _, err := readFoods(file, []string{"Energy"}, ""); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	for mark, want := range map[decimalMark]float64{point: 3.79, comma: 3790} {
		if foods, err := readFoods(file, []string{"Energy"}, mark); err != nil || foods[0].Contains["Energy"] != want {
			t.Errorf("with a %s: %v, %v; want %v", mark, foods, err, want)
		}
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	const header = "Food,Price,Energy\n"
	for _, test := range []struct{ file, want string }{
		{"", "no row has the headings"},
		{"PK\x03\x04", "save the sheet as CSV"},
		{header, "no foods"},
		{"Title\nFood,Price,Calories\n", `line 2: the header lacks ["Energy"]`},
		{"Food,Price,Energy,Price\n", `line 1: two columns are headed "Price"`},
		{header + "Oats,1,80,3790", "line 2: 4 values under 3 headings"},
		{header + "Oats,1.8", "line 2: Energy is empty"},
		{header + ",1.8,3790", "line 2: the food has no name"},
		{header + "Oats,NaN,3790", `line 2: Price "NaN" is not a number`},
		{header + "Oats,-1,3790", `line 2: Price "-1" is not a number`},
		{header + "Oats,1.8,37 90", `line 2: Energy "37 90" is not a number`},
		{header + "Oats,1.8,1\nMilk,\"1,2\",1", `line 2: Price "1.8" needs a decimal point, but line 3: Price "1,2"`},
		{"Title\n" + header + "\"Oats,1.8,3790", "line 3"},
	} {
		if _, err := readFoods([]byte(test.file), []string{"Energy"}, ""); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %s", test.file, err, test.want)
		}
	}
}
