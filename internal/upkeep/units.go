package upkeep

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Size is a number of bytes.
type Size int64

const day = 24 * time.Hour

// ParseSize reads a size such as 20GB or 512MiB.
func ParseSize(text string) (Size, error) {
	bytes, ok := scaled(text, map[string]int64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	})
	if !ok {
		return 0, fmt.Errorf("%q is not a size such as 500MB, 20GB or 2GiB", text)
	}
	return Size(bytes), nil
}

// ParseAge reads an age such as 90d.
func ParseAge(text string) (time.Duration, error) {
	age, ok := scaled(text, map[string]time.Duration{"s": time.Second, "min": time.Minute, "h": time.Hour, "d": day, "w": 7 * day, "y": 365 * day})
	if !ok {
		return 0, fmt.Errorf("%q is not an age such as 90d; the units are s, min, h, d, w and y", text)
	}
	return age, nil
}

func scaled[T ~int64](text string, units map[string]T) (T, bool) {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	number *= float64(units[strings.ToLower(text[len(digits):])])
	_, known := units[strings.ToLower(text[len(digits):])]
	return T(number), err == nil && known && number >= 0 && number < 1<<63
}

// String rounds to decimal units.
func (s Size) String() string {
	value, units := float64(s), []string{"B", "kB", "MB", "GB", "TB"}
	if s < 1000 {
		return fmt.Sprintf("%d B", s)
	}
	for ; value >= 1000 && len(units) > 1; units = units[1:] {
		value /= 1000
	}
	return fmt.Sprintf("%.1f %s", value, units[0])
}

// Period is the packages that were last used within a number of days, and not within the period before. The last has no days.
type Period struct {
	WithinDays int   `json:"withinDays,omitempty"`
	Packages   int   `json:"packages"`
	Size       int64 `json:"size"`
}

// ByLastUse sums packages up by age.
func ByLastUse(packages []Package, now time.Time) []Period {
	periods := []Period{{WithinDays: 1}, {WithinDays: 7}, {WithinDays: 30}, {WithinDays: 90}, {WithinDays: 365}, {}}
	for _, p := range packages {
		i := 0
		for i < len(periods)-1 && now.Sub(p.LastUse) > time.Duration(periods[i].WithinDays)*day {
			i++
		}
		periods[i].Packages++
		periods[i].Size += p.Size
	}
	return periods
}
