package atomicfile

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// Draft creates a temporary file beside path, open for reading too, for content that must be checked before it appears.
// The caller renames or removes it; Sweep finds one that was left.
func Draft(path string) (*os.File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL
	temp := path + tempMark + strconv.FormatUint(uint64(rand.Uint32()), 36)
	file, err := os.OpenFile(temp, flags, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(filepath.Dir(path), 0o777); err == nil {
			file, err = os.OpenFile(temp, flags, 0o666)
		}
	}
	return file, err
}
