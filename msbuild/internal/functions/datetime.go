package functions

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"time"
)

// zoneKind is a DateTimeKind, or else says that the value is a DateTimeOffset.
type zoneKind uint8

const (
	unspecifiedZone zoneKind = iota
	utcZone
	localZone
	fixedOffset
)

// dateTime is a DateTime or a DateTimeOffset. A DateTime is a reading of a wall clock, so it is held as if in UTC.
type dateTime struct {
	time time.Time
	zone zoneKind
}

const (
	tick           = 100 * time.Nanosecond
	ticksPerSecond = int64(time.Second / tick)
	ticksPerDay    = 24 * 60 * 60 * ticksPerSecond
	unixEpochTicks = 719162 * ticksPerDay
	maxTicks       = 3652059*ticksPerDay - 1
)

func ticksOf(t time.Time) int64 {
	return unixEpochTicks + t.Unix()*ticksPerSecond + int64(t.Nanosecond())/int64(tick)
}

func timeOfTicks(ticks int64) time.Time {
	return time.Unix(ticks/ticksPerSecond-unixEpochTicks/ticksPerSecond, ticks%ticksPerSecond*int64(tick)).UTC()
}

// relabel keeps the clock's reading and changes its zone.
func relabel(t time.Time, zone *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), zone)
}

func (c *call) localZone() *time.Location {
	name, set := c.Env.Lookup("TZ")
	if !set || runtime.GOOS == "windows" {
		return time.Local
	}
	zone, err := time.LoadLocation(strings.TrimPrefix(name, ":"))
	if err != nil {
		c.unknown("the time zone is not known")
		return time.UTC
	}
	return zone
}

// at gives an instant as a value of one kind.
func (c *call) at(instant time.Time, zone zoneKind) dateTime {
	if zone == localZone {
		return dateTime{relabel(instant.In(c.localZone()), time.UTC), zone}
	}
	return dateTime{instant.UTC(), zone}
}

// instant places d in time. A DateTime of no kind is taken to be local.
func (c *call) instant(d dateTime) time.Time {
	if d.zone == utcZone || d.zone == fixedOffset {
		return d.time
	}
	return relabel(d.time, c.localZone())
}

func now() time.Time { return time.Now().Truncate(tick) }

func withOffset(t time.Time) dateTime {
	_, offset := t.Zone()
	return dateTime{t.In(time.FixedZone("", offset)), fixedOffset}
}

func dateTimeStatic(key string) member {
	switch key {
	case "now":
		return member{0, 0, func(c *call) Value { return ofObject(c.at(now(), localZone)).asVolatile() }}
	case "utcnow":
		return member{0, 0, func(c *call) Value { return ofObject(c.at(now(), utcZone)).asVolatile() }}
	case "today":
		return member{0, 0, func(c *call) Value { return ofObject(c.at(now(), localZone).date()).asVolatile() }}
	case "minvalue":
		return constant(ofObject(dateTime{}))
	case "maxvalue":
		return constant(ofObject(dateTime{time: timeOfTicks(maxTicks)}))
	case "unixepoch":
		return constant(ofObject(dateTime{timeOfTicks(unixEpochTicks), utcZone}))
	case "parse()":
		return member{1, 1, func(c *call) Value { return ofObject(c.parseDate(c.exactText(0))) }}
	case "new()":
		return member{3, 6, newDateTime}
	case "op_subtraction()", "op_addition()":
		operation := strings.NewReplacer("op_subtraction", "subtract", "op_addition", "add").Replace(key)
		return member{2, 2, func(c *call) Value {
			left := objectArgument[dateTime](c, 0, "DateTime")
			c.args[0] = c.args[1]
			return left.member(operation).run(c)
		}}
	}
	return comparisonOperator[dateTime](key, "DateTime")
}

func dateTimeOffsetStatic(key string) member {
	switch key {
	case "now":
		return member{0, 0, func(c *call) Value { return ofObject(withOffset(now().In(c.localZone()))).asVolatile() }}
	case "utcnow":
		return member{0, 0, func(*call) Value { return ofObject(withOffset(now().UTC())).asVolatile() }}
	case "fromunixtimeseconds()":
		return member{1, 1, func(c *call) Value {
			return withOffset(time.Unix(0, 0).UTC()).add(c, float64(c.long(0)), ticksPerSecond)
		}}
	case "parse()":
		return member{1, 1, func(c *call) Value {
			parsed, err := time.Parse(time.RFC3339, c.exactText(0))
			if _, offset := parsed.Zone(); err != nil || parsed.Year() < 2 || parsed.Year() > 9998 || parsed.Nanosecond()%int(tick) != 0 || max(offset, -offset) > 14*3600 {
				c.mismatch(0, "a date and time with an offset, in ISO form")
			}
			return ofObject(withOffset(parsed))
		}}
	}
	return member{}
}

func newDateTime(c *call) Value {
	var parts [6]int
	for i := range c.args {
		parts[i] = c.integer(i)
	}
	t := time.Date(parts[0], time.Month(parts[1]), parts[2], parts[3], parts[4], parts[5], 0, time.UTC)
	if len(c.args)%3 != 0 || t.Year() < 1 || t.Year() > 9999 || parts != [...]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()} {
		return c.outOfRange()
	}
	return ofObject(dateTime{time: t})
}

// parseDate reads ISO dates, and American ones in the cultures that have them.
func (c *call) parseDate(text string) dateTime {
	c.checkCalendar()
	layouts := []string{"2006-1-2", "2006-1-2 15:04:05", "2006-01-02T15:04:05", "2006-1-2 15:04", "2006/1/2", time.RFC3339}
	if c.culture().isPlain() {
		layouts = append(layouts, "1/2/2006", "1/2/2006 15:04:05")
	}
	for _, layout := range layouts {
		parsed, err := time.Parse(layout, text)
		switch {
		case err != nil || parsed.Year() < 1000 || parsed.Year() > 9998 || parsed.Nanosecond()%int(tick) != 0:
		case layout == time.RFC3339:
			return c.at(parsed, localZone)
		default:
			return dateTime{time: parsed}
		}
	}
	c.mismatch(0, "a date in a supported form")
	return dateTime{}
}

func (d dateTime) String() string {
	if d.zone == fixedOffset {
		return d.time.Format("01/02/2006 15:04:05 -07:00")
	}
	return d.time.Format("01/02/2006 15:04:05")
}

func (d dateTime) compare(other object) (int, bool) {
	e, ok := other.(dateTime)
	return d.time.Compare(e.time), ok && (d.zone == fixedOffset) == (e.zone == fixedOffset)
}

func (d dateTime) wallTicks() int64 { return ticksOf(relabel(d.time, time.UTC)) }

func (d dateTime) date() dateTime {
	return dateTime{timeOfTicks(d.wallTicks() / ticksPerDay * ticksPerDay), d.zone % fixedOffset}
}

func (d dateTime) member(key string) member {
	t := d.time
	if i := slices.Index([]string{"year", "month", "day", "hour", "minute", "second", "millisecond", "dayofyear"}, key); i >= 0 {
		return constant(ofInt([]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond() / 1e6, t.YearDay()}[i]))
	}
	if unit := ticksIn(strings.TrimSuffix(strings.TrimPrefix(key, "add"), "()")); unit > 0 && strings.HasPrefix(key, "add") && strings.HasSuffix(key, "()") {
		return member{1, 1, func(c *call) Value { return d.add(c, c.double(0), unit) }}
	}
	switch key {
	case "ticks":
		return constant(ofInt64(d.wallTicks()))
	case "dayofweek":
		return constant(ofObject(enumValue(t.Weekday().String())))
	case "date":
		return constant(ofObject(d.date()))
	case "timeofday":
		return constant(ofObject(timeSpan(d.wallTicks() % ticksPerDay)))
	case "addmonths()":
		return member{1, 1, func(c *call) Value { return d.addMonths(c, int64(c.integer(0))) }}
	case "addyears()":
		return member{1, 1, func(c *call) Value { return d.addMonths(c, 12*int64(c.integer(0))) }}
	case "add()":
		return member{1, 1, func(c *call) Value { return d.addTicks(c, int64(objectArgument[timeSpan](c, 0, "TimeSpan"))) }}
	case "subtract()":
		return member{1, 1, d.subtract}
	case "tostring()":
		return member{0, 1, func(c *call) Value {
			if len(c.args) == 0 {
				return ofString(c.formatDate(d, ""))
			}
			return ofString(c.formatDate(d, c.exactText(0)))
		}}
	}
	if d.zone == fixedOffset {
		return d.offsetMember(key)
	}
	return d.clockMember(key)
}

// clockMember finds the members that only a DateTime has.
func (d dateTime) clockMember(key string) member {
	switch key {
	case "kind":
		return constant(ofObject([]enumValue{"Unspecified", "Utc", "Local"}[d.zone]))
	case "touniversaltime()":
		return member{0, 0, func(c *call) Value { return c.at(c.instant(d), utcZone).addTicks(c, 0) }}
	case "tolocaltime()":
		return member{0, 0, func(c *call) Value {
			if d.zone == localZone {
				return c.self
			}
			return c.at(d.time, localZone).addTicks(c, 0)
		}}
	case "toshortdatestring()":
		return member{0, 0, func(c *call) Value { return ofString(c.formatDate(d, "d")) }}
	}
	return member{}
}

// offsetMember finds the members that only a DateTimeOffset has.
func (d dateTime) offsetMember(key string) member {
	switch key {
	case "tounixtimeseconds()":
		return constant(ofInt64(d.time.Unix()))
	case "tounixtimemilliseconds()":
		return constant(ofInt64(d.time.UnixMilli()))
	case "utcdatetime":
		return constant(ofObject(dateTime{d.time.UTC(), utcZone}))
	case "datetime":
		return constant(ofObject(dateTime{time: relabel(d.time, time.UTC)}))
	case "touniversaltime()":
		return constant(ofObject(withOffset(d.time.UTC())))
	}
	return member{}
}

func (d dateTime) add(c *call, count float64, unit int64) Value {
	whole, fraction := math.Modf(count)
	if !(math.Abs(count) <= float64(maxTicks/unit)) {
		return c.outOfRange()
	}
	return d.addTicks(c, int64(whole)*unit+int64(fraction*float64(unit)))
}

func (d dateTime) addTicks(c *call, ticks int64) Value {
	sum := ticksOf(d.time) + ticks
	if max(ticks, -ticks) > maxTicks || sum < 0 || sum > maxTicks {
		return c.outOfRange()
	}
	return ofObject(dateTime{timeOfTicks(sum).In(d.time.Location()), d.zone})
}

// addMonths moves to the last day of a month that is too short.
func (d dateTime) addMonths(c *call, months int64) Value {
	if max(months, -months) > 120_000 {
		return c.outOfRange()
	}
	first := d.time.AddDate(0, 0, 1-d.time.Day()).AddDate(0, int(months), 0)
	day := min(d.time.Day(), first.AddDate(0, 1, -1).Day())
	return dateTime{first.AddDate(0, 0, day-1), d.zone}.addTicks(c, 0)
}

func (d dateTime) subtract(c *call) Value {
	if span, ok := c.args[0].object.(timeSpan); ok {
		return d.addTicks(c, -int64(span))
	}
	if c.args[0].kind == stringKind && d.zone != fixedOffset {
		c.args[0] = ofObject(c.parseDate(c.args[0].text))
	}
	if _, ok := d.compare(c.args[0].object); !ok {
		return c.refuse("it is not implemented for these types")
	}
	return ofObject(timeSpan(ticksOf(d.time) - ticksOf(c.args[0].object.(dateTime).time)))
}
