package framework

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"nugo/internal/wire"
)

func parseAll(names string) (list []Framework) {
	for name := range strings.FieldsSeq(names) {
		list = append(list, Parse(name))
	}
	return list
}

func samples() []Framework {
	return parseAll(`net net20 net40 net40-client net45 net451 net46 net461 net472 netstandard netstandard1.0 netstandard1.3
		netstandard1.7 netstandard2.0 netstandard2.1 netcoreapp1.0 netcoreapp1.1 netcoreapp2.1 netcoreapp3.1 net5.0 net5.0-windows7.0
		net6.0 net6.0-android31.0 net8.0 net8.0-windows10.0.19041 net10.0 net10.0-windows10.0.22000.1 monoandroid10 xamarinios uap10.0
		win8 win81 netcore45 wp8 wpa81 sl5 dotnet5.2 dnxcore50 tizen40 native portable-net45+win8 portable-net45+win8+wp8+wpa81
		portable-net40+sl5+win8+wp8+wpa81 portable-net45+dnxcore50`)
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{
		"NET472":                         "net472 .NETFramework,Version=v4.7.2",
		"4.5":                            "net45 .NETFramework,Version=v4.5",
		"net10":                          "net10 .NETFramework,Version=v1.0",
		"net40-Client":                   "net40-client .NETFramework,Version=v4.0,Profile=Client",
		"net40-full":                     "net40 .NETFramework,Version=v4.0",
		"net50":                          "net5.0 net5.0",
		"net8.0-Windows7":                "net8.0-windows7.0 net8.0-windows7.0",
		".NETStandard2.0":                "netstandard2.0 .NETStandard,Version=v2.0",
		".NETCoreApp, Version=v3.1":      "netcoreapp3.1 .NETCoreApp,Version=v3.1",
		"dotnet":                         "dotnet .NETPlatform,Version=v5.0",
		"win80":                          "win8 Windows,Version=v8.0",
		"uap10.0.15064":                  "uap10.0.15064 UAP,Version=v10.0.15064",
		"sl4-wp71":                       "sl4-wp71 Silverlight,Version=v4.0,Profile=WindowsPhone71",
		"portable-netcore45%2Bnet45":     "portable-net45+win8 .NETPortable,Version=v0.0,Profile=Profile7",
		"portable-net45+win+monoandroid": "portable-net45+win8 .NETPortable,Version=v0.0,Profile=Profile7",
		"portable-net45+dnxcore50":       "portable-dnxcore50+net45 .NETPortable,Version=v0.0,Profile=net45+dnxcore50",
		"My.Own,Version=v1":              "myown10 My.Own,Version=v1.0",
		"any":                            "any Any,Version=v0.0",
		"net45-":                         "unsupported Unsupported,Version=v0.0",
		"banana":                         "unsupported Unsupported,Version=v0.0",
	} {
		if f := Parse(name); f.Short()+" "+f.String() != want {
			t.Errorf("%s: got %s %s, want %s", name, f.Short(), f, want)
		}
	}
	if got := SpelledPlatform("net8.0-Windows7.0"); got != "Windows" {
		t.Errorf("the platform is spelled %q", got)
	}
}

func TestParseComponents(t *testing.T) {
	for _, c := range [][3]string{
		{".NETCoreApp,Version=v8.0", "Windows,Version=7.0", "net8.0-windows7.0"},
		{".NETCoreApp,Version=v3.1", "Windows,Version=7.0", "netcoreapp3.1"},
		{".NETFramework,Version=v4.0,Profile=Client", "", "net40-client"},
		{".NETCoreApp,Version=v8.0,Profile=x", "", ".NET 5.0 and above does not support profiles."},
		{".NETCoreApp,Version=vx", "", "Invalid framework version 'x.0'."},
		{".NETCoreApp,Version=v8.0", "ios,Version=", "Invalid platform version '.0'."},
	} {
		f, err := ParseComponents(c[0], c[1])
		got := f.Short()
		if err != nil {
			got = err.Error()
		}
		if got != c[2] {
			t.Errorf("%s %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestCompatible(t *testing.T) {
	for target, c := range map[string]struct{ accepts, refuses string }{
		"net8.0":                      {"net8.0 net5.0 netcoreapp1.0 netstandard2.1 any agnostic", "net9.0 net48 net8.0-windows portable-net45+win8 dotnet banana"},
		"net461":                      {"net20 net40-client netstandard2.0 dotnet5.5 portable-net45+win8", "net462 netstandard2.1 net35-cf"},
		"net46":                       {"netstandard1.3", "netstandard1.4"},
		"net6.0-android31.0":          {"net6.0-android net5.0 monoandroid12.0 netstandard2.1", "net6.0-android32.0 net6.0-ios xamarinios"},
		"net10.0-windows10.0.26100.1": {"net8.0-windows7.0 net10.0-windows10.0.22000.1", "net10.0-windows10.0.22000.0"},
		"uap10.0":                     {"win8 netcore451 wpa81 netstandard1.4 winrt", "netstandard1.5 wp8"},
		"portable-net45+win8":         {"portable-net45+win8+wp8 netstandard1.1", "netstandard1.2 net45 dotnet portable-net45+wp8"},
	} {
		for _, candidate := range parseAll(c.accepts) {
			if !Compatible(Parse(target), candidate) {
				t.Errorf("%s refuses %s", target, candidate)
			}
		}
		for _, candidate := range parseAll(c.refuses) {
			if Compatible(Parse(target), candidate) {
				t.Errorf("%s accepts %s", target, candidate)
			}
		}
	}
}

func TestShortcutAgreesWithSearch(t *testing.T) {
	candidates := samples()
	for f := customFamily; f <= xamarinXbox360; f++ {
		for _, v := range []Version{{}, {1}, {3}, {4, 5}, {5}, {8, 1}, {10}} {
			candidates = append(candidates, Framework{family: f, version: v})
		}
	}
	for _, target := range append(samples(), parseAll("net6.0-tizen7.0 net5.0-android net462 net48")...) {
		for _, candidate := range candidates {
			if target.isMainstream() && !candidate.IsPortable() && Compatible(target, candidate) != acceptsAnyForm(target, candidate) {
				t.Errorf("%s and %s", target, candidate)
			}
		}
	}
}

// Each case lists the target, the winner, and the losers.
func TestNearest(t *testing.T) {
	for _, names := range []string{
		"net8.0 net6.0 netcoreapp3.1 netstandard2.1 net9.0 any",
		"net472 net20 netstandard2.0 portable-net45+win8",
		"net472 netstandard1.0 any",
		"net40-client net40-client net40",
		"net45 net40 net40-client",
		"net8.0-windows7.0 net8.0 net6.0-windows7.0",
		"net8.0-android34.0 monoandroid12.0 net5.0 netstandard2.1",
		"net8.0-android34.0 net6.0 monoandroid12.0",
		"uap10.0 win81 wpa81 netstandard1.0",
		"net45 portable-net45+win8 portable-net45+win8+wp8 portable-net40+sl5",
	} {
		list := parseAll(names)
		candidates := slices.Clone(list[1:])
		slices.Reverse(candidates)
		if got := Nearest(list[0], candidates); got != len(candidates)-1 {
			t.Errorf("%s: got index %d of the reversed candidates", names, got)
		}
	}
}

func TestNearestProperties(t *testing.T) {
	random, pool := rand.New(rand.NewPCG(1, 2)), samples()
	shuffle := func(list []Framework) {
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	for range 3000 {
		shuffle(pool)
		target, candidates := pool[0], slices.Clone(pool[random.IntN(2):8])
		found := Nearest(target, candidates)
		if usable := slices.ContainsFunc(candidates, func(f Framework) bool { return Compatible(target, f) }); usable != (found >= 0) {
			t.Fatalf("%s among %v: index %d", target, candidates, found)
		}
		if found < 0 {
			continue
		}
		winner := candidates[found]
		if shuffle(candidates); !Compatible(target, winner) || candidates[Nearest(target, candidates)] != winner {
			t.Fatalf("%s among %v: %s is incompatible, or depends on the order", target, candidates, winner)
		}
	}
}

func TestFallbacks(t *testing.T) {
	project := Project{Framework: Parse("net8.0"), Imports: parseAll("net461 net472")}
	if got := project.Nearest(parseAll("any net472 net45")); got != 2 || !project.Accepts(Parse("net472")) {
		t.Errorf("PackageTargetFallback picks %d", got)
	}
	project.AssetFallback = true
	if got := project.Nearest(parseAll("net472")); got != -1 || project.Accepts(Parse("net472")) {
		t.Errorf("AssetTargetFallback picks %d", got)
	}
}

func FuzzParse(f *testing.F) {
	for _, sample := range samples() {
		f.Add(sample.Short())
		f.Add(sample.Long())
	}
	f.Fuzz(func(t *testing.T, name string) {
		parsed := Parse(name)
		var w wire.Writer
		parsed.Encode(&w)
		if Decode(wire.NewReader(string(w.Bytes()))) != parsed || parsed.String() == "" {
			t.Fatalf("%q does not survive encoding, or has no name", name)
		}
		if candidates := append(samples(), parsed); !parsed.IsUnsupported() && !candidates[Nearest(parsed, candidates)].Equal(parsed) {
			t.Fatalf("%q is not its own nearest framework", name)
		}
		Nearest(parsed, samples())
		Nearest(Parse("net45"), []Framework{parsed, Parse("portable-net45+win8")})
	})
}
