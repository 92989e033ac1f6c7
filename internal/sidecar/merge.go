package sidecar

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"
)

// callKey is the same for calls that would do the same work.
type callKey [sha256.Size]byte

func keyOf(call Call) callKey {
	properties := make([]string, len(call.Properties))
	for i, property := range call.Properties {
		properties[i] = property.Name + "=" + property.Value
	}
	slices.Sort(properties)
	return sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q %v %v %q %v", call.Target, call.Dir, properties, slices.Sorted(slices.Values(call.Variables)),
		call.Offline, call.Hosted, call.Host.MSBuildDir, call.Host.DesignTime))
}

// merger lets equal calls share a run. A call never joins a run that has started, which may have read a file before the caller
// saved it: all who come meanwhile share the next one, usually a no-op.
type merger struct {
	mutex sync.Mutex
	// latest holds the newest batch of each key, started or not.
	latest  map[callKey]*batch
	running sync.WaitGroup
}

// batch is one run and those who wait for it.
type batch struct {
	started bool
	waiters map[*waiter]bool
	cancel  context.CancelFunc
	done    chan struct{}
	answer  Answer
}

type waiter struct{ notice func(string) }

type work func(ctx context.Context, notice func(string)) Answer

// join returns the answer of a run that starts after this call. The run is cancelled when all of its waiters have left.
func (m *merger) join(ctx context.Context, key callKey, notice func(string), run work) (Answer, error) {
	me := &waiter{notice}
	m.mutex.Lock()
	b := m.latest[key]
	if b == nil || b.started || len(b.waiters) == 0 {
		b = m.queue(key, b, run)
	}
	b.waiters[me] = true
	m.mutex.Unlock()

	select {
	case <-b.done:
		return b.answer, nil
	case <-ctx.Done():
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if delete(b.waiters, me); len(b.waiters) == 0 {
		b.cancel()
	}
	return Answer{}, ctx.Err()
}

// queue adds a batch that runs after the one before. The caller holds the mutex.
func (m *merger) queue(key callKey, before *batch, run work) *batch {
	ctx, cancel := context.WithCancel(context.Background())
	b := &batch{waiters: map[*waiter]bool{}, cancel: cancel, done: make(chan struct{})}
	if m.latest == nil {
		m.latest = map[callKey]*batch{}
	}
	m.latest[key] = b
	m.running.Go(func() {
		defer close(b.done)
		defer cancel()
		if before != nil {
			<-before.done
		}
		m.locked(func() { b.started = true })
		if ctx.Err() == nil {
			b.answer = run(ctx, func(text string) { m.locked(func() { b.tell(text) }) })
		}
		m.locked(func() {
			if m.latest[key] == b {
				delete(m.latest, key)
			}
		})
	})
	return b
}

func (m *merger) locked(action func()) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	action()
}

func (b *batch) tell(text string) {
	for w := range b.waiters {
		w.notice(text)
	}
}
