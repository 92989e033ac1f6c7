package external

import (
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/specbuild"
)

// The items come back as records of fields, in base64, because MSBuild's tasks would turn backslashes into slashes.
// The separators are control characters, which XML cannot hold.
const (
	endOfField  = "\x1f"
	endOfRecord = "\x1e"
)

// The types of record that are nugo's own.
const (
	settingsRecord  = "NugoSettings"
	entryRecord     = "NugoEntry"
	supportedRecord = "NugoSupported"
	referenceRecord = "NugoReference"
	propertyRecord  = "NugoProperty"
)

// recordFields gives each type's metadata names. NugoCall numbers the project that an item came from.
func recordFields() map[string][]string {
	fields := map[string][]string{
		settingsRecord:  {"NugoCall", "ProjectUniqueName", "StrictSourceMapping", "LockDownloads"},
		entryRecord:     {"Identity"},
		supportedRecord: {"NugoCall"},
		referenceRecord: {"NugoCall", "Identity"},
		propertyRecord:  {"Identity", "Value"},
	}
	for _, layout := range specbuild.Layouts() {
		fields[layout.Type] = strings.Fields("NugoCall ProjectUniqueName " + layout.Metadata)
	}
	return fields
}

// writeTargets returns the file whose target writes the _NugoEntry items and the named properties.
func writeTargets(properties []string) string {
	var xml strings.Builder
	xml.WriteString("<Project>\n<Target Name=\"_NugoWrite\">\n<ItemGroup>\n")
	for _, name := range properties {
		fmt.Fprintf(&xml, "<_NugoEntry Include=\"%s\" Type=\"%s\" Value=\"$(%[1]s)\" />\n", name, propertyRecord)
	}
	xml.WriteString("</ItemGroup>\n<PropertyGroup><_NugoRecords>%1E")
	fields := recordFields()
	for _, kind := range slices.Sorted(maps.Keys(fields)) {
		fmt.Fprintf(&xml, "@(_NugoEntry->WithMetadataValue('Type', '%s')->'%[1]s%%1F%%(%s)%%1E', '')", kind, strings.Join(fields[kind], ")%1F%("))
	}
	xml.WriteString(`</_NugoRecords></PropertyGroup>
<WriteLinesToFile File="$(MSBuildThisFileDirectory)` + recordsFile + `" Lines="$([MSBuild]::ConvertToBase64($(_NugoRecords)))" Overwrite="true" />
</Target>
</Project>
`)
	return xml.String()
}

var errDamaged = errors.New("the restore items that MSBuild wrote cannot be read")

// parseRecords returns an item for each record, with the record's type as its spec.
func parseRecords(encoded []byte) ([]model.Item, error) {
	text, err := base64.StdEncoding.AppendDecode(nil, encoded)
	if err != nil {
		return nil, errDamaged
	}
	fields := recordFields()
	var items []model.Item
	for record := range strings.SplitSeq(string(text), endOfRecord) {
		if record == "" {
			continue
		}
		values := strings.Split(record, endOfField)
		kind, names := values[0], fields[values[0]]
		if len(names) == 0 || len(names) != len(values)-1 {
			return nil, errDamaged
		}
		metadata := append(make(model.Pairs, 0, len(values)), model.Pair{Name: "Type", Value: kind})
		for i, name := range names {
			metadata = append(metadata, model.Pair{Name: name, Value: escape.Encode(values[i+1])})
		}
		items = append(items, model.Item{Include: kind, Metadata: metadata})
	}
	return items, nil
}
