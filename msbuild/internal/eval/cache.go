package eval

import (
	"bytes"
	"sync"

	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/program"
)

// maxCachedNames bounds the names that one user's projects after another leave in the tables.
const maxCachedNames = 20_000

// Cache keeps the SDK's compiled files for a later run. It serves one run at a time. The zero value is empty.
type Cache struct {
	// symbols are those that the compiled files refer to.
	symbols *expr.Symbols
	root    string

	mutex sync.Mutex
	files map[string]cachedFile
}

type cachedFile struct {
	content []byte
	file    *program.File
}

// Begin starts a run with the SDKs under root, and returns its symbols.
func (c *Cache) Begin(root string) *expr.Symbols {
	if s := c.symbols; s == nil || c.root != root || s.Properties.Len()+s.ItemTypes.Len()+s.Targets.Len() > maxCachedNames {
		c.symbols, c.root, c.files = new(expr.Symbols), root, map[string]cachedFile{}
	}
	return c.symbols
}

func (c *Cache) find(path string, content []byte) *program.File {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if cached := c.files[path]; bytes.Equal(cached.content, content) {
		return cached.file
	}
	return nil
}

func (c *Cache) keep(path string, content []byte, file *program.File) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.files[path] = cachedFile{content, file}
}
