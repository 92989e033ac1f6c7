package framework

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"nugo/internal/ordinal"
)

// nameError is a name that NuGet refuses outright, in NuGet's words.
type nameError struct{ format, name string }

func (e nameError) Error() string { return fmt.Sprintf(e.format, e.name) }

func hyphenError(profile string) error {
	return nameError{"Invalid portable frameworks '%s'. A hyphen may not be in any of the portable framework names.", profile}
}

// Parse reads a folder name or a long name. Whatever it cannot understand is Unsupported.
func Parse(name string) Framework {
	f, _ := ParseChecked(name)
	return f
}

// ParseChecked is Parse, but also returns an error for the few names for which NuGet throws one.
func ParseChecked(name string) (Framework, error) {
	if strings.Contains(name, ",") {
		return parseLong(name)
	}
	return parseFolder(name)
}

// ParseFolder reads a folder name only. Whatever it cannot understand is Unsupported.
func ParseFolder(name string) Framework {
	f, _ := parseFolder(name)
	return f
}

// ParseLong reads a long name only, which may be a bare identifier. Whatever it cannot understand is Unsupported.
func ParseLong(name string) Framework {
	f, _ := parseLong(name)
	return f
}

// ParseComponents reads MSBuild's TargetFrameworkMoniker and TargetPlatformMoniker, the second of which may be empty.
func ParseComponents(moniker, platformMoniker string) (Framework, error) {
	f, err := parseLong(moniker)
	if err != nil || !f.IsSpecific() {
		return f, err
	}
	profile, _ := profileNamed(field(moniker, "Profile="))
	switch {
	case f.family == portable:
		return withPortableProfile(f, profile)
	case !f.IsNet5Era():
		f.variant = profile
	case profile != "":
		return Unsupported(), nameError{"%s and above does not support profiles.", ".NET 5.0"}
	case platformMoniker != "":
		version, err := versionField(platformMoniker, "Invalid platform version '%s'.")
		if err != nil {
			return Unsupported(), err
		}
		f = f.WithPlatform(firstField(platformMoniker), version)
	}
	return f, nil
}

// SpelledPlatform returns a folder name's platform in the case in which it is written there.
func SpelledPlatform(name string) string {
	platform := Parse(name).Platform()
	if _, suffix, _ := strings.Cut(name, "-"); ordinal.HasPrefixFold(suffix, platform) {
		return suffix[:len(platform)]
	}
	return platform
}

func parseLong(name string) (Framework, error) {
	identifier := firstField(name)
	if special, ok := specialNamed(identifier); ok {
		return special, nil
	}
	version, err := versionField(name, "Invalid framework version '%s'.")
	if err != nil || identifier == "" {
		return Unsupported(), err
	}
	f := New(identifier, version)
	if !f.IsNet5Era() {
		f.variant = field(name, "Profile=")
	}
	if f.family == portable && strings.Contains(f.variant, "-") {
		return Unsupported(), hyphenError(f.variant)
	}
	return f, nil
}

func firstField(name string) string {
	first, _, _ := strings.Cut(strings.TrimLeft(name, ","), ",")
	return strings.TrimSpace(first)
}

// lookup returns the value of a long name's field. One that is given twice counts as missing.
func lookup(name, prefix string) (value string, found bool) {
	for part := range strings.SplitSeq(name, ",") {
		if part = strings.TrimSpace(part); ordinal.HasPrefixFold(part, prefix) {
			if found {
				return "", false
			}
			value, _, _ = strings.Cut(part[len(prefix):], "=")
			found = true
		}
	}
	return value, found
}

func field(name, prefix string) string {
	value, _ := lookup(name, prefix)
	return value
}

func versionField(name, complaint string) (Version, error) {
	text, found := lookup(name, "Version=")
	if !found {
		return Version{}, nil
	}
	if text = strings.TrimLeft(text, "v"); !strings.Contains(text, ".") {
		text += ".0"
	}
	version, ok := ParseVersion(text)
	if !ok {
		return version, nameError{complaint, text}
	}
	return version, nil
}

// ParseVersion reads one to four numbers with dots between them.
func ParseVersion(text string) (Version, bool) {
	var version Version
	for i, more := 0, true; more; i++ {
		var digits string
		digits, text, more = strings.Cut(text, ".")
		n, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 32)
		if err != nil || n < 0 || i == len(version) {
			return Version{}, false
		}
		version[i] = int32(n)
	}
	return version, true
}

// folderVersion also reads the form without dots, in which each of the first four digits is a number.
func folderVersion(text string) (Version, bool) {
	if strings.Contains(text, ".") {
		return ParseVersion(text)
	}
	var version Version
	for i := range min(len(text), len(version)) {
		version[i] = int32(text[i] - '0')
	}
	return version, true
}

func isLetterOrDot(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '.' }
func isDigitOrDot(c byte) bool  { return '0' <= c && c <= '9' || c == '.' }
func isSuffixByte(c byte) bool  { return isLetterOrDot(c) || isDigitOrDot(c) || c == '+' || c == '-' }

func span(text string, accept func(byte) bool) (accepted, rest string) {
	i := 0
	for i < len(text) && accept(text[i]) {
		i++
	}
	return text[:i], text[i:]
}

func parseFolder(name string) (Framework, error) {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	if special, ok := specialNamed(name); ok {
		return special, nil
	}
	switch name {
	case "2", "20", "2.0", "35", "3.5", "4", "40", "4.0", "45", "4.5":
		name = "net" + name
	}
	if sameName(name, "dotnet") {
		name = "dotnet5.0"
	}
	head, suffix, hasSuffix := strings.Cut(name, "-")
	identifier, digits := span(head, isLetterOrDot)
	digits, afterDigits := span(digits, isDigitOrDot)
	_, afterSuffix := span(suffix, isSuffixByte)
	family, known := familyNamed(identifier)
	version, valid := folderVersion(digits)
	if !known || !valid || afterDigits != "" || afterSuffix != "" || hasSuffix && suffix == "" {
		return Unsupported(), nil
	}
	f := Framework{family: family, version: version}
	switch {
	case (family == net || family == netCoreApp) && version[0] >= 5:
		f.family = netCoreApp
		return withPlatformSuffix(f, suffix), nil
	case family == portable:
		return withPortableProfile(f, suffix)
	}
	f.variant, _ = profileNamed(suffix)
	return f, nil
}

func withPlatformSuffix(f Framework, suffix string) Framework {
	platform, digits := span(suffix, isLetterOrDot)
	if platform == "" || digits == "" {
		return f.WithPlatform(suffix, Version{})
	}
	version, ok := ParseVersion(digits)
	if !ok {
		return Unsupported()
	}
	return f.WithPlatform(platform, version)
}
