package noop

import (
	"encoding/binary"
	"io"
	"os"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/atomicfile"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/wire"
)

// A record file is the format line and two sections, each with its length and checksum in front.
// The head has all that a no-op needs; the tail, far larger, has the parts and the results.
const (
	formatLine     = "nugo record 1\n"
	sectionPrefix  = 16
	maxSectionSize = 1 << 30
)

type recordFile struct {
	path, build string
	reads       environ.Reads
	facts       []inputs.Fact
	summary     string
	// handle stays open for the tail, since another run may replace the file at any time.
	handle *os.File
}

// Save writes a record to path, atomically. A part's Volatile is not saved.
func Save(path, build string, contents Contents) error {
	file := recordFile{path: path, build: build, reads: contents.Reads, summary: contents.Summary}
	byPointer, byClaim := map[*inputs.Fact]int{}, map[inputs.Claim]int{}
	var tail wire.Writer
	tail.Int(len(contents.Parts))
	for _, part := range contents.Parts {
		tail.Int(len(part.Facts))
		for _, fact := range part.Facts {
			number, known := byPointer[fact]
			if !known {
				if number, known = byClaim[fact.Claim()]; !known {
					number, file.facts = len(file.facts), append(file.facts, *fact)
				}
				byPointer[fact], byClaim[fact.Claim()] = number, number
			}
			tail.Int(number)
		}
	}
	tail.Text(contents.Results)
	return file.write(tail.Bytes())
}

func (f *recordFile) write(tail []byte) error {
	var head wire.Writer
	head.Text(f.build)
	f.reads.Encode(&head)
	head.Text(f.summary)
	head.Int(len(f.facts))
	for i := range f.facts {
		f.facts[i].Encode(&head)
	}
	return atomicfile.Write(f.path, appendSection(appendSection([]byte(formatLine), head.Bytes()), tail))
}

func (f *recordFile) rewrite() {
	if tail, err := readSection(f.handle); err == nil {
		f.close() // Windows cannot replace an open file
		f.write([]byte(tail))
	}
}

func (f *recordFile) close() { f.handle.Close() }

func openRecordFile(path string) (*recordFile, error) {
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	file := &recordFile{path: path, handle: handle}
	if err := file.readHead(); err != nil {
		file.close()
		return nil, err
	}
	return file, nil
}

func (f *recordFile) readHead() error {
	var format [len(formatLine)]byte
	if _, err := io.ReadFull(f.handle, format[:]); err != nil || string(format[:]) != formatLine {
		return wire.ErrDamaged
	}
	head, err := readSection(f.handle)
	if err != nil {
		return err
	}
	r := wire.NewReader(head)
	f.build, f.reads, f.summary = r.Text(), environ.DecodeReads(r), r.Text()
	f.facts = make([]inputs.Fact, r.Count())
	for i := range f.facts {
		f.facts[i] = inputs.DecodeFact(r)
	}
	return r.Err()
}

// readTail returns each part as the numbers of its facts.
func (f *recordFile) readTail() (parts [][]int, results string, err error) {
	tail, err := readSection(f.handle)
	if err != nil {
		return nil, "", err
	}
	r := wire.NewReader(tail)
	for range r.Count() {
		numbers := make([]int, r.Count())
		for i := range numbers {
			if numbers[i] = r.Int(); numbers[i] < 0 || numbers[i] >= len(f.facts) {
				return nil, "", wire.ErrDamaged
			}
		}
		parts = append(parts, numbers)
	}
	results = r.Text()
	return parts, results, r.Err()
}

func appendSection(file, section []byte) []byte {
	file = binary.LittleEndian.AppendUint64(file, uint64(len(section)))
	file = binary.LittleEndian.AppendUint64(file, xxhash.Sum64(section))
	return append(file, section...)
}

func readSection(file io.Reader) (string, error) {
	var prefix [sectionPrefix]byte
	if _, err := io.ReadFull(file, prefix[:]); err != nil {
		return "", err
	}
	size := binary.LittleEndian.Uint64(prefix[:])
	if size == 0 || size > maxSectionSize {
		return "", wire.ErrDamaged
	}
	section := make([]byte, size)
	if _, err := io.ReadFull(file, section); err != nil || xxhash.Sum64(section) != binary.LittleEndian.Uint64(prefix[8:]) {
		return "", wire.ErrDamaged
	}
	return unsafe.String(&section[0], size), nil // nothing else holds the bytes
}
