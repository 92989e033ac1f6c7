package restore

// Warm is what a long-lived process keeps between requests. Whatever comes from a file is checked again before it is used.
type Warm struct{}

// NewWarm starts with nothing.
func NewWarm() *Warm { return new(Warm) }
