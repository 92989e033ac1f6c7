// Package release names this version of nugo.
package release

import (
	"fmt"
	"os"
)

// Version is the version of the executable and of the packages that hold it.
const Version = "0.1.0"

// Stamp tells the running executable from every other build, even of the same version.
func Stamp() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s-%x-%x", Version, info.Size(), info.ModTime().UnixNano()), nil
}
