package functions

import (
	"strconv"
	"strings"
)

// checkCalendar refuses the cultures whose years are not Gregorian.
func (c *call) checkCalendar() {
	if c.culture().speaks(" ar ckb fa lrc mzn ps th ") {
		c.unknown(dependsOnCulture)
	}
}

// formatDate is ToString with a standard or a custom format.
func (c *call) formatDate(d dateTime, format string) string {
	switch format {
	case "o", "O":
		return d.time.Format("2006-01-02T15:04:05.0000000") + c.dateField(d, 'K', 1)
	case "s":
		return d.time.Format("2006-01-02T15:04:05")
	case "u":
		return d.time.UTC().Format("2006-01-02 15:04:05Z")
	case "r", "R":
		return d.time.UTC().Format("Mon, 02 Jan 2006 15:04:05 GMT")
	}
	if len(format) > 1 {
		return c.formatCustomDate(d, format)
	}
	if !c.culture().isInvariant() {
		c.unknown(dependsOnCulture)
	}
	if format == "" {
		return d.String()
	}
	index := strings.Index("dDfFgGtT", format)
	if index < 0 {
		c.refuse("it is not implemented for this format")
		return ""
	}
	const shortDate, longDate, shortTime, longTime = "01/02/2006", "Monday, 02 January 2006", "15:04", "15:04:05"
	return d.time.Format([]string{
		shortDate, longDate, longDate + " " + shortTime, longDate + " " + longTime, shortDate + " " + shortTime, shortDate + " " + longTime, shortTime, longTime,
	}[index])
}

func (c *call) formatCustomDate(d dateTime, format string) string {
	c.checkCalendar()
	var out strings.Builder
	for format != "" {
		letter, used := format[0], 1
		switch {
		case strings.IndexByte("yMdHhmsftzK", letter) >= 0:
			if letter != 'K' {
				used = len(format) - len(strings.TrimLeft(format, format[:1]))
			}
			out.WriteString(c.dateField(d, letter, used))
		case letter == '%' && len(format) == 2 && strings.IndexByte("yMdHhms", format[1]) >= 0:
		case letter == '\\' && len(format) > 1:
			out.WriteByte(format[1])
			used = 2
		case letter == '\'' || letter == '"':
			quoted, _, closed := strings.Cut(format[1:], format[:1])
			if !closed || strings.Contains(quoted, `\`) {
				c.refuse("it is not implemented for this format")
				return ""
			}
			out.WriteString(quoted)
			used = len(quoted) + 2
		case strings.IndexByte(`Fg%\`, letter) >= 0:
			c.refuse("it is not implemented for this format")
		default:
			if (letter == ':' || letter == '/') && !c.culture().isPlain() {
				c.unknown(dependsOnCulture)
			}
			out.WriteByte(letter)
		}
		format = format[used:]
	}
	return out.String()
}

// dateField expands a run of one letter.
func (c *call) dateField(d dateTime, letter byte, count int) string {
	t := d.time
	switch {
	case letter == 'y' && count <= 2:
		return zeroPad(strconv.Itoa(t.Year()%100), count)
	case letter == 'y':
		return zeroPad(strconv.Itoa(t.Year()), count)
	case letter == 'f' && count <= 7:
		return zeroPad(strconv.Itoa(t.Nanosecond()), 9)[:count]
	case letter == 'f':
		c.refuse("the format has too many digits")
		return ""
	case letter == 'z' || letter == 'K':
		return c.zoneField(d, letter, count)
	case letter == 't' || count > 2 && (letter == 'M' || letter == 'd'):
		return c.nameField(d, letter, count)
	}
	numbers := []int{int(t.Month()), t.Day(), t.Hour(), (t.Hour()+11)%12 + 1, t.Minute(), t.Second()}
	return zeroPad(strconv.Itoa(numbers[strings.IndexByte("MdHhms", letter)]), min(count, 2))
}

func (c *call) nameField(d dateTime, letter byte, count int) string {
	if !c.culture().isPlain() {
		c.unknown(dependsOnCulture)
	}
	name := d.time.Weekday().String()
	switch letter {
	case 't':
		return d.time.Format("PM")[:min(count, 2)]
	case 'M':
		name = d.time.Month().String()
	}
	if count == 3 {
		return name[:3]
	}
	return name
}

func (c *call) zoneField(d dateTime, letter byte, count int) string {
	switch {
	case letter == 'K' && d.zone == unspecifiedZone:
		return ""
	case letter == 'K' && d.zone == utcZone:
		return "Z"
	}
	offset := c.instant(d).Format("-07:00")
	switch {
	case letter == 'K' || count > 2:
		return offset
	case count == 1 && offset[1] == '0':
		return offset[:1] + offset[2:3]
	}
	return offset[:3]
}
