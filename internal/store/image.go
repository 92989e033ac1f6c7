package store

import (
	"bytes"
	"debug/pe"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/ordinal"
)

// image is what the headers of a .NET assembly say. The zero value stands for any other file.
type image struct {
	// compilable marks an assembly of IL alone that has methods.
	compilable bool
	// readyToRun marks one that holds native code for machine.
	readyToRun bool
	machine    uint16
}

// inspect takes a file that it cannot read for one that is no assembly; copying it will tell why.
func inspect(path string) image {
	if extension := ordinal.Lower(filepath.Ext(path)); extension != ".dll" && extension != ".exe" {
		return image{}
	}
	file, err := os.Open(path)
	if err != nil {
		return image{}
	}
	defer file.Close()
	return readImage(file)
}

// compiledFor compares the machine field, which ReadyToRun code mixes with a number for its operating system.
func (i image) compiledFor(runtime, architecture string) bool {
	machine := map[string]uint16{
		"x64": pe.IMAGE_FILE_MACHINE_AMD64, "x86": pe.IMAGE_FILE_MACHINE_I386, "arm64": pe.IMAGE_FILE_MACHINE_ARM64, "arm": pe.IMAGE_FILE_MACHINE_ARMNT,
		"riscv64": pe.IMAGE_FILE_MACHINE_RISCV64, "loongarch64": pe.IMAGE_FILE_MACHINE_LOONGARCH64,
	}[architecture]
	system := map[string]uint16{"linux": 0x7B79, "osx": 0x4644, "freebsd": 0xADC4, "illumos": 0x1992}[systemOf(runtime)]
	return i.readyToRun && i.machine == machine^system
}

// systemOf names a runtime's operating system as crossgen2 does.
func systemOf(runtime string) string {
	if strings.HasPrefix(runtime, "win") {
		return "windows"
	}
	for _, system := range []string{"osx", "freebsd", "illumos"} {
		if strings.HasPrefix(runtime, system) {
			return system
		}
	}
	return "linux"
}

// cliHeader is laid out in ECMA-335, II.25.3.3.
type cliHeader struct {
	_            [8]byte
	Metadata     pe.DataDirectory
	Flags        uint32
	_            [44]byte
	NativeHeader pe.DataDirectory
}

// withoutMachine reads a file's machine field as zero, since debug/pe refuses the values that ReadyToRun code has outside Windows.
type withoutMachine struct {
	content io.ReaderAt
	field   int64
}

func (w withoutMachine) ReadAt(buffer []byte, offset int64) (int, error) {
	n, err := w.content.ReadAt(buffer, offset)
	for at := max(w.field-offset, 0); at < min(w.field+2-offset, int64(n)); at++ {
		buffer[at] = 0
	}
	return n, err
}

func readImage(content io.ReaderAt) image {
	const signaturePointer, signatureSize = 0x3C, 4
	var pointer, machine [4]byte
	content.ReadAt(pointer[:], signaturePointer) // a short file fails below
	field := int64(binary.LittleEndian.Uint32(pointer[:])) + signatureSize
	content.ReadAt(machine[:], field)
	file, err := pe.NewFile(withoutMachine{content, field})
	if err != nil {
		return image{}
	}
	var location uint32
	switch optional := file.OptionalHeader.(type) {
	case *pe.OptionalHeader32:
		location = optional.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_COM_DESCRIPTOR].VirtualAddress
	case *pe.OptionalHeader64:
		location = optional.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_COM_DESCRIPTOR].VirtualAddress
	}
	var header cliHeader
	if _, err := binary.Decode(readAt(file, location, binary.Size(header)), binary.LittleEndian, &header); err != nil {
		return image{}
	}
	if header.NativeHeader.Size != 0 {
		return image{readyToRun: true, machine: binary.LittleEndian.Uint16(machine[:])}
	}
	const ilOnly, methodsAndAssembly = 1, 1<<0x06 | 1<<0x20
	return image{compilable: header.Flags&ilOnly != 0 && tablesOf(file, header.Metadata.VirtualAddress)&methodsAndAssembly == methodsAndAssembly}
}

// readAt returns up to size bytes at a relative virtual address.
func readAt(file *pe.File, address uint32, size int) []byte {
	for _, section := range file.Sections {
		if offset := address - section.VirtualAddress; address >= section.VirtualAddress && offset < section.Size {
			data := make([]byte, size)
			n, _ := section.ReadAt(data, int64(offset))
			return data[:n]
		}
	}
	return nil
}

// tablesOf returns a bit for each metadata table that has rows (II.24.2).
func tablesOf(file *pe.File, metadata uint32) uint64 {
	const maxRootSize = 512
	root := readAt(file, metadata, maxRootSize)
	name := max(bytes.Index(root, []byte("#~\x00")), bytes.Index(root, []byte("#-\x00")))
	if !bytes.HasPrefix(root, []byte("BSJB")) || name < 8 {
		return 0
	}
	// A stream's name follows its offset and its size.
	stream := readAt(file, metadata+binary.LittleEndian.Uint32(root[name-8:]), 16)
	if len(stream) < 16 {
		return 0
	}
	return binary.LittleEndian.Uint64(stream[8:])
}
