package resolve

// path lists the requests that lead to a dependency, the last one first. Nil is the empty path, that of the root.
type path struct {
	last   *request
	before *path
	depth  int
}

func (p *path) length() int {
	if p == nil {
		return 0
	}
	return p.depth
}

func (p *path) then(r *request) *path { return &path{r, p, p.length() + 1} }

func (p *path) contains(r *request) bool {
	for ; p != nil; p = p.before {
		if p.last == r {
			return true
		}
	}
	return false
}

// firstOf returns the first of the requests that is on the path, or nil.
func (p *path) firstOf(requests []*request) *request {
	for _, r := range requests {
		if p.contains(r) {
			return r
		}
	}
	return nil
}

// onOneBranch reports whether one path is the start of the other.
func onOneBranch(a, b *path) bool {
	for a.length() > b.length() {
		a = a.before
	}
	for b.length() > a.length() {
		b = b.before
	}
	for ; a != b; a, b = a.before, b.before {
		if a.last != b.last {
			return false
		}
	}
	return true
}
