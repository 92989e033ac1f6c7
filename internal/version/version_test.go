package version

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestVersionTexts(t *testing.T) {
	for text, want := range map[string]string{
		"1":                "1.0.0|1.0.0|1|1.0.0",
		" 01. 2 ":          "1.2.0|1.2.0|01.2|1.2.0",
		"1.2.3.0":          "1.2.3|1.2.3|1.2.3.0|1.2.3",
		"1.2.3.4-RC":       "1.2.3.4-RC|1.2.3.4-RC|1.2.3.4-RC|1.2.3.4-rc",
		"1.0-Beta.1":       "1.0.0-Beta.1|1.0.0-Beta.1|1.0.0-Beta.1|1.0.0-beta.1",
		"1.0+007":          "1.0.0|1.0.0+007|1.0.0|1.0.0",
		"2147483647.0-0a-": "2147483647.0.0-0a-|2147483647.0.0-0a-|2147483647.0-0a-|2147483647.0.0-0a-",
	} {
		v := MustParse(text)
		if got := strings.Join([]string{v.String(), v.Full(), v.Display(), string(v.Key())}, "|"); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestInvalidVersions(t *testing.T) {
	for _, text := range []string{"", " ", "v1", "1.", ".1", "1..2", "1.2.3.4.5", "1-", "1+", "1-01", "1-a..b", "1-a_b", "1 2", "2147483648", "1.*", "1-é"} {
		if _, err := Parse(text); err == nil || err.Error() != "'"+text+"' is not a valid version string." {
			t.Errorf("Parse(%q): %v", text, err)
		}
	}
}

func ascending() []Version {
	list := []Version{{}}
	for text := range strings.FieldsSeq(`0.0.0-0 0.0.0 1.0.0--1 1.0.0-0 1.0.0-2 1.0.0-10 1.0.0-9999999999 1.0.0-a 1.0.0-A.1 1.0.0-a.2
		1.0.0-a.10 1.0.0-a.b 1.0.0-a10 1.0.0-a2 1.0.0-B 1.0.0 1.0.0.1-a 1.0.0.1 1.0.1 1.2.0-rc 1.2.0 1.10.0 2.0.0`) {
		list = append(list, MustParse(text))
	}
	return list
}

func TestOrder(t *testing.T) {
	for i, a := range ascending() {
		for j, b := range ascending() {
			if got := Compare(a, b); got != cmp.Compare(i, j) || a.Equal(b) != (i == j) {
				t.Errorf("Compare(%s, %s) = %d", a, b, got)
			}
		}
	}
	if a, b := MustParse("1.0-RC+x"), MustParse("1.0.0.0-rc+y"); !a.Equal(b) || Compare(a, b) != 0 {
		t.Error("case, metadata or zeros made a difference")
	}
}

func TestRangeTexts(t *testing.T) {
	for text, want := range map[string]string{
		"1.0":        "[1.0.0, )|1.0.0|1.0.0|(>= 1.0.0)|[1.0.0, )| >= 1.0.0",
		"[1]":        "[1.0.0, 1.0.0]|[1.0.0]|[1.0.0]|(= 1.0.0)|[1.0.0, 1.0.0]| >= 1.0.0 <= 1.0.0",
		"(1,2)":      "(1.0.0, 2.0.0)|(1.0.0, 2.0.0)|(1.0.0, 2.0.0)|(> 1.0.0 && < 2.0.0)|(1.0.0, 2.0.0)| > 1.0.0 < 2.0.0",
		"[,2]":       "(, 2.0.0]|(, 2.0.0]|(, 2.0.0]|(<= 2.0.0)|(, 2.0.0]| <= 2.0.0",
		"(, )":       "(, )|(, )|(, )||(, )|",
		"*":          "[*, )|*|0.0.0|(>= 0.0.0)|[0.0.0, )| >= *",
		"1.2-*":      "[1.2.0-*, )|1.2.0-*|1.2.0-0|(>= 1.2.0-0)|[1.2.0, )| >= 1.2.0-*",
		"1.0.0-rc.*": "[1.0.0-rc.*, )|1.0.0-rc.*|1.0.0-rc.0|(>= 1.0.0-rc.0)|[1.0.0-rc, )| >= 1.0.0-rc.*",
		"[1.*-a*,2)": "[1.*-a*, 2.0.0)|[1.*-a*, 2.0.0)|[1.0.0-a, 2.0.0)|(>= 1.0.0-a && < 2.0.0)|[1.0.0-a, 2.0.0)| >= 1.*-a* < 2.0.0",
	} {
		r := MustParseRange(text)
		got := strings.Join([]string{r.String(), r.Short(), r.LegacyShort(), r.Pretty(), r.WithoutFloat().String(), r.Inequalities()}, "|")
		if got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestInvalidRanges(t *testing.T) {
	for _, text := range []string{"", "[", "[]", "(,)", "(1)", "[1)", "[2,1]", "[1,1)", "[1,2,3]", "[1,2", "[1,2.*]", "[1.*]", "*.1", "1.*.*", "1.*+a", "1.*-a"} {
		if r, ok := TryParseRange(text); ok {
			t.Errorf("%q parsed as %s", text, r)
		}
	}
}

func TestBest(t *testing.T) {
	for text, want := range map[string]string{
		"1.0": "1.0.0", "(1.0.1,)": "1.2.0", "1.0.0-a.3": "1.0.0-a.10", "*": "2.0.0", "1.*": "1.10.0", "1.0.*": "1.0.1", "1.0.0.*": "1.0.0.1",
		"1.1.*": "1.2.0", "1.1.*-*": "1.2.0-rc", "1.0.0-a*": "1.0.0", "[1.0.0-a*,1.0.0)": "1.0.0-a2", "[1.*,1.5]": "1.2.0", "3.0": "",
	} {
		if got := MustParseRange(text).Best(ascending()); got.String() != want {
			t.Errorf("%s picks %q, want %q", text, got, want)
		}
	}
}

func randomRange(random *rand.Rand) Range {
	versions := ascending()[1:]
	floats := []string{"*", "*-*", "1.*", "1.0.*-*", "1.0.0-a*", ""}
	for {
		lower := versions[random.IntN(len(versions))].String()
		if random.IntN(3) == 0 {
			lower = floats[random.IntN(len(floats))]
		}
		upper := ascending()[random.IntN(len(versions))].String()
		if r, ok := TryParseRange(string("[("[random.IntN(2)]) + lower + "," + upper + string("])"[random.IntN(2)])); ok {
			return r
		}
	}
}

func TestRangeProperties(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		a, b, versions := randomRange(random), randomRange(random), ascending()[1:]
		best := a.Best(versions)
		if !best.IsZero() && !a.Satisfies(best) {
			t.Fatalf("%s picks %s, which is outside it", a, best)
		}
		random.Shuffle(len(versions), func(i, j int) { versions[i], versions[j] = versions[j], versions[i] })
		if again := a.Best(versions); !again.Equal(best) {
			t.Fatalf("%s picks %s or %s, depending on the order", a, best, again)
		}
		hull := Combine(a, b)
		if !hull.Equal(Combine(b, a)) {
			t.Fatalf("combining %s and %s depends on the order", a, b)
		}
		if slices.ContainsFunc(versions, func(v Version) bool { return (a.Satisfies(v) || b.Satisfies(v)) && !hull.Satisfies(v) }) {
			t.Fatalf("%s does not cover %s and %s", hull, a, b)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("1.2.3.4-a.1+b")
	f.Fuzz(func(t *testing.T, text string) {
		v, ok := TryParse(text)
		if !ok {
			return
		}
		for _, printed := range []string{v.String(), v.Full(), v.Original(), string(v.Key())} {
			if again, ok := TryParse(printed); !ok || !again.Equal(v) || Compare(again, v) != 0 {
				t.Fatalf("%q prints as %q, which is another version", text, printed)
			}
		}
	})
}

func FuzzParseRange(f *testing.F) {
	f.Add("[1.*-rc.*, 2.0)")
	f.Add("1.0.0-a-*")
	f.Fuzz(func(t *testing.T, text string) {
		r, ok := TryParseRange(text)
		if !ok {
			return
		}
		if again, ok := TryParseRange(r.Legacy()); !ok || !again.SameBounds(r) {
			t.Fatalf("%q prints as %q, which is another range", text, r.Legacy())
		}
		if r.WithoutFloat().IsFloating() {
			t.Fatalf("%q keeps its float", text)
		}
	})
}
