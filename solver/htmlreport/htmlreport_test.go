package htmlreport_test

import (
	"fmt"
	"html"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/fathom-mip/fathom/solver"
	"github.com/fathom-mip/fathom/solver/htmlreport"
)

const markup = `</code></title><script>alert(1)</script><img src=x>"'&amp;`

// page returns a page that has markup in every text that a user controls.
func page(t *testing.T) string {
	t.Helper()
	line := solver.Line{
		Source: "m.go:4", Names: []string{markup}, Size: solver.Size{Rows: 2, Nonzeros: 4}, Share: 1,
		BigM: &solver.BigM{Value: 1e6, From: markup}, Prices: []solver.Price{{Requirement: strings.Repeat("long", 100) + markup, Dual: 2}},
	}
	stem := line
	stem.Source = markup
	report := &solver.Report{
		Name: markup, Lines: []solver.Line{line, stem, {Source: "m.go:99"}, {Source: "../other.go:1"}}, Pattern: [][]int32{{1, 0}, {0, 9}},
		Findings: []solver.Finding{{Source: "m.go:4", Cause: markup, Advice: markup}},
		Effort: &solver.Effort{Status: solver.TimeLimit, History: []solver.Progress{
			{Objective: math.Inf(1), Bound: math.Inf(-1)}, {Time: time.Second, Objective: 9, Bound: 1}, {Time: 2 * time.Second, Objective: 6, Bound: 4},
		}},
	}
	source := "package p\r\nfunc unrelated() {}\r\nfunc M() {\r\n\tx := `" + markup + strings.Repeat("wide", 100) + "`\r\n}\r\n"
	var text strings.Builder
	if err := htmlreport.Write(&text, report, fstest.MapFS{"m.go": {Data: []byte(source)}}); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestPage(t *testing.T) {
	text := page(t)
	for _, want := range []string{"func M() {", `href="#line-0"`, `heat5" id="line-0"`, "m.go:99", "Bounds over time", `d="M500 0h0H1000V375"`} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for _, unwanted := range []string{"<script", "<img", "unrelated", "\r", "NaN", "Inf", "ZgotmplZ"} {
		if strings.Contains(text, unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
}

func TestEmptyReport(t *testing.T) {
	var text strings.Builder
	if err := htmlreport.Write(&text, &solver.Report{Effort: &solver.Effort{}}, nil); err != nil || !strings.Contains(text.String(), "None stands out") {
		t.Errorf("error %v, page %s", err, &text)
	}
	if htmlreport.Write(&text, nil, nil) == nil {
		t.Error("a nil report was accepted")
	}
}

// In a narrow and a wide frame the page must not scroll sideways, must show names as text, and must draw its figures.
func TestInBrowser(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium")
	}
	frames := ""
	for _, width := range []int{340, 1400} {
		frames += fmt.Sprintf(`<iframe width="%d" srcdoc="%s"></iframe>`, width, html.EscapeString(page(t)))
	}
	dir := t.TempDir()
	outer := filepath.Join(dir, "frames.html")
	err = os.WriteFile(outer, []byte(`<!doctype html><meta charset="utf-8">`+frames+`<script>
onload = () => document.body.textContent = [...document.querySelectorAll("iframe")].map(({contentDocument: d}) => [
	"fits", d.documentElement.scrollWidth <= d.documentElement.clientWidth,
	"foreign", d.querySelectorAll("script, img").length,
	"text", d.querySelector("h1").textContent.endsWith("&amp;"),
	"drawn", d.querySelector("path.plan").getBoundingClientRect().width > 50,
].join(" ")).join("; ")
</script>`), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	out, err := exec.CommandContext(t.Context(), chromium, append(args, outer)...).Output()
	const good = "fits true foreign 0 text true drawn true"
	if err != nil || !strings.Contains(string(out), good+"; "+good) {
		t.Errorf("error %v, result %.400s", err, out)
	}
}
