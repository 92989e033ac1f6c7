package spec

import (
	"slices"
	"strconv"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
)

// ParseCodes reads a list such as NoWarn, split at semicolons and commas.
// It returns the codes that NuGet knows, sorted and without repeats.
func ParseCodes(list string) []diag.Code {
	var codes []diag.Code
	for entry := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ';' || r == ',' }) {
		entry = strings.TrimSpace(entry)
		if len(entry) != len("NU1000") || !ordinal.HasPrefixFold(entry, "NU") {
			continue
		}
		if number, err := strconv.Atoi(entry[2:]); err == nil && isKnownCode(number) {
			codes = append(codes, diag.Code(strings.ToUpper(entry)))
		}
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

// knownCodes are the first and last numbers of each run of codes in NuGet 7.9.
var knownCodes = [...][2]int{
	{1000, 1019}, {1100, 1110}, {1201, 1204}, {1211, 1213}, {1301, 1302}, {1401, 1403}, {1410, 1410}, {1500, 1512},
	{1601, 1605}, {1608, 1608}, {1701, 1703}, {1801, 1803}, {1900, 1905}, {3000, 3043},
	{5000, 5005}, {5007, 5042}, {5045, 5052}, {5100, 5112}, {5114, 5133}, {5500, 5502},
}

func isKnownCode(number int) bool {
	return slices.ContainsFunc(knownCodes[:], func(run [2]int) bool { return run[0] <= number && number <= run[1] })
}
