// Package automaton compares regular expressions, by finding names that some match and others do not.
package automaton

import (
	"encoding/binary"
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode"
)

// The bounds of one comparison of patterns. A state lists every place in the patterns that a name
// can have reached. With a long repetition after a wildcard, few states thus have many places.
const (
	maxStates = 20_000
	maxPlaces = 2_000_000 // in all states together
)

var errIntricate = errors.New("it is too intricate to compare with the other patterns")

// Automaton is a regular expression that can be compared with others, by one goroutine at a time.
type Automaton struct {
	*regexp.Regexp
	program *syntax.Prog // matches whole names
	visited []int        // for each instruction, the last expansion that came to it
	round   int          // the number of the current expansion
}

// Compile reads an expression, which matches anywhere in a name unless it is anchored.
func Compile(expression string) (*Automaton, error) {
	matcher, err := regexp.Compile(expression)
	if err != nil {
		return nil, err
	}
	program, err := programOf("(?:" + expression + ").*")
	// One that is anchored needs no such lead, and without it a search can tell when it has failed.
	if err == nil && program.StartCond()&syntax.EmptyBeginText == 0 {
		program, err = programOf(".*(?:" + expression + ").*")
	}
	if err != nil {
		return nil, err
	}
	for _, inst := range program.Inst {
		if inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg)&^(syntax.EmptyBeginText|syntax.EmptyEndText) != 0 {
			return nil, errors.New("it looks at the ends of words or of lines")
		}
	}
	return &Automaton{Regexp: matcher, program: program, visited: make([]int, len(program.Inst))}, nil
}

func programOf(expression string) (*syntax.Prog, error) {
	tree, err := syntax.Parse(expression, syntax.Perl)
	if err != nil {
		return nil, err
	}
	return syntax.Compile(tree.Simplify())
}

// expand returns the instructions that wait for a character or accept, from some
// instructions, where the given conditions hold.
func (a *Automaton) expand(from []uint32, holds syntax.EmptyOp) (waiting []*syntax.Inst) {
	a.round++
	for stack := slices.Clone(from); len(stack) > 0; {
		at := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; a.visited[at] == a.round {
			continue
		}
		a.visited[at] = a.round
		switch inst := &a.program.Inst[at]; inst.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			stack = append(stack, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop, syntax.InstEmptyWidth:
			if inst.Op != syntax.InstEmptyWidth || syntax.EmptyOp(inst.Arg)&^holds == 0 {
				stack = append(stack, inst.Out)
			}
		default:
			waiting = append(waiting, inst)
		}
	}
	return waiting
}

func step(waiting []*syntax.Inst, r rune) (next []uint32) {
	for _, inst := range waiting {
		if len(inst.Rune) > 0 && inst.MatchRune(r) {
			next = append(next, inst.Out)
		}
	}
	slices.Sort(next)
	return slices.Compact(next)
}

// alphabet returns a character from each range that the instructions treat alike.
// Names hold no control characters, so those are left out.
func alphabet(waiting [][]*syntax.Inst) []rune {
	var bounds []rune
	for _, inst := range slices.Concat(waiting...) {
		bounds = append(bounds, inst.Rune...)
	}
	slices.Sort(bounds)
	letters := []rune{' ', 0xA0}
	for _, r := range slices.Compact(bounds) {
		letters = append(letters, r, r+1)
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			letters = append(letters, other, other+1)
		}
	}
	slices.Sort(letters)
	return slices.DeleteFunc(slices.Compact(letters), func(r rune) bool { return unicode.IsControl(r) || r > unicode.MaxRune })
}

// search is a walk through some automata at once, the shortest names first.
type search struct {
	all    []*Automaton
	inside int // how many of them, from the first, must accept; the others must not
	queue  []state
	seen   map[string]bool
	places int // see [maxPlaces]
}

// state is where the automata are after a name: that of an earlier state, and one more letter.
type state struct {
	earlier int // in the queue
	letter  rune
	at      [][]uint32
}

// Witness looks for a name that matches all of inside and none of outside.
func Witness(inside []*Automaton, outside ...*Automaton) (name string, found bool, err error) {
	s := search{all: slices.Concat(inside, outside), inside: len(inside)}
	err = s.walk(func(position int, holds syntax.EmptyOp) bool {
		for i := range s.all {
			if s.accepts(i, position, holds) != (i < s.inside) {
				return true
			}
		}
		name, found = s.nameOf(position), true
		return false
	})
	return name, found, err
}

// Partition returns one name within an automaton for each different choice of the others that can match one.
// If they are too intricate, it returns the shortest names and an error.
func Partition(within *Automaton, others ...*Automaton) (names []string, err error) {
	s := search{all: append([]*Automaton{within}, others...), inside: 1}
	choice, seen := make([]byte, len(s.all)), map[string]bool{}
	err = s.walk(func(position int, holds syntax.EmptyOp) bool {
		for i := range s.all {
			if choice[i] = 0; s.accepts(i, position, holds) {
				choice[i] = 1
			}
		}
		if choice[0] == 1 && !seen[string(choice)] {
			seen[string(choice)], names = true, append(names, s.nameOf(position))
		}
		return true
	})
	return names, err
}

// walk visits each state's position in the queue, with the conditions that hold if a name ends there, while visit returns true.
func (s *search) walk(visit func(position int, holds syntax.EmptyOp) bool) error {
	s.queue, s.seen = []state{{}}, map[string]bool{}
	for _, a := range s.all {
		s.queue[0].at = append(s.queue[0].at, []uint32{uint32(a.program.Start)})
	}
	for i, holds := 0, syntax.EmptyBeginText; i < len(s.queue) && visit(i, holds|syntax.EmptyEndText); i, holds = i+1, 0 {
		if s.advance(i, holds); len(s.queue) > maxStates || s.places > maxPlaces {
			return errIntricate
		}
	}
	return nil
}

func (s *search) nameOf(position int) string {
	var letters []rune
	for ; position > 0; position = s.queue[position].earlier {
		letters = append(letters, s.queue[position].letter)
	}
	slices.Reverse(letters)
	return string(letters)
}

func (s *search) accepts(automaton, position int, holds syntax.EmptyOp) bool {
	return slices.ContainsFunc(s.all[automaton].expand(s.queue[position].at[automaton], holds), func(inst *syntax.Inst) bool { return inst.Op == syntax.InstMatch })
}

func (s *search) advance(from int, holds syntax.EmptyOp) {
	waiting := make([][]*syntax.Inst, len(s.all))
	for i, a := range s.all {
		waiting[i] = a.expand(s.queue[from].at[i], holds)
		s.places += len(waiting[i])
	}
	for _, r := range alphabet(waiting) {
		var key []byte
		next := make([][]uint32, len(s.all))
		for i := range next {
			next[i] = step(waiting[i], r)
			for _, at := range next[i] {
				key = binary.AppendUvarint(key, uint64(at)+1)
			}
			key = append(key, 0)
		}
		failed := slices.ContainsFunc(next[:s.inside], func(at []uint32) bool { return len(at) == 0 })
		if !failed && !s.seen[string(key)] {
			s.seen[string(key)] = true
			s.queue = append(s.queue, state{from, r, next})
		}
	}
}
