package netregex

import (
	"fmt"
	"slices"
)

type opcode uint8

const (
	opAccept    opcode = iota // the pattern, or a part that runs by itself, has matched
	opSet                     // consume a character
	opAnchor                  // test the position
	opFork                    // go on, and on failure go to target
	opJump                    // go to target
	opMark                    // note the position in register
	opCapture                 // set group to the text between register and here
	opReference               // consume what group matched
	opIfGroup                 // go to target unless group has matched
	opEnclosed                // run what follows by itself, then go to target
	opLoopStart               // reset a loop's two registers: its count, and where its last round began
	opLoopTest                // choose between another round and target
	opLoopRound               // count a round
)

type instruction struct {
	op                      opcode
	node                    *node
	backward                bool
	target, register, group int
}

type compiler struct {
	*Regex
	err error
}

// compile makes the program. Its first registers are the start and end of each group.
func (r *Regex) compile(tree *node) error {
	r.registers = 2 * len(r.names)
	c := compiler{Regex: r}
	c.node(tree, false)
	c.emit(instruction{op: opAccept})
	return c.err
}

func (c *compiler) emit(i instruction) int {
	c.program = append(c.program, i)
	return len(c.program) - 1
}

// land makes the next instruction the target of an earlier one.
func (c *compiler) land(from int) { c.program[from].target = len(c.program) }

func (c *compiler) allocate(count int) int {
	c.registers += count
	return c.registers - count
}

func (c *compiler) groupOf(n *node) int {
	group := c.Group(n.group)
	if group <= 0 {
		c.err = fmt.Errorf("there is no group %q", n.group)
	}
	return group
}

// node compiles n. Inside a lookbehind everything runs backward, as in .NET.
func (c *compiler) node(n *node, backward bool) {
	switch n.kind {
	case setNode:
		c.emit(instruction{op: opSet, node: n, backward: backward})
	case anchorNode:
		c.emit(instruction{op: opAnchor, node: n})
	case referenceNode:
		c.emit(instruction{op: opReference, node: n, backward: backward, group: c.groupOf(n)})
	case sequenceNode:
		inOrder := slices.All(n.children)
		if backward {
			inOrder = slices.Backward(n.children)
		}
		for _, child := range inOrder {
			c.node(child, backward)
		}
	case choiceNode:
		c.branches(instruction{op: opFork}, n.children, backward)
	case conditionNode:
		c.branches(instruction{op: opIfGroup, group: c.groupOf(n)}, n.children, backward)
	case captureNode:
		mark := c.allocate(1)
		c.emit(instruction{op: opMark, register: mark})
		c.node(n.children[0], backward)
		c.emit(instruction{op: opCapture, register: mark, group: c.groupOf(n)})
	case atomicNode, lookNode:
		start := c.emit(instruction{op: opEnclosed, node: n})
		c.node(n.children[0], n.behind || n.kind == atomicNode && backward)
		c.emit(instruction{op: opAccept})
		c.land(start)
	case repeatNode:
		c.loop(n, backward)
	}
}

// branches puts guard before each branch but the last, with the next branch as its target.
func (c *compiler) branches(guard instruction, branches []*node, backward bool) {
	var exits []int
	for _, branch := range branches[:len(branches)-1] {
		start := c.emit(guard)
		c.node(branch, backward)
		exits = append(exits, c.emit(instruction{op: opJump}))
		c.land(start)
	}
	c.node(branches[len(branches)-1], backward)
	for _, exit := range exits {
		c.land(exit)
	}
}

func (c *compiler) loop(n *node, backward bool) {
	state := c.allocate(2)
	c.emit(instruction{op: opLoopStart, register: state})
	test := c.emit(instruction{op: opLoopTest, node: n, register: state})
	c.emit(instruction{op: opLoopRound, register: state})
	c.node(n.children[0], backward)
	c.emit(instruction{op: opJump, target: test})
	c.land(test)
}
