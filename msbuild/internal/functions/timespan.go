package functions

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// timeSpan is a TimeSpan, in ticks.
type timeSpan int64

// ticksIn returns the length of a unit, named in the plural, or 0.
func ticksIn(unit string) int64 {
	index := slices.Index([]string{"days", "hours", "minutes", "seconds", "milliseconds"}, unit)
	return []int64{0, ticksPerDay, 3600 * ticksPerSecond, 60 * ticksPerSecond, ticksPerSecond, ticksPerSecond / 1000}[index+1]
}

func timeSpanStatic(key string) member {
	name, called := strings.CutSuffix(key, "()")
	if unit := ticksIn(strings.TrimPrefix(name, "from")); unit > 0 && called && strings.HasPrefix(name, "from") {
		return member{1, 1, func(c *call) Value {
			ticks := c.double(0) * float64(unit)
			if !(math.Abs(ticks) < 1<<53) {
				return c.outOfRange()
			}
			return ofObject(timeSpan(ticks))
		}}
	}
	switch key {
	case "zero":
		return constant(ofObject(timeSpan(0)))
	case "fromticks()":
		return member{1, 1, func(c *call) Value {
			if ticks := c.long(0); -maxTicks <= ticks && ticks <= maxTicks {
				return ofObject(timeSpan(ticks))
			}
			return c.outOfRange()
		}}
	}
	return comparisonOperator[timeSpan](key, "TimeSpan")
}

func (s timeSpan) String() string {
	ticks := int64(max(s, -s))
	seconds := ticks / ticksPerSecond
	text := fmt.Sprintf("%02d:%02d:%02d", seconds/3600%24, seconds/60%60, seconds%60)
	if days := ticks / ticksPerDay; days > 0 {
		text = fmt.Sprintf("%d.%s", days, text)
	}
	if fraction := ticks % ticksPerSecond; fraction > 0 {
		text += fmt.Sprintf(".%07d", fraction)
	}
	return sign(s < 0) + text
}

func (s timeSpan) compare(other object) (int, bool) {
	t, ok := other.(timeSpan)
	return int(ofBool(s > t).number - ofBool(s < t).number), ok
}

func (s timeSpan) member(key string) member {
	if unit := ticksIn(key); unit > 0 {
		perNextUnit := map[string]int64{"days": math.MaxInt64, "hours": 24, "minutes": 60, "seconds": 60, "milliseconds": 1000}[key]
		return constant(ofInt(int(int64(s) / unit % perNextUnit)))
	}
	if unit := ticksIn(strings.TrimPrefix(key, "total")); unit > 0 {
		return constant(ofDouble(float64(s) / float64(unit)))
	}
	if key == "ticks" {
		return constant(ofInt64(int64(s)))
	}
	return member{}
}
