package fsys

import "os"

// Open is os.OpenFile for a regular file.
func Open(path string, flags int) (*os.File, error) { return os.OpenFile(path, flags, 0o666) }
