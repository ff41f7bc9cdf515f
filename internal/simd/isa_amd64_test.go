package simd

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/cpuid/v2"
)

// needs says, after the instruction set's manual, which feature the lines that match a pattern need.
// An instruction whose name matches none fails the test, so that a new one must be looked up.
var needs = []struct {
	pattern string
	feature cpuid.FeatureID
}{
	{`^(MOVQ|LEAQ|ANDQ|ORQ|XORL|SUBQ|SHLQ|SHRQ|TESTQ|BTRQ|JG|JZ|JNZ|RET|PREFETCHT0)\b`, cpuid.SSE2},
	{`^POPCNTL`, cpuid.POPCNT},
	{`^TZCNTQ`, cpuid.BMI1},
	{`^SHLXQ`, cpuid.BMI2},
	{`^VFN?M(ADD|SUB)...PS`, cpuid.FMA3},
	{`^V(ADD|SUB|MUL|DIV|SQRT|MIN|MAX|AND|ANDN|OR|XOR|CMP|RSQRT|RCP|ROUND|BLENDV|UNPCK[LH]|PERMIL|MOVMSK|MOVA|MOVU)P[SD]\b`, cpuid.AVX},
	{`^V(ZEROUPPER|MOVSS|BROADCASTS[SD]|CVTDQ2PS|CVTT?PS2DQ|CVTPD2PSY?|(INSERT|EXTRACT)F128)\b`, cpuid.AVX},
	{`^VP(ADD[DQ]|SUBD|MULUDQ|ERMPS|MOVZXBD|M(IN|AX)[SU]D|S(LL|RL|RA)D|S(LL|RL)Q)\b`, cpuid.AVX2},
	{`^(KMOVW|VRSQRT14PS|VRCP14PS|VPTERNLOGD|VCOMPRESSPS|VEXTRACTF32X4)\b|\bZ\d`, cpuid.AVX512F},
	{`^VPMULLQ|^V(INSERT|EXTRACT)F32X8|^V(AND|ANDN|OR|XOR)PS.*\bZ\d`, cpuid.AVX512DQ},
	{`^VEXTRACTF32X4 .*\bY\d|^[^Z]*\b[XY](1[6-9]|[23]\d)\b[^Z]*$`, cpuid.AVX512VL},
}

func TestEveryFeatureThatTheAssemblyUsesIsAskedFor(t *testing.T) {
	for _, isa := range []ISA{AVX2, AVX512} {
		text, err := os.ReadFile(isa.String() + "_amd64.s")
		if err != nil {
			t.Fatal(err)
		}
		unknown := map[string]bool{}
		for line := range strings.Lines(string(text)) {
			if line[0] == '\t' && !strings.HasPrefix(line, "\t//") {
				unknown[strings.TrimSpace(line)] = true
			}
		}
		for _, need := range needs {
			pattern := regexp.MustCompile(need.pattern)
			without := isasOf(func(asked ...cpuid.FeatureID) bool { return !slices.Contains(asked, need.feature) })
			for line := range unknown {
				if !pattern.MatchString(line) {
					continue
				}
				if need.feature != cpuid.SSE2 && slices.Contains(without, isa) { // every amd64 has SSE2
					t.Fatalf("%s is chosen without %s, which %q needs", isa, need.feature, line)
				}
				if name, _, _ := strings.Cut(line, " "); pattern.MatchString(name) {
					unknown[line] = false
				}
			}
		}
		for line, is := range unknown {
			if is {
				t.Fatalf("what %q needs is not known", line)
			}
		}
	}
}
