package external

import (
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// gate is a file whose reader waits until nugo gives it its content. Here it is a named pipe.
type gate struct {
	name  string
	stdin *os.File
	pipe  windows.Handle
}

func newGate(uniqueDir string) (*gate, error) {
	g := &gate{name: `\\.\pipe\` + filepath.Base(uniqueDir)}
	name, err := windows.UTF16PtrFromString(g.name)
	if err != nil {
		return nil, err
	}
	const bufferSize = 256
	g.pipe, err = windows.CreateNamedPipe(name, windows.PIPE_ACCESS_OUTBOUND|windows.FILE_FLAG_FIRST_PIPE_INSTANCE,
		windows.PIPE_TYPE_BYTE|windows.PIPE_REJECT_REMOTE_CLIENTS, 1, bufferSize, 0, 0, nil)
	return g, err
}

// open returns at once, since an MSBuild that has died never connects.
func (g *gate) open(content string) {
	go func() {
		defer g.discard()
		var written uint32
		_ = windows.ConnectNamedPipe(g.pipe, nil)                     // It fails if MSBuild is connected already.
		_ = windows.WriteFile(g.pipe, []byte(content), &written, nil) // Short of its content, MSBuild fails and says so.
		_ = windows.FlushFileBuffers(g.pipe)
	}()
}

func (g *gate) discard() { _ = windows.CloseHandle(g.pipe) }
