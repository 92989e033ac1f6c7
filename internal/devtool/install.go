package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"nugo/internal/atomicfile"
)

// install copies the executable into the given folder, or else the user's own.
func install(nugo string, arguments []string) error {
	folder, err := installFolder(arguments)
	if err != nil {
		return err
	}
	content, err := os.ReadFile(nugo)
	if err != nil {
		return err
	}
	path := filepath.Join(folder, filepath.Base(nugo))
	err = atomicfile.WriteFrom(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return errors.Join(err, w.(*os.File).Chmod(0o755))
	})
	if err != nil {
		return err
	}
	fmt.Println("Installed", path)
	if !slices.Contains(filepath.SplitList(os.Getenv("PATH")), folder) {
		fmt.Printf("Add %s to PATH, so that you and dotnet build can find it.\n", folder)
	}
	return nil
}

func installFolder(arguments []string) (string, error) {
	switch len(arguments) {
	case 0:
		home, err := os.UserHomeDir()
		return filepath.Join(home, ".local", "bin"), err
	case 1:
		return filepath.Abs(arguments[0])
	}
	return "", errors.New("install takes one folder at most")
}
