package install

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// tryLock returns nil if another has the lock. Here NuGet's lock is a file that is open with no sharing, and goes when it is closed.
func tryLock(path string) (unlock func(), err error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	// Access is denied for a moment while the last holder's file is being deleted.
	for range 3000 {
		var handle windows.Handle
		handle, err = windows.CreateFile(name, windows.GENERIC_READ|windows.GENERIC_WRITE, 0, nil, windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
		if err == nil {
			return func() { windows.CloseHandle(handle) }, nil
		}
		if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
			return nil, nil
		}
		if !errors.Is(err, windows.ERROR_ACCESS_DENIED) {
			break
		}
		time.Sleep(lockRetry)
	}
	return nil, &fs.PathError{Op: "open", Path: path, Err: err}
}

// readFile appends a file to data, but stops once that has more than limit bytes.
func readFile(data []byte, path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content := bytes.NewBuffer(data)
	_, err = content.ReadFrom(io.LimitReader(file, int64(limit)+1))
	return content.Bytes(), err
}

// newFile is a file that is being written.
type newFile struct{ *os.File }

func createFile(path string, mode os.FileMode) (newFile, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return newFile{file}, err
}

// finish closes the file. A zero time is not set, nor is one that the file system refuses.
func (f newFile) finish(modified time.Time) error {
	if !modified.IsZero() {
		written := windows.NsecToFiletime(modified.UnixNano())
		windows.SetFileTime(windows.Handle(f.Fd()), nil, nil, &written)
	}
	return f.Close()
}
