package netsdk

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/testkit"
)

func TestResourcesAreTheInstalledSDKs(t *testing.T) {
	installed, err := sdk.Find(environ.New(t.TempDir(), os.Environ()), inputs.NewDisk().Track())
	if err != nil {
		t.Fatal(err)
	}
	assembly := testkit.Read(t, filepath.Join(installed.Dir, "Sdks", "Microsoft.NET.Sdk", "tools", "net10.0", "Microsoft.NET.Build.Tasks.dll"))
	assembly = strings.ReplaceAll(assembly, "\r\n", "\n")
	for _, resource := range resources {
		if !strings.Contains(assembly, resource.text) {
			t.Errorf("the SDK words %s differently", resource.name)
		}
	}
}
