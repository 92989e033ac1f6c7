package archive

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"nugo/internal/ordinal"
	"nugo/internal/textfile"
)

// startOf returns a file's first bytes, or none if it cannot be read.
func startOf(path string, size int64) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, size))
	return start
}

// isDocumentation applies the historical rule: <doc> starts the first line, after any declaration, or the second.
func isDocumentation(path string) bool {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(textfile.Decode(startOf(path, 64<<10))))
	first, second, _ := strings.Cut(text, "\n")
	if _, rest, closed := strings.Cut(first, "?>"); closed && strings.HasPrefix(first, "<?xml") {
		first = rest
	}
	opensDoc := func(line string) bool {
		return ordinal.HasPrefixFold(line, "<doc>") || ordinal.HasPrefixFold(line, "<doc xml:")
	}
	return opensDoc(first) || opensDoc(second)
}

func readBaselines(ctx context.Context, files []string) (map[string]bool, error) {
	known := map[string]bool{}
	for _, file := range files {
		paths, err := readBaseline(ctx, file)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			known[path] = true
		}
	}
	return known, nil
}

func readBaseline(ctx context.Context, file string) (paths []string, err error) {
	// Both kinds of archive have a zero byte near their start, and no list has one once it is decoded.
	if start := startOf(file, 64); bytes.ContainsRune(textfile.Decode(start), 0) || bytes.HasPrefix(start, []byte(zipStart)) {
		listing, err := List(ctx, file)
		for _, f := range listing.Files {
			paths = append(paths, f.Path)
		}
		return paths, err
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(string(textfile.Decode(content)), "\n") {
		if line = strings.TrimPrefix(strings.TrimSpace(line), "./"); line == "" {
			continue
		}
		path, err := cleanPath(line)
		if err != nil {
			return nil, fmt.Errorf("%s(%d): %w", file, i+1, err)
		}
		paths = append(paths, path)
	}
	return paths, nil
}
