package nuspec

import "sync"

// maxCachedBytes holds the manifests of several thousand packages.
const maxCachedBytes = 16 << 20

// Cache parses each content once. It is safe for concurrent use, and the nil Cache keeps nothing.
type Cache struct {
	mutex     sync.Mutex
	byContent map[string]*Manifest
	size      int
}

// Parse is the package's Parse. The result is shared.
func (c *Cache) Parse(data []byte) (*Manifest, error) {
	if c == nil {
		return Parse(data)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if known := c.byContent[string(data)]; known != nil {
		return known, nil
	}
	manifest, err := Parse(data)
	if err != nil {
		return nil, err
	}
	if c.size += len(data); c.byContent == nil || c.size > maxCachedBytes {
		c.byContent, c.size = map[string]*Manifest{}, len(data)
	}
	c.byContent[string(data)] = manifest
	return manifest, nil
}
