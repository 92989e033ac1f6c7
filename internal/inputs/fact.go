package inputs

import (
	"strings"
)

type question uint8

const (
	askKind question = iota
	askContent
	askListing
	askRealPath
	// askOutput is askContent for a file that is too large to keep.
	askOutput
	// askLink has the value 1 for a symbolic link.
	askLink
	// askFolders is askListing for folders alone.
	askFolders
	questionKinds
)

// isPlain reports whether the answer is a small number, with no stamp.
func (q question) isPlain() bool { return q == askKind || q == askLink }

func (q question) isListing() bool { return q == askListing || q == askFolders }

// Values that are not hashes.
const (
	isAbsent uint64 = iota
	isFile
	isDir
	isUnreadable
)

// filterSeparator joins a folder to the prefix, the suffix and the ignored names of a filtered listing. No path can contain it.
const filterSeparator = "\x00"

// Fact is one answer of the file system.
type Fact struct {
	kind    question
	subject string
	value   uint64
	// stamp lets Check skip reading. It is zero if there is none to trust.
	stamp  stamp
	disk   *Disk
	number int32
}

// Path is the file or folder that the fact is about.
func (f *Fact) Path() string {
	path, _, _ := strings.Cut(f.subject, filterSeparator)
	return path
}

// IsFile reports whether the fact is that a file was read or found.
func (f *Fact) IsFile() bool { return f.kind == askKind && f.value == isFile || f.WasRead() }

// WasRead reports whether the fact is a file's content.
func (f *Fact) WasRead() bool { return f.kind == askContent && f.value > isUnreadable }

// Verdict is the result of checking a fact.
type Verdict uint8

// The verdicts.
const (
	Same Verdict = iota
	// Restamped means the same, but it took reading to know; the fact has a new stamp that is worth saving.
	Restamped
	Changed
)

// Check asks the file system again. It may update the stamp, so the caller must own the fact.
func (f *Fact) Check() Verdict {
	if f.stamp != 0 && statPath(f.Path()).stamp == f.stamp {
		return Same
	}
	if (f.kind == askContent || f.kind == askOutput) && f.value == isAbsent && statPath(f.subject).missing {
		return Same
	}
	if f.kind.isPlain() {
		return verdictOf(plainValue(f.kind, f.subject) == f.value)
	}
	now := observe(f.kind, f.subject).fact
	if now.value != f.value || now.stamp == 0 {
		return verdictOf(now.value == f.value)
	}
	f.stamp = now.stamp
	return Restamped
}

func verdictOf(same bool) Verdict {
	if same {
		return Same
	}
	return Changed
}

// Claim is a fact without its stamp: two facts with one claim say the same.
type Claim struct {
	kind    question
	subject string
	value   uint64
}

// Claim returns what the fact says.
func (f *Fact) Claim() Claim { return Claim{f.kind, f.subject, f.value} }

// Digest sums up the contents that facts found, in any order. Missing files and the files' names do not count.
func Digest(facts []*Fact) (sum uint64) {
	for _, f := range facts {
		sum += f.value
	}
	return sum
}
