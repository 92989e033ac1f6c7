package bench

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
)

// The chart's geometry, in pixels. The scale is logarithmic, from 1 to 10,000 times.
const (
	chartWidth, chartTop = 760, 64
	labelWidth, decade   = 170, 140
	decades              = 4
	barHeight, groupGap  = 14, 12
)

// chart draws each state's ratio as a bar, one for each solution.
func chart(results []Result) []byte {
	colours := []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}
	results = slices.DeleteFunc(slices.Clone(results), func(r Result) bool { return len(statesOf([]Result{r})) == 0 })
	var body bytes.Buffer
	y := chartTop
	for _, state := range statesOf(results) {
		fmt.Fprintf(&body, `<text x="%d" y="%d" text-anchor="end">%s</text>`+"\n", labelWidth-8, y+len(results)*barHeight/2+4, html.EscapeString(state))
		for i, result := range results {
			if j := slices.IndexFunc(result.Rows, func(r Row) bool { return r.State == state }); j >= 0 && result.Rows[j].ratio() > 0 {
				ratio := result.Rows[j].ratio()
				width := int(decade * min(max(math.Log10(ratio), 0), decades))
				fmt.Fprintf(&body, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, labelWidth, y, width, barHeight-2, colours[i%len(colours)])
				fmt.Fprintf(&body, `<text x="%d" y="%d" font-size="11">%s</text>`+"\n", labelWidth+width+4, y+barHeight-4, times(ratio))
			}
			y += barHeight
		}
		y += groupGap
	}

	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">`+"\n", chartWidth, y+24)
	svg.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	fmt.Fprintf(&svg, `<text x="%d" y="22" font-weight="bold">How many times as fast as the faster mode of dotnet restore</text>`+"\n", labelWidth)
	for i, result := range results {
		x := labelWidth + i*decade
		fmt.Fprintf(&svg, `<rect x="%d" y="36" width="12" height="12" fill="%s"/><text x="%d" y="47">%s</text>`+"\n", x, colours[i%len(colours)], x+16, html.EscapeString(result.Name))
	}
	for power := range decades + 1 {
		x := labelWidth + power*decade
		fmt.Fprintf(&svg, `<path d="M%d %dV%d" stroke="#ccc"/><text x="%[1]d" y="%[4]d" text-anchor="middle">%.0[5]f×</text>`+"\n", x, chartTop-4, y-4, y+12, math.Pow10(power))
	}
	return append(append(svg.Bytes(), body.Bytes()...), "</svg>\n"...)
}

// statesOf lists the states that have a ratio.
func statesOf(results []Result) (states []string) {
	for _, result := range results {
		for _, row := range result.Rows {
			if row.ratio() > 0 && !slices.Contains(states, row.State) {
				states = append(states, row.State)
			}
		}
	}
	return states
}
