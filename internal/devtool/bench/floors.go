package bench

import (
	"context"
	"crypto/sha512"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zip"
	"golang.org/x/sync/errgroup"

	"nugo/internal/inflate"
)

// UnpackVerb runs Unpack in a process of its own, as the tools have.
const UnpackVerb = "bare-unpack"

// floorOf times the least that any tool would have to do in a state, where that is known.
func (b *bench) floorOf(ctx context.Context, s state, facts restored) (floor sample, measured bool, err error) {
	switch s.name {
	case "noop":
		floor, err = measure(ctx, b.scratch, nil, b.nugo, "--version")
	case "cold":
		self, selfErr := os.Executable()
		list := b.path("nupkgs.txt")
		if err := errors.Join(selfErr, os.RemoveAll(b.path("run")), os.WriteFile(list, []byte(strings.Join(facts.nupkgs, "\n")), 0o666)); err != nil {
			return floor, false, err
		}
		floor, err = measure(ctx, b.scratch, nil, self, UnpackVerb, list, b.path("run"))
	default:
		return floor, false, nil
	}
	return floor, true, err
}

// Unpack copies, hashes and unpacks packages on every core, and checks nothing. It takes a file that lists them, and a folder.
func Unpack(arguments []string) error {
	if len(arguments) != 2 {
		return errors.New("name a list of packages and a folder")
	}
	list, err := os.ReadFile(arguments[0])
	if err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, nupkg := range strings.FieldsFunc(string(list), func(r rune) bool { return r == '\n' }) {
		group.Go(func() error { return unpack(nupkg, filepath.Join(arguments[1], strconv.Itoa(i))) })
	}
	return group.Wait()
}

func unpack(nupkg, folder string) error {
	file, err := os.Open(nupkg)
	if err != nil {
		return err
	}
	defer file.Close()
	var size int64
	err = save(filepath.Join(folder, "package.nupkg"), func(w io.Writer) (err error) {
		size, err = io.CopyBuffer(io.MultiWriter(w, sha512.New()), struct{ io.Reader }{file}, make([]byte, 256<<10))
		return err
	})
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return err
	}
	decoder := new(inflate.Decoder)
	for _, entry := range archive.File {
		if !filepath.IsLocal(entry.Name) || strings.HasSuffix(entry.Name, "/") {
			continue
		}
		err := save(filepath.Join(folder, entry.Name), func(w io.Writer) error { return unpackEntry(w, entry, decoder) })
		if err != nil {
			return err
		}
	}
	return nil
}

func unpackEntry(w io.Writer, entry *zip.File, decoder *inflate.Decoder) error {
	packed, err := entry.OpenRaw()
	if err != nil {
		return err
	}
	if entry.Method == zip.Deflate {
		return decoder.Copy(w, packed, int64(entry.UncompressedSize64))
	}
	_, err = io.Copy(w, packed)
	return err
}

func save(path string, fill func(io.Writer) error) error {
	file, err := os.Create(path)
	if errors.Is(err, os.ErrNotExist) && os.MkdirAll(filepath.Dir(path), 0o777) == nil {
		file, err = os.Create(path)
	}
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}
