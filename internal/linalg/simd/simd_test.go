package simd

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// instructions lists mnemonics by the extension that their widest form needs.
var instructions = map[string]string{
	"": `ADCL ADCQ ADDL ADDQ ANDL ANDQ BTL BTRQ BTSQ CMOVQGT CMOVQLE CMOVQLT CMPB CMPL CMPQ CPUID DECQ IMUL3Q IMULQ INCL INCQ
		JEQ JGE JGT JLE JLS JLT JMP JNE LEAL LEAQ MOVL MOVQ NEGQ NOTQ ORQ PCALIGN RET SHLQ SHRL SHRQ SUBQ TESTL TESTQ TEXT XORL`,
	"AVX": `VADDPD VADDSD VANDPD VCMPPD VCMPSD VDIVSD VEXTRACTF128 VINSERTF128 VMAXPD VMAXSD VMOVD VMOVDDUP VMOVDQU VMOVMSKPD
		VMOVMSKPS VMOVQ VMOVSD VMOVUPD VMULPD VMULSD VSUBPD VSUBSD VUCOMISD VUNPCKHPD VUNPCKLPD VXORPD VZEROUPPER`,
	"AVX2":  `VBROADCASTSD VPBROADCASTD VPCMPEQD VPCMPEQQ VPERMPD VPERMQ VPOR VPSRLQ VPUNPCKHQDQ VPUNPCKLQDQ VPXOR`,
	"FMA":   `VFMADD231PD VFNMADD231PD`,
	"BMI1":  `BLSRQ TZCNTL TZCNTQ`,
	"BMI2":  `SHLXQ`,
	"LZCNT": `LZCNTQ`,
}

var (
	comment   = regexp.MustCompile(`//.*`)
	macro     = regexp.MustCompile(`#define (\w+)(?:\(([^)]*)\))?`)
	statement = regexp.MustCompile(`(?m)(?:^|;|:)\s*([A-Z][\w.]*)`)
	avx512    = regexp.MustCompile(`\b(Z\d+|K[0-7]|[XY](1[6-9]|2\d|3[01]))\b`)
	routine   = regexp.MustCompile(`TEXT ·(\w+)`)
)

// sources returns the joined text, without comments, of the files that match, tests apart.
func sources(t *testing.T, pattern string) (text string) {
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(path, "_test.go") {
			text += comment.ReplaceAllString(string(content), "")
		}
	}
	return text
}

func foldersWithAssembly(t *testing.T) (folders []string) {
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".s" && !slices.Contains(folders, filepath.Dir(path)) {
			folders = append(folders, filepath.Dir(path))
		}
		return err
	})
	if err != nil || len(folders) < 3 {
		t.Fatalf("assembly in %v: %v", folders, err)
	}
	return folders
}

func TestCheckCoversEveryInstruction(t *testing.T) {
	for _, folder := range foldersWithAssembly(t) {
		allowed := strings.Fields(instructions[""])
		if filepath.Base(folder) != "simd" { // which runs before the check
			for _, extension := range required {
				allowed = append(allowed, strings.Fields(instructions[extension])...)
			}
		}
		text := sources(t, filepath.Join(folder, "*.[sh]"))
		for _, m := range macro.FindAllStringSubmatch(text, -1) {
			allowed = append(append(allowed, m[1]), strings.Split(m[2], ", ")...)
		}
		for _, m := range statement.FindAllStringSubmatch(macro.ReplaceAllString(text, ""), -1) {
			if !slices.Contains(allowed, m[1]) {
				t.Errorf("%s uses %s, which the check is not known to cover", folder, m[1])
			}
		}
		if register := avx512.FindString(text); register != "" {
			t.Errorf("%s uses %s, which needs AVX-512", folder, register)
		}
	}
}

func TestEveryKernelIsBehindTheCheck(t *testing.T) {
	for _, folder := range foldersWithAssembly(t) {
		if filepath.Base(folder) == "simd" {
			continue
		}
		code := sources(t, filepath.Join(folder, "*.go"))
		if !strings.Contains(code, "var vectorised = simd.Available()") {
			t.Errorf("%s does not ask simd.Available", folder)
		}
		for _, m := range routine.FindAllStringSubmatch(sources(t, filepath.Join(folder, "*.s")), -1) {
			guarded := regexp.MustCompile(`if vectorised \{\s*(return )?` + m[1] + `\(`)
			if calls := strings.Count(code, m[1]+"(") - 1; calls != len(guarded.FindAllString(code, -1)) {
				t.Errorf("%s calls %s without the check", folder, m[1])
			}
		}
	}
}

func TestOneMissingExtensionFailsTheCheck(t *testing.T) {
	for missing := range instructions {
		has := map[string]bool{}
		for extension := range instructions {
			has[extension] = extension != missing
		}
		if got := covers(has); got != (missing == "") {
			t.Errorf("without %q the check gives %v", missing, got)
		}
	}
}
