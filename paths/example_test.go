package paths_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"nugo/paths"
)

func Example() {
	folders, err := paths.Load(context.Background(), "testdata", os.Environ())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("Fallback folder:", filepath.Base(folders.FallbackFolders[0]))

	dir, err := folders.PackageDirectory("Acme.Util", "1.2")
	if err != nil {
		log.Fatal(err)
	}
	inside, _ := filepath.Rel(folders.FallbackFolders[0], dir)
	fmt.Println(filepath.ToSlash(inside))

	_, err = folders.PackageDirectory("Acme.Util", "2.0")
	fmt.Println(errors.Is(err, paths.ErrNotInstalled))
	// Output:
	// Fallback folder: shared
	// acme.util/1.2.0
	// true
}
