package explain

import (
	"slices"

	"nugo/internal/pkgid"
	"nugo/internal/resolve"
)

// maxSteps limits one search for paths. Only the cycles of a failed graph can make it long.
const maxSteps = 2_000_000

// request is an edge to the package in question, and the place of its owner.
type request struct {
	*resolve.Dependency
	owner   int
	decides bool
}

func decides(r request) bool { return r.decides }

// markDecisive marks the request that chose a node's version. Of transitive ones, all with that range count.
func markDecisive(requests []request, node *resolve.Node) {
	i := slices.IndexFunc(requests, func(r request) bool { return r.Dependency == node.Request })
	for j, r := range requests {
		requests[j].decides = j == i || i >= 0 && requests[i].owner > 0 && r.Range.Equal(node.Request.Range)
	}
}

func (n *network) requestsFor(id pkgid.ID, edges func(*resolve.Node) []*resolve.Dependency) (requests []request) {
	for i := range n.Nodes {
		for _, d := range edges(&n.Nodes[i]) {
			if d.ID.Equal(id) && flows(i, d) {
				requests = append(requests, request{Dependency: d, owner: i})
			}
		}
	}
	return requests
}

// distances counts the edges from each node to the nearest owner of a request. Nodes that reach none are absent.
func (n *network) distances(requests []request) map[int]int {
	parents := make([][]int, len(n.Nodes))
	for from, node := range n.Nodes {
		for _, d := range node.Dependencies {
			if to, ok := n.follow(from, d); ok {
				parents[to] = append(parents[to], from)
			}
		}
	}
	distances := map[int]int{}
	var queue []int
	for _, r := range requests {
		distances[r.owner], queue = 0, append(queue, r.owner)
	}
	for i := 0; i < len(queue); i++ {
		for _, parent := range parents[queue[i]] {
			if _, known := distances[parent]; !known {
				distances[parent], queue = distances[queue[i]]+1, append(queue, parent)
			}
		}
	}
	return distances
}

// search lists paths one length at a time, so its work depends on the limit and not on how many there are.
type search struct {
	*network
	requests  []request
	distances map[int]int
	limit     int

	trail []int
	found []Path
	steps int
	// longer says that the present length cut some path short.
	longer bool
}

// paths returns the shortest paths that end in the requests. One of them ends in a decisive request, if there is any.
func (n *network) paths(requests []request, limit int) (paths []Path, more bool) {
	s := search{network: n, requests: requests, distances: n.distances(requests), limit: limit, found: []Path{}, longer: true}
	for length := 0; s.longer && !s.isDone(); length++ {
		s.longer = false
		s.visit(0, length)
	}
	if len(s.found) <= limit {
		return s.found, s.isDone()
	}
	paths = s.found[:limit]
	i := slices.IndexFunc(requests, decides)
	if i >= 0 && len(requests) > 1 && !slices.ContainsFunc(paths, func(p Path) bool { return p.Decides }) {
		shortest, _ := n.paths(requests[i:i+1], 1)
		copy(paths[limit-1:], shortest)
	}
	return paths, true
}

func (s *search) isDone() bool { return len(s.found) > s.limit || s.steps > maxSteps }

func (s *search) visit(place, remaining int) {
	distance, reaches := s.distances[place]
	if s.steps++; !reaches || s.isDone() || slices.Contains(s.trail, place) {
		return
	}
	if distance > remaining {
		s.longer = true
		return
	}
	s.trail = append(s.trail, place)
	if remaining == 0 {
		s.record(place)
	}
	for _, d := range s.Nodes[place].Dependencies {
		if to, ok := s.follow(place, d); ok && !d.ID.Equal(s.requests[0].ID) {
			s.visit(to, remaining-1)
		}
	}
	s.trail = s.trail[:len(s.trail)-1]
}

func (s *search) record(owner int) {
	through := []Step{}
	for _, place := range s.trail[1:] {
		node := s.Nodes[place]
		through = append(through, Step{node.ID.String(), packageVersion(node.Library).String()})
	}
	for _, r := range s.requests {
		if r.owner == owner {
			s.found = append(s.found, Path{Through: through, Range: askedOf(r.Dependency), Decides: r.decides})
		}
	}
}
