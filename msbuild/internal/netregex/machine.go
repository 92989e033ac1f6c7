package netregex

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// anchor is a test of a position. Its value is the letter of its escape, where it has one.
type anchor byte

const (
	textStart    anchor = 'A'
	textEnd      anchor = 'z'
	lastLineEnd  anchor = 'Z'
	previousEnd  anchor = 'G'
	wordBoundary anchor = 'b'
	lineStart    anchor = '^'
	lineEnd      anchor = '$'
)

// frame is a way back: a choice not yet tried, or a register's earlier value.
type frame struct {
	isChoice     bool
	where, value int // a choice's instruction and position, or a register and its value
}

// machine backtracks on a stack of its own, so only the nesting of the pattern deepens Go's.
type machine struct {
	program     []instruction
	input       string
	registers   []int
	stack       []frame
	previousEnd int
	steps       int
}

func (m *machine) exhausted() bool { return m.steps > maxSteps }

// run executes up to the next opAccept. On failure the registers and the stack are as it found them.
func (m *machine) run(pc, position int) (end int, matched bool) {
	base := len(m.stack)
	for m.program[pc].op != opAccept {
		if m.steps++; m.exhausted() || len(m.stack) > maxStack {
			m.steps = maxSteps + 1
			return 0, false
		}
		var ok bool
		if pc, position, ok = m.step(pc, position); !ok {
			if pc, position, ok = m.backtrack(base); !ok {
				return 0, false
			}
		}
	}
	return position, true
}

func (m *machine) backtrack(base int) (pc, position int, ok bool) {
	for len(m.stack) > base {
		top := m.stack[len(m.stack)-1]
		if m.stack = m.stack[:len(m.stack)-1]; top.isChoice {
			return top.where, top.value, true
		}
		m.registers[top.where] = top.value
	}
	return 0, 0, false
}

func (m *machine) set(register, value int) {
	m.stack = append(m.stack, frame{where: register, value: m.registers[register]})
	m.registers[register] = value
}

func (m *machine) keepChoice(pc, position int) { m.stack = append(m.stack, frame{true, pc, position}) }

func (m *machine) step(pc, position int) (nextPC, nextPosition int, ok bool) {
	ok = true
	switch i := &m.program[pc]; i.op {
	case opSet:
		c, beyond := m.character(position, i.backward)
		return pc + 1, beyond, beyond != position && i.node.set.contains(c)
	case opAnchor:
		ok = m.holds(i.node.anchor, position)
	case opFork:
		m.keepChoice(i.target, position)
	case opJump:
		return i.target, position, true
	case opMark:
		m.set(i.register, position)
	case opCapture:
		m.set(2*i.group, min(position, m.registers[i.register]))
		m.set(2*i.group+1, max(position, m.registers[i.register]))
	case opReference:
		position, ok = m.repeatGroup(i, position)
	case opIfGroup:
		if m.registers[2*i.group] < 0 {
			return i.target, position, true
		}
	case opEnclosed:
		position, ok = m.enclosed(pc, position)
		return i.target, position, ok
	case opLoopStart:
		m.set(i.register, 0)
		m.set(i.register+1, -1)
	case opLoopTest:
		return m.testLoop(pc, position), position, true
	case opLoopRound:
		m.set(i.register, m.registers[i.register]+1)
		m.set(i.register+1, position)
	}
	return pc + 1, position, ok
}

// testLoop picks the next instruction. A round that consumed nothing is the last.
func (m *machine) testLoop(pc, position int) int {
	i := &m.program[pc]
	switch rounds := m.registers[i.register]; {
	case rounds < i.node.min:
		return pc + 1
	case rounds >= i.node.max || m.registers[i.register+1] == position:
		return i.target
	case i.node.lazy:
		m.keepChoice(pc+1, position)
		return i.target
	}
	m.keepChoice(i.target, position)
	return pc + 1
}

// enclosed runs an atomic group or a lookaround. Its captures stay, but its choices are never tried again.
func (m *machine) enclosed(pc, position int) (int, bool) {
	n, base := m.program[pc].node, len(m.stack)
	end, matched := m.run(pc+1, position)
	undo := slices.DeleteFunc(m.stack[base:], func(f frame) bool { return f.isChoice })
	m.stack = m.stack[:base+len(undo)]
	if n.kind == atomicNode {
		return end, matched
	}
	return position, matched != n.negated
}

func (m *machine) repeatGroup(i *instruction, position int) (int, bool) {
	if m.registers[2*i.group] < 0 {
		return 0, false
	}
	want := Match(m.registers).Text(m.input, i.group)
	m.steps += len(want) / 16
	start, end, beyond := position, position+len(want), position+len(want)
	if i.backward {
		start, end, beyond = position-len(want), position, position-len(want)
	}
	if start < 0 || end > len(m.input) {
		return 0, false
	}
	return beyond, m.input[start:end] == want || i.node.ignoreCase && strings.EqualFold(m.input[start:end], want)
}

// character returns the one next to a position, and the position beyond it. At either end of the input that is the same.
func (m *machine) character(position int, backward bool) (c rune, beyond int) {
	if backward {
		c, width := utf8.DecodeLastRuneInString(m.input[:position])
		return c, position - width
	}
	c, width := utf8.DecodeRuneInString(m.input[position:])
	return c, position + width
}

func (m *machine) holds(test anchor, position int) bool {
	rest := m.input[position:]
	switch test {
	case textStart:
		return position == 0
	case textEnd:
		return rest == ""
	case lastLineEnd:
		return rest == "" || rest == "\n"
	case previousEnd:
		return position == m.previousEnd
	case lineStart:
		return position == 0 || m.input[position-1] == '\n'
	case lineEnd:
		return rest == "" || rest[0] == '\n'
	}
	before, _ := m.character(position, true)
	after, _ := m.character(position, false)
	return (isWord(before) != isWord(after)) == (test == wordBoundary)
}
