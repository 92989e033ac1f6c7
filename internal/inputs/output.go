package inputs

import (
	"io"
	"os"
	"runtime"
	"time"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/atomicfile"
)

// Output observes a file that this run relies on but did not write, bypassing every cache. The file may be absent.
func Output(path string) *Fact { return &observe(askOutput, path).fact }

// Content is Output for a small file that is an input.
func Content(path string) *Fact { return &observe(askContent, path).fact }

// WriteOutput writes a file atomically unless it has the content already, and returns the fact that it does.
func WriteOutput(path string, content []byte) (fact *Fact, changed bool, err error) {
	fact = &Fact{kind: askOutput, subject: path, value: xxhash.Sum64(content)}
	if before := statPath(path); before.kind == isFile && before.size == int64(len(content)) && atomicfile.Holds(path, content) {
		fact.stamp = before.trustedStamp()
		return fact, false, nil
	}
	// A later write gets its time from the kernel's coarser clock, so it cannot repeat this one even within the same tick.
	// The stamp can therefore be trusted at once, and the next no-op need not read the file. Windows has one clock for both.
	var exact time.Time
	err = atomicfile.WriteFrom(path, func(w io.Writer) error {
		_, err := w.Write(content)
		if file, ok := w.(*os.File); ok && err == nil {
			exact = time.Now()
			os.Chtimes(file.Name(), time.Time{}, exact) // a failure shows below
		}
		return err
	})
	if after := statPath(path); after.modified == exact.UnixNano() && runtime.GOOS != "windows" {
		fact.stamp = after.stamp
	}
	return fact, true, err
}
