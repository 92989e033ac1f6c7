package functions

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/sdk"
)

func newLine() string {
	if runtime.GOOS == "windows" {
		return "\r\n"
	}
	return "\n"
}

func (c *call) isPlatform(name string) Value {
	if name == "" {
		return c.refuse("the name is empty")
	}
	if runtime.GOOS == "darwin" {
		return ofBool(strings.EqualFold(name, "OSX") || strings.EqualFold(name, "macOS"))
	}
	return ofBool(strings.EqualFold(name, runtime.GOOS))
}

func environmentStatic(key string) member {
	switch key {
	case "newline":
		return constant(ofString(newLine()))
	case "is64bitprocess", "is64bitoperatingsystem":
		if strconv.IntSize == 64 {
			return constant(ofBool(true))
		}
		return unknowable()
	case "getenvironmentvariable()":
		return member{1, 1, func(c *call) Value {
			if value, set := c.Env.Lookup(c.text(0)); set {
				return ofString(value)
			}
			return Value{}
		}}
	case "expandenvironmentvariables()":
		return member{1, 1, expandEnvironmentVariables}
	case "getfolderpath()":
		return member{1, 1, getFolderPath}
	case "machinename":
		return member{0, 0, func(c *call) Value {
			name, err := os.Hostname()
			if err != nil || runtime.GOOS == "windows" {
				return c.unknown("only .NET knows its result")
			}
			name, _, _ = strings.Cut(name, ".")
			return ofString(name).asVolatile()
		}}
	case "commandline", "osversion", "processorcount", "stacktrace", "systemdirectory", "systempagesize", "tickcount",
		"userdomainname", "userinteractive", "username", "version", "workingset", "getenvironmentvariables()", "getlogicaldrives()":
		return unknowable()
	}
	return member{}
}

// expandEnvironmentVariables lets the % that closes an unknown name open the next.
func expandEnvironmentVariables(c *call) Value {
	pieces := strings.Split(c.text(0), "%")
	expanded := pieces[0]
	for i := 1; i < len(pieces); i++ {
		if value, set := c.Env.Lookup(pieces[i]); set && i+1 < len(pieces) {
			i++
			expanded += value + pieces[i]
		} else {
			expanded += "%" + pieces[i]
		}
	}
	return ofString(expanded)
}

// getFolderPath gives "" for a folder that does not exist.
func getFolderPath(c *call) Value {
	names := []string{"UserProfile", "ApplicationData", "LocalApplicationData", "CommonApplicationData", "ProgramFiles", "ProgramFilesX86", "Windows", "System"}
	text := strings.Replace(c.exactText(0), "System.Environment+SpecialFolder.", "SpecialFolder.", 1)
	name, qualified := strings.CutPrefix(text, "SpecialFolder.")
	index, home := slices.Index(names, name), c.Env.Get("HOME")
	if !qualified || index < 0 {
		return c.refuse("it is not implemented for this folder")
	}
	if runtime.GOOS != "linux" || !filepath.IsAbs(home) {
		return c.unknown("the system chooses the folder")
	}
	settings := c.Env.Get("XDG_CONFIG_HOME")
	if !filepath.IsAbs(settings) {
		settings = filepath.Join(home, ".config")
	}
	if dir := []string{home, settings, sdk.LocalAppData(c.Env), "/usr/share", ""}[min(index, 4)]; c.exists(dir, c.Files.DirExists) {
		return ofString(dir)
	}
	return ofString("")
}

func operatingSystemStatic(key string) member {
	switch key {
	case "isosplatform()":
		return member{1, 1, func(c *call) Value { return c.isPlatform(c.text(0)) }}
	case "iswindows()", "islinux()", "ismacos()", "isfreebsd()", "isandroid()", "isios()", "ismaccatalyst()", "istvos()", "iswatchos()", "isbrowser()", "iswasi()":
		return member{0, 0, func(c *call) Value { return c.isPlatform(key[len("is") : len(key)-len("()")]) }}
	}
	return member{}
}

// osPlatform is an OSPlatform.
type osPlatform string

func (p osPlatform) String() string     { return string(p) }
func (osPlatform) member(string) member { return member{} }

func osPlatformStatic(key string) member {
	switch key {
	case "windows", "linux", "osx", "freebsd":
		return constant(ofObject(osPlatform(strings.ToUpper(key))))
	case "create()":
		return member{1, 1, func(c *call) Value {
			c.isPlatform(c.text(0))
			return ofObject(osPlatform(c.text(0)))
		}}
	}
	return member{}
}

func runtimeInformationStatic(key string) member {
	switch key {
	case "isosplatform()":
		return member{1, 1, func(c *call) Value { return c.isPlatform(string(objectArgument[osPlatform](c, 0, "OSPlatform"))) }}
	case "runtimeidentifier":
		return member{0, 0, func(c *call) Value { return ofString(c.sdkRuntimeIdentifier()) }}
	case "processarchitecture", "osarchitecture":
		return member{0, 0, func(c *call) Value {
			rid := c.sdkRuntimeIdentifier()
			index := slices.Index([]string{"x86", "x64", "arm", "arm64"}, rid[strings.LastIndexByte(rid, '-')+1:])
			// Windows and macOS emulate x64 on Arm, and a 32-bit process can run on a 64-bit system.
			if isNative := index == 3 || index == 1 && runtime.GOOS == "linux"; index < 0 || key == "osarchitecture" && !isNative {
				return c.unknown("only .NET knows its result")
			}
			return ofObject([]enumValue{"X86", "X64", "Arm", "Arm64"}[index])
		}}
	case "osdescription", "frameworkdescription":
		return unknowable()
	}
	return member{}
}

// sdkRuntimeIdentifier is the third line of the SDK's .version file.
func (c *call) sdkRuntimeIdentifier() string {
	stamp, _ := c.Files.ReadFile(filepath.Join(c.Library.toolsDir, ".version"))
	lines := strings.Fields(string(stamp))
	if len(lines) < 3 || c.Env.Get("DOTNET_RUNTIME_ID") != "" {
		c.unknown("only .NET knows its result")
		return ""
	}
	return lines[2]
}

// toolLocationStatic finds what the SDK asks of ToolLocationHelper. Only Windows has the platform SDKs and reference
// assemblies that it looks for, unless the caller or the environment names a folder.
func toolLocationStatic(key string) member {
	switch key {
	case "getplatformsdklocation()":
		return member{2, 2, func(c *call) Value {
			c.checkNoPlatformSDK()
			return ofString("")
		}}
	case "getplatformsdkdisplayname()":
		return member{2, 2, func(c *call) Value {
			c.checkNoPlatformSDK()
			return ofString(c.text(0) + " " + c.text(1))
		}}
	case "getpathtostandardlibraries()":
		return member{6, 6, func(c *call) Value {
			if c.looseVersion(1); c.text(0) == "" {
				return c.refuse("the framework is empty")
			}
			if runtime.GOOS == "windows" || cmp.Or(c.text(4), c.text(5), c.Env.Get("ReferenceAssemblyRoot")) != "" {
				return c.unknown("it looks for reference assemblies")
			}
			return ofString("")
		}}
	}
	return member{}
}

func (c *call) checkNoPlatformSDK() {
	if _, isVersion := parseNetVersion(c.text(1)); !isVersion {
		return
	}
	if c.text(0) == "" {
		c.refuse("the platform is empty")
	}
	if runtime.GOOS == "windows" || c.Env.Get("MSBUILDSDKREFERENCEDIRECTORY") != "" {
		c.unknown("it looks for platform SDKs")
	}
}
