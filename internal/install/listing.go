package install

import (
	"fmt"
	"iter"
	"runtime"
	"slices"
	"strings"
	"sync"

	"nugo/internal/ordinal"
)

// maxFolderDepth stops a walk that symbolic links lead in a circle.
const maxFolderDepth = 128

// ListAhead reads the packages' folders on all cores, so that Files need not. It passes over those that another call has taken on.
func ListAhead(packages iter.Seq[*Package]) {
	var claimed []*Package
	for p := range packages {
		if !p.claimed.Load() && !p.claimed.Swap(true) {
			claimed = append(claimed, p)
		}
	}
	queue := make(chan *Package, len(claimed))
	for _, p := range claimed {
		queue <- p
	}
	close(queue)
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(claimed)) {
		group.Go(func() {
			for p := range queue {
				p.files() // Files gives the same error again
			}
		})
	}
	group.Wait()
}

func (p *Package) listFiles() ([]string, error) {
	var files []string
	err := walk(p.Dir, func(name string) {
		isNupkg := !strings.Contains(name, "/") && ordinal.HasSuffixFold(name, ".nupkg")
		if !isNupkg && name != "_rels/.rels" && name != "[Content_Types].xml" && !strings.HasSuffix(name, ".psmdcp") {
			files = append(files, name)
		}
	})
	slices.SortFunc(files, ordinal.Compare)
	return files, err
}

func tooDeep(dir string) error {
	return fmt.Errorf("the folders in %s nest deeper than the limit of %d", dir, maxFolderDepth)
}
