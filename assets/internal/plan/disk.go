package plan

import (
	"os"
	"path/filepath"
	"slices"
)

// inDiskOrder lists a package's files as .NET enumerates them: folder by folder, breadth first, each in the file system's order.
// NuGet lets that order choose between folders that suit equally well, such as linux-musl and linux-x64.
func inDiskOrder(dir string, files []string) ([]string, error) {
	known := make(map[string]bool, len(files))
	for _, path := range files {
		known[path] = true
	}
	ordered := make([]string, 0, len(files))
	for queue := []string{""}; len(queue) > 0; queue = queue[1:] {
		entries, err := readUnsorted(filepath.Join(dir, queue[0]))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if path := queue[0] + entry.Name(); entry.IsDir() {
				queue = append(queue, path+"/")
			} else if known[path] {
				ordered = append(ordered, path)
				delete(known, path)
			}
		}
	}
	behindLinks := slices.DeleteFunc(slices.Clone(files), func(path string) bool { return !known[path] })
	return append(ordered, behindLinks...), nil
}

func readUnsorted(dir string) ([]os.DirEntry, error) {
	folder, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	return folder.ReadDir(-1)
}
