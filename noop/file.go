package noop

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/atomicfile"
	"nugo/internal/environ"
	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/wire"
)

// A record file is the format line and two sections, each with its length and checksum in front.
// The head has all that a no-op needs; the tail, far larger, has the parts and the results.
const (
	formatLine     = "nugo record 2\n"
	sectionPrefix  = 16
	maxSectionSize = 1 << 30
	factsPerPack   = 128
)

type recordFile struct {
	path, build string
	reads       environ.Reads
	// packs hold the facts, factsPerPack in each but the last.
	packs   []string
	summary string
	// handle stays open for the tail, since another run may replace the file at any time.
	handle *os.File
}

// Save writes a record to path, atomically. A part's Volatile is not saved.
func Save(path, build string, contents Contents) error {
	file := recordFile{path: path, build: build, reads: contents.Reads, summary: contents.Summary}
	byPointer, byClaim := map[*inputs.Fact]int{}, map[inputs.Claim]int{}
	var facts []*inputs.Fact
	var tail wire.Writer
	tail.Int(len(contents.Parts))
	for _, part := range contents.Parts {
		tail.Int(len(part.Facts))
		for _, fact := range part.Facts {
			number, known := byPointer[fact]
			if !known {
				if number, known = byClaim[fact.Claim()]; !known {
					number, facts = len(facts), append(facts, fact)
				}
				byPointer[fact], byClaim[fact.Claim()] = number, number
			}
			tail.Int(number)
		}
	}
	tail.Text(contents.Results)
	return file.write(facts, tail.Bytes())
}

func (f *recordFile) write(facts []*inputs.Fact, tail []byte) error {
	var head wire.Writer
	head.Text(f.build)
	f.reads.Encode(&head)
	head.Text(f.summary)
	var packs []string
	for some := range slices.Chunk(facts, factsPerPack) {
		packs = append(packs, inputs.Pack(some))
	}
	head.Texts(packs)
	return atomicfile.WriteFrom(f.path, func(w io.Writer) error {
		_, err := io.WriteString(w, formatLine)
		return errors.Join(err, writeSection(w, head.Bytes()), writeSection(w, tail))
	})
}

func (f *recordFile) rewrite(facts []*inputs.Fact) {
	if tail, err := readSection(f.handle); err == nil {
		f.close() // Windows cannot replace an open file
		f.write(facts, []byte(tail))
	}
}

func (f *recordFile) close() { f.handle.Close() }

func openRecordFile(path string) (*recordFile, error) {
	handle, err := fsys.Open(path, os.O_RDONLY)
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
	f.build, f.reads, f.summary, f.packs = r.Text(), environ.DecodeReads(r), r.Text(), r.Texts()
	return r.Err()
}

// facts returns all that can be read.
func (f *recordFile) facts() (facts []*inputs.Fact) {
	for _, pack := range f.packs {
		for fact := range inputs.Unpack(wire.NewReader(pack)) {
			facts = append(facts, fact.Copy())
		}
	}
	return facts
}

// readTail returns each part as the numbers of its facts, of which there are count.
func (f *recordFile) readTail(count int) (parts [][]int, results string, err error) {
	tail, err := readSection(f.handle)
	if err != nil {
		return nil, "", err
	}
	r := wire.NewReader(tail)
	for range r.Count() {
		numbers := make([]int, r.Count())
		for i := range numbers {
			if numbers[i] = r.Int(); numbers[i] < 0 || numbers[i] >= count {
				return nil, "", wire.ErrDamaged
			}
		}
		parts = append(parts, numbers)
	}
	results = r.Text()
	return parts, results, r.Err()
}

func writeSection(w io.Writer, section []byte) error {
	prefix := binary.LittleEndian.AppendUint64(nil, uint64(len(section)))
	_, err := w.Write(binary.LittleEndian.AppendUint64(prefix, xxhash.Sum64(section)))
	if err == nil {
		_, err = w.Write(section)
	}
	return err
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
