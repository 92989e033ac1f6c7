package functions

import (
	"cmp"
	"runtime"
	"strings"
	"unicode"
	"unicode/utf8"

	"nugo/internal/environ"
)

// culture is as much as is known of MSBuild's current culture. There are no tables of cultures here:
// a call succeeds where all those that it could be agree.
type culture struct {
	// name is as .NET writes it, and empty for the invariant culture.
	name, language string
	// known is false where the system, not the environment, holds the setting.
	known bool
	// ordinal means .NET's invariant globalization mode, which has no linguistic comparison.
	ordinal bool
}

const dependsOnCulture = "its result depends on the user's culture"

func (c *call) culture() *culture {
	library := c.Library
	library.cultureOnce.Do(func() { library.culture = cultureOf(c.Env) })
	return &library.culture
}

func cultureOf(env *environ.Env) culture {
	if mode := env.Get("DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"); mode == "1" || strings.EqualFold(mode, "true") {
		return culture{known: true, ordinal: true}
	}
	locale := cmp.Or(env.Get("LC_ALL"), env.Get("LC_MESSAGES"), env.Get("LANG"), "C")
	locale = locale[:strings.IndexAny(locale+".", ".@")]
	if locale == "C" || locale == "POSIX" {
		return culture{known: runtime.GOOS == "linux"}
	}
	language, _, _ := strings.Cut(locale, "_")
	return culture{name: strings.ReplaceAll(locale, "_", "-"), language: language, known: runtime.GOOS != "windows"}
}

func (c *culture) isInvariant() bool { return c.known && c.name == "" }

// isPlain reports whether numbers, and the names and separators in dates, are as in the invariant culture.
func (c *culture) isPlain() bool { return c.known && (c.name == "" || c.name == "en-US") }

func (c *culture) speaks(languages string) bool {
	return c.language != "" && strings.Contains(languages, " "+c.language+" ")
}

// localText is ToString in the current culture.
func (c *call) localText(v Value) string {
	text := v.toString()
	switch v.kind {
	case int32Kind, int64Kind, doubleKind, otherNumberKind:
		return c.localNumber(text)
	case objectKind:
		if moment, ok := v.object.(dateTime); ok {
			return c.formatDate(moment, "")
		}
	}
	return text
}

// localNumber passes on an invariant number that the current culture writes in the same way.
func (c *call) localNumber(text string) string {
	if strings.ContainsAny(text, ".,+-NI") && !c.culture().isInvariant() && (!c.culture().isPlain() || strings.Contains(text, "Infinity")) {
		c.unknown(dependsOnCulture)
	}
	return text
}

// checkCasing refuses the letters whose case depends on the culture.
func (c *call) checkCasing(text string) {
	if strings.ContainsAny(text, "İıſ") || strings.ContainsAny(text, "iI") && c.culture().speaks(" tr az ") {
		c.unknown(dependsOnCulture)
	}
}

// checkLinguistic makes sure that a linguistic search of text finds what an ordinal one does.
func (c *call) checkLinguistic(text, sought string) {
	if c.culture().ordinal {
		return
	}
	if !isAtomic(text) || !isAtomic(sought) || c.culture().speaks(" th ") {
		c.unknown("it compares text linguistically")
	}
}

// checkBoundary refuses a match that starts or ends between two letters which the culture may take for one, like the Czech ch.
func (c *call) checkBoundary(text string, offset int) {
	if offset > 0 && offset < len(text) && c.culture().speaks(" br bs cs cy da fil fo ha hr hu ig kl nb nn no om sk sq to uz ") {
		before, _ := utf8.DecodeLastRuneInString(text[:offset])
		after, _ := utf8.DecodeRuneInString(text[offset:])
		if unicode.IsLetter(before) && unicode.IsLetter(after) {
			c.unknown(dependsOnCulture)
		}
	}
}

// isAtomic reports whether no character of text is ignored by collation, combines with another, or has a second spelling.
func isAtomic(text string) bool {
	for _, c := range text {
		switch {
		case ' ' <= c && c <= '~', c == '\t', c == '\n', c == '\r':
		case 0xc0 <= c && c <= 0x17e, 0x401 <= c && c <= 0x45f, 0x4e00 <= c && c <= 0x9fa5, 0xac00 <= c && c <= 0xd7a3: // Latin, Cyrillic, Han, Hangul
		default:
			return false
		}
	}
	return true
}

// collate compares printable ASCII as the invariant and English cultures do: by letter first, then lower case before upper.
func (c *call) collate(a, b string, ignoreCase bool) int {
	const order = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz"
	if a == b {
		return 0
	}
	if strings.ContainsFunc(a+b, func(r rune) bool { return r < ' ' || r > '~' }) || !c.culture().isPlain() || c.culture().ordinal {
		c.unknown(dependsOnCulture)
	}
	rank := func(r rune) rune { return rune(strings.IndexRune(order, unicode.ToLower(r)) + 1) }
	if byLetter := strings.Compare(strings.Map(rank, a), strings.Map(rank, b)); byLetter != 0 || ignoreCase {
		return byLetter
	}
	return strings.Compare(b, a)
}

func cultureStatic(key string) member {
	if key != "currentuiculture" {
		return member{}
	}
	return member{0, 0, func(c *call) Value {
		if !c.culture().isPlain() || c.Env.Get("DOTNET_CLI_UI_LANGUAGE") != "" || c.Env.Get("VSLANG") != "" {
			return c.unknown(dependsOnCulture)
		}
		return ofObject(cultureInfo(c.culture().name))
	}}
}

// cultureInfo is a CultureInfo, by name.
type cultureInfo string

func (i cultureInfo) String() string { return string(i) }

func (i cultureInfo) member(key string) member {
	if key == "name" {
		return constant(ofString(string(i)))
	}
	return member{}
}
