package sidecar

import "os"

// maxLogSize bounds the log and its one predecessor each.
const maxLogSize = 1 << 20

// boundedLog appends to a file, and moves a full one aside. hclog never calls it from two goroutines at once.
type boundedLog struct{ path string }

func (l *boundedLog) Write(line []byte) (int, error) {
	if info, err := os.Stat(l.path); err == nil && info.Size()+int64(len(line)) > maxLogSize {
		if err := os.Rename(l.path, l.path+".old"); err != nil {
			return 0, err
		}
	}
	file, err := os.OpenFile(l.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return file.Write(line)
}
