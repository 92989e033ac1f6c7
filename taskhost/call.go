package taskhost

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/ordinal"
	"nugo/internal/restore"
	"nugo/msbuild"
)

// maxPropertySize is far above a large solution's configuration, the longest property that MSBuild makes.
const maxPropertySize = 64 << 20

// call is what the task passed.
type call struct {
	// msbuild is the caller's MSBuild.dll or MSBuild.exe.
	msbuild, project string
	designTime       bool
	properties       []msbuild.Property
}

// splitArguments returns the options, MSBuild's path and the project. Under dotnet, the path of NuGet's own program comes first.
func splitArguments(arguments []string) (rest []string, ok bool) {
	if len(arguments) == 4 && strings.HasSuffix(arguments[0], ".Console.dll") {
		arguments = arguments[1:]
	}
	return arguments, len(arguments) == 3 && strings.HasPrefix(arguments[0], "Recursive=")
}

func readCall(arguments []string, stdin io.Reader) (*call, error) {
	arguments, ok := splitArguments(arguments)
	if !ok {
		return nil, errors.New("these are not the arguments of NuGet's restore task")
	}
	properties, err := readProperties(bufio.NewReader(stdin))
	if err != nil {
		return nil, fmt.Errorf("cannot read the global properties from MSBuild: %w", err)
	}
	return &call{
		msbuild: arguments[1], project: strings.TrimSuffix(arguments[2], ".metaproj"), properties: properties,
		// Only the design-time target sets this option.
		designTime: slices.Contains(strings.Split(arguments[0], ";"), "HideWarningsAndErrors=True"),
	}, nil
}

// readProperties reads what .NET's BinaryWriter wrote: a count, and a name and a value for each, with their lengths in front.
func readProperties(in *bufio.Reader) ([]msbuild.Property, error) {
	// msbuild.exe may start with a byte order mark.
	if start, _ := in.Peek(3); string(start) == "\uFEFF" {
		in.Discard(3)
	}
	var count int32
	if err := binary.Read(in, binary.LittleEndian, &count); err != nil {
		return nil, err
	}
	var properties []msbuild.Property
	for range count {
		name, nameErr := readText(in)
		value, valueErr := readText(in)
		if err := cmp.Or(nameErr, valueErr); err != nil {
			return nil, err
		}
		properties = append(properties, msbuild.Property{Name: name, Value: value})
	}
	return properties, nil
}

func readText(in *bufio.Reader) (string, error) {
	size, err := binary.ReadUvarint(in)
	if err != nil {
		return "", err
	}
	if size > maxPropertySize {
		return "", fmt.Errorf("one is longer than the limit of %d MB", maxPropertySize>>20)
	}
	text := make([]byte, size)
	_, err = io.ReadFull(in, text)
	return string(text), err
}

// startupDir is where the user started MSBuild, which has since moved to the project's folder.
func (c *call) startupDir(current string) string {
	for _, property := range c.properties {
		if property.Name == "OriginalMSBuildStartupDirectory" && property.Value != "" {
			return property.Value
		}
	}
	return current
}

func (c *call) request(env *environ.Env) restore.Request {
	host := &restore.Host{DesignTime: c.designTime}
	if filepath.Ext(c.msbuild) == ".dll" {
		host.MSBuildDir = filepath.Dir(c.msbuild)
	}
	properties := slices.DeleteFunc(slices.Clone(c.properties), func(p msbuild.Property) bool {
		return isAmong(p.Name, addedByRestore) || c.designTime && isAmong(p.Name, designTimeOnly)
	})
	return restore.Request{Target: c.project, Properties: properties, Env: env, Host: host}
}

// addedByRestore are the properties that MSBuild and the task add, and that evaluation adds again where a restore has them.
const addedByRestore = "MSBuildRestoreSessionId MSBuildIsRestoring ExcludeRestorePackageImports OriginalMSBuildStartupDirectory"

// designTimeOnly are the properties by which an editor shapes one build. A restore covers all frameworks, and must be the same
// whichever of those builds asks.
const designTimeOnly = "TargetFramework DesignTimeBuild DesignTimeSilentResolution BuildingInsideVisualStudio BuildingProject " +
	"BuildProjectReferences SkipCompilerExecution ProvideCommandLineArgs NonExistentFile ContinueOnError " +
	"ShouldUnsetParentConfigurationAndPlatform UseHostCompilerIfAvailable CurrentSolutionConfigurationContents " +
	"VSIDEResolvedNonMSBuildProjectOutputs DefineExplicitDefaults LangName LangID DevEnvDir " +
	"_ResolveReferenceDependencies UseSharedCompilation GeneratePackageOnBuild CopyBuildOutputToOutputDirectory " +
	"CopyOutputSymbolsToOutputDirectory SkipCopyBuildProduct AddModules"

func isAmong(name, list string) bool {
	for listed := range strings.FieldsSeq(list) {
		if ordinal.EqualFold(name, listed) {
			return true
		}
	}
	return false
}
