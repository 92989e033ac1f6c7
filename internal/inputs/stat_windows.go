package inputs

import (
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// fileBasicInfo is FILE_BASIC_INFO, the only place that has the change time, which no tool can set back.
type fileBasicInfo struct {
	created, accessed, written, changed windows.Filetime
	attributes, _                       uint32
}

// kindOf is askKind's answer.
func kindOf(path string) uint64 { return statPath(path).kind }

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

func statPath(path string) status {
	name, err := windows.UTF16PtrFromString(longPath(path))
	if err != nil {
		return status{}
	}
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	handle, err := windows.CreateFile(name, windows.FILE_READ_ATTRIBUTES, shareAll, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
	if err != nil {
		return status{}
	}
	defer windows.CloseHandle(handle)
	var info windows.ByHandleFileInformation
	var basic fileBasicInfo
	if windows.GetFileInformationByHandle(handle, &info) != nil ||
		windows.GetFileInformationByHandleEx(handle, windows.FileBasicInfo, (*byte)(unsafe.Pointer(&basic)), uint32(unsafe.Sizeof(basic))) != nil {
		return status{}
	}
	return newStatus(info.FileAttributes&windows.FILE_ATTRIBUTE_DIRECTORY != 0, int64(info.FileSizeHigh)<<32|int64(info.FileSizeLow),
		basic.written.Nanoseconds(), basic.changed.Nanoseconds(), uint64(info.FileIndexHigh)<<32|uint64(info.FileIndexLow))
}

// longPath lifts the limit of 260 characters.
func longPath(path string) string {
	full, err := windows.FullPath(path)
	switch {
	case err != nil || len(full) < 248 || full[:4] == `\\?\`:
		return path
	case full[:2] == `\\`:
		return `\\?\UNC` + full[1:]
	}
	return `\\?\` + full
}
