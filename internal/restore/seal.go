package restore

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/restore/single"
	"nugo/internal/spec"
)

// A seal in obj says that a project's last restore was nugo's, and what its outputs, lock files and packages then held.
// NuGet's no-op asks only whether those exist. Unlike the record, the seal holds for any request, and outlasts failed ones.

const sealKind = "last"

func cacheFilePath(p *spec.Project) string { return filepath.Join(p.OutputPath, "project.nuget.cache") }

func signatureOf(cacheFile os.FileInfo) string {
	return fmt.Sprintf("nugo 1 %d %d\n", cacheFile.Size(), cacheFile.ModTime().UnixNano())
}

func digestOf(result *single.Result) string {
	return strconv.FormatUint(inputs.Digest(result.Outputs)+inputs.Digest(result.Markers), 16)
}

// writeSeal may fail, and the restore then passes for another tool's.
func writeSeal(p *spec.Project, result *single.Result) {
	info, err := os.Stat(cacheFilePath(p))
	if err != nil {
		return
	}
	// Emptying the file first would make ext4 write it to the disk as it is closed.
	if file, err := fsys.Open(ownFile(p, sealKind), os.O_WRONLY|os.O_CREATE); err == nil {
		size, _ := file.WriteString(signatureOf(info) + digestOf(result))
		file.Truncate(int64(size))
		file.Close()
	}
}

// readSeal reports whether nugo wrote the cache file. The digest may be empty even so.
func readSeal(p *spec.Project, cacheFile os.FileInfo) (digest string, ours bool) {
	seal, _ := os.ReadFile(ownFile(p, sealKind))
	return strings.CutPrefix(string(seal), signatureOf(cacheFile))
}

// breaksSeal reports whether files that pass NuGet's no-op have changed since nugo restored the project.
func breaksSeal(p *spec.Project, result *single.Result) bool {
	info, err := os.Stat(cacheFilePath(p))
	if err != nil {
		return false
	}
	digest, ours := readSeal(p, info)
	return ours && digest != "" && digest != digestOf(result)
}
