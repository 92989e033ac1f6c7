package functions

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"nugo/internal/sdk"
	"nugo/msbuild/internal/escape"
)

// intrinsic finds a member of [MSBuild].
func intrinsic(key string) member {
	for _, find := range []func(string) member{textIntrinsic, pathIntrinsic, versionIntrinsic, frameworkIntrinsic, arithmeticIntrinsic, hostIntrinsic} {
		if found := find(key); found.run != nil {
			return found
		}
	}
	return member{}
}

func textIntrinsic(key string) member {
	switch key {
	case "valueordefault()":
		return member{2, 2, func(c *call) Value {
			if value, fallback := c.textOrEmpty(0), c.textOrEmpty(1); value != "" || !c.args[1].IsNull() {
				return ofString(cmp.Or(value, fallback))
			}
			return Value{}
		}}
	case "escape()":
		return member{1, 1, func(c *call) Value { return ofString(escape.Encode(c.text(0))) }}
	case "unescape()":
		return member{1, 1, func(c *call) Value { return ofString(escape.Decode(c.text(0))) }}
	case "converttobase64()":
		return member{1, 1, func(c *call) Value { return ofString(base64.StdEncoding.EncodeToString([]byte(c.text(0)))) }}
	case "convertfrombase64()":
		return member{1, 1, func(c *call) Value {
			decoded, err := base64.StdEncoding.Strict().DecodeString(c.text(0))
			if err != nil || !utf8.Valid(decoded) {
				return c.refuse("the argument is not UTF-8 in base64")
			}
			return ofString(string(decoded))
		}}
	case "stablestringhash()":
		return member{1, 2, stableStringHash}
	case "substringbyasciichars()":
		return member{3, 3, substringByASCIIChars}
	}
	return member{}
}

func stableStringHash(c *call) Value {
	text, algorithm := c.text(0), "legacy"
	if len(c.args) == 2 {
		algorithm = strings.ToLower(c.exactText(1))
	}
	units := utf16.Encode([]rune(text))
	switch algorithm {
	case "legacy":
		return ofInt(int(legacyHash(units)))
	case "sha256":
		sum := sha256.Sum256([]byte(text))
		return ofString(hex.EncodeToString(sum[:]))
	case "fnv1a32bit", "fnv1a32bitfast":
		return ofInt(int(int32(fnv1a[uint32](units, 2166136261, 16777619, algorithm == "fnv1a32bit"))))
	case "fnv1a64bit", "fnv1a64bitfast":
		return ofInt64(int64(fnv1a[uint64](units, 14695981039346656037, 1099511628211, algorithm == "fnv1a64bit")))
	}
	return c.refuse("the algorithm is not known")
}

func fnv1a[T uint32 | uint64](units []uint16, hash, prime T, byByte bool) T {
	for _, unit := range units {
		if byByte {
			hash = ((hash^T(unit&0xff))*prime ^ T(unit>>8)) * prime
		} else {
			hash = (hash ^ T(unit)) * prime
		}
	}
	return hash
}

// legacyHash is the 32-bit .NET Framework's string hash: pairs of units go to two lanes in turn.
func legacyHash(units []uint16) int32 {
	const seed = 5381<<16 + 5381
	lanes := [2]int32{seed, seed}
	for i, pair := range slices.Collect(slices.Chunk(units, 2)) {
		word := int32(pair[0])
		if len(pair) == 2 {
			word |= int32(pair[1]) << 16
		}
		lane := &lanes[i%2]
		*lane = (*lane*33 + *lane>>27) ^ word
	}
	return lanes[0] + lanes[1]*1566083941
}

func substringByASCIIChars(c *call) Value {
	units, start, length := utf16.Encode([]rune(c.text(0))), c.integer(1), c.integer(2)
	if start > len(units) {
		return ofString("")
	}
	if start < 0 || length < 0 || int64(start)+int64(length) > math.MaxInt32 {
		return c.outOfRange()
	}
	var out []byte
	for _, unit := range units[start:min(start+length, len(units))] {
		if unit < ' ' || unit > '~' || strings.ContainsRune(`"<>|:*?\/`, rune(unit)) {
			unit = '_'
		}
		out = append(out, byte(unit))
	}
	return ofString(string(out))
}

func arithmeticIntrinsic(key string) member {
	switch key {
	case "add()":
		return arithmetic(func(a, b int64) int64 { return a + b }, func(a, b float64) float64 { return a + b }, false)
	case "subtract()":
		return arithmetic(func(a, b int64) int64 { return a - b }, func(a, b float64) float64 { return a - b }, false)
	case "multiply()":
		return arithmetic(func(a, b int64) int64 { return a * b }, func(a, b float64) float64 { return a * b }, false)
	case "divide()":
		return arithmetic(func(a, b int64) int64 { return a / b }, func(a, b float64) float64 { return a / b }, true)
	case "modulo()":
		return arithmetic(func(a, b int64) int64 { return a % b }, math.Mod, true)
	case "bitwiseor()":
		return bitwise(func(a, b int32) int32 { return a | b })
	case "bitwiseand()":
		return bitwise(func(a, b int32) int32 { return a & b })
	case "bitwisexor()":
		return bitwise(func(a, b int32) int32 { return a ^ b })
	case "leftshift()":
		return bitwise(func(a, b int32) int32 { return a << (b & 31) })
	case "rightshift()":
		return bitwise(func(a, b int32) int32 { return a >> (b & 31) })
	case "rightshiftunsigned()":
		return bitwise(func(a, b int32) int32 { return int32(uint32(a) >> (b & 31)) })
	case "bitwisenot()":
		return member{1, 1, func(c *call) Value { return ofInt(^c.integer(0)) }}
	}
	return member{}
}

// arithmetic works on integers if both arguments are whole, and otherwise on doubles.
func arithmetic(onIntegers func(a, b int64) int64, onDoubles func(a, b float64) float64, divides bool) member {
	return member{2, 2, func(c *call) Value {
		a, aIsWhole := c.args[0].asInteger()
		b, bIsWhole := c.args[1].asInteger()
		switch {
		case aIsWhole && bIsWhole && divides && (b == 0 || a == math.MinInt64 && b == -1):
			return c.refuse("it divides by zero or overflows")
		case aIsWhole && bIsWhole:
			return ofInt64(onIntegers(a, b))
		case c.args[0].kind == otherNumberKind || c.args[1].kind == otherNumberKind:
			return c.refuse("it is not implemented for these types")
		}
		return ofDouble(onDoubles(c.double(0), c.double(1)))
	}}
}

func bitwise(operation func(a, b int32) int32) member {
	return member{2, 2, func(c *call) Value { return ofInt(int(operation(int32(c.integer(0)), int32(c.integer(1))))) }}
}

// hostIntrinsic finds the members that describe the system and MSBuild itself.
func hostIntrinsic(key string) member {
	switch key {
	case "isosplatform()":
		return member{1, 1, func(c *call) Value { return c.isPlatform(c.text(0)) }}
	case "isosunixlike()":
		return constant(ofBool(runtime.GOOS != "windows"))
	case "isosbsdlike()":
		return constant(ofBool(strings.HasSuffix(runtime.GOOS, "bsd")))
	case "isrunningfromvisualstudio()":
		return constant(ofBool(false))
	case "getvsinstallroot()":
		return constant(Value{})
	case "getcurrenttoolsdirectory()", "gettoolsdirectory32()", "gettoolsdirectory64()", "getmsbuildextensionspath()":
		return member{0, 0, func(c *call) Value { return ofString(c.Library.toolsDir) }}
	case "getmsbuildsdkspath()":
		return member{0, 0, func(c *call) Value {
			return ofString(cmp.Or(c.Env.Get("MSBuildSDKsPath"), filepath.Join(c.Library.toolsDir, "Sdks")))
		}}
	case "getprogramfiles32()":
		return member{0, 0, func(c *call) Value { return ofString(sdk.ProgramFiles32(c.Env)) }}
	case "arefeaturesenabled()":
		// A run that disables change waves never gets this far.
		return member{1, 1, func(c *call) Value {
			order, _ := c.version(0).compare(netVersion{999, 999, absent, absent})
			return ofBool(order < 0)
		}}
	case "doestaskhostexist()":
		return member{2, 2, doesTaskHostExist}
	case "checkfeatureavailability()":
		return unknowable()
	case "getregistryvalue()":
		return member{2, 3, registryValue}
	case "getregistryvaluefromview()":
		return member{3, many, registryValue}
	}
	return member{}
}

// doesTaskHostExist knows that the SDK has no host for the .NET Framework 2 runtime, and serves the others itself.
func doesTaskHostExist(c *call) Value {
	taskRuntime, architecture := strings.ToLower(c.text(0)), strings.ToLower(c.text(1))
	if runtime.GOOS != "linux" || architecture != "currentarchitecture" || !slices.Contains([]string{"clr2", "clr4", "currentruntime"}, taskRuntime) {
		return c.unknown("only MSBuild knows its task hosts")
	}
	return ofBool(taskRuntime != "clr2")
}

// registryValue gives the default value on a system that has no registry.
func registryValue(c *call) Value {
	if runtime.GOOS == "windows" {
		return c.unknown("it reads the registry")
	}
	if len(c.args) > 2 {
		return c.args[2]
	}
	return Value{}
}
