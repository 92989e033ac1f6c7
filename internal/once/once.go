// Package once shares work between goroutines: each key's value is computed by the first to ask for it.
package once

import "sync"

// Map computes each value once. The zero value is ready, and it is safe for concurrent use.
// A computation must not ask for its own key.
type Map[K comparable, V any] struct {
	mutex   sync.RWMutex
	entries map[K]*entry[V]
}

type entry[V any] struct {
	once  sync.Once
	value V
	err   error
}

// Get returns the key's value, computing it or waiting for whoever does.
func (m *Map[K, V]) Get(key K, compute func() V) V {
	e := m.entry(key)
	e.once.Do(func() { e.value = compute() })
	return e.value
}

// Try is Get for work that can fail. The error is remembered too.
func (m *Map[K, V]) Try(key K, compute func() (V, error)) (V, error) {
	e := m.entry(key)
	e.once.Do(func() { e.value, e.err = compute() })
	return e.value, e.err
}

// Forget makes the next caller compute the key's value again.
func (m *Map[K, V]) Forget(key K) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	delete(m.entries, key)
}

func (m *Map[K, V]) entry(key K) *entry[V] {
	m.mutex.RLock()
	e := m.entries[key]
	m.mutex.RUnlock()
	if e != nil {
		return e
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if e = m.entries[key]; e == nil {
		if m.entries == nil {
			m.entries = map[K]*entry[V]{}
		}
		e = new(entry[V])
		m.entries[key] = e
	}
	return e
}
