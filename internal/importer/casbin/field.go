package casbin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/automaton"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// maxPatterns limits the patterns of one field, with their overlaps.
const maxPatterns = 5000

// field is the values of one field of the request, divided into cells.
type field struct {
	cells    cellSet // the first is the cell of all values
	values   map[string]*cell
	patterns []*pattern
	compiled map[string]*pattern // by expression
}

// cell is one value, or the values that match some patterns.
type cell struct {
	id       int
	text     string
	at       model.Position
	isValue  bool
	defined  []*automaton.Automaton // the patterns whose intersection it is
	inside   []*pattern             // all that contain it
	parents  []*cell
	children []*cell
}

// pattern is a pattern with the cells that lie wholly in it.
type pattern struct {
	*automaton.Automaton
	text    string
	at      model.Position
	denies  bool
	members cellSet
}

// cellSet is in the order of ids.
type cellSet []*cell

func byID(a, b *cell) int { return a.id - b.id }

func (s cellSet) has(c *cell) bool {
	_, found := slices.BinarySearchFunc(s, c, byID)
	return found
}

func setOf(cells []*cell) cellSet {
	slices.SortFunc(cells, byID)
	return slices.Compact(cells)
}

func (s cellSet) intersect(t cellSet) cellSet {
	if len(t) < len(s) {
		s, t = t, s
	}
	if len(t) > 0 && t[0].id == 0 { // a set with the first cell has them all
		return s
	}
	return slices.DeleteFunc(slices.Clone(s), func(c *cell) bool { return !t.has(c) })
}

// tops returns the cells of a set that lie under no other of it.
func (s cellSet) tops() cellSet {
	if len(s) > 0 && s[0].id == 0 {
		return s[:1]
	}
	return slices.DeleteFunc(slices.Clone(s), func(c *cell) bool { return slices.ContainsFunc(c.parents, s.has) })
}

func newField() *field {
	return &field{cells: cellSet{{}}, values: map[string]*cell{}, compiled: map[string]*pattern{}}
}

func (f *field) top() *cell { return f.cells[0] }

func (f *field) add(c *cell) *cell {
	c.id = len(f.cells)
	f.cells = append(f.cells, c)
	return c
}

// addTerm takes in a term, before the field is divided.
func (f *field) addTerm(t term, at model.Position, denies bool) error {
	if t.expression == "" {
		if f.values[t.text] == nil {
			f.values[t.text] = f.add(&cell{text: t.text, at: at, isValue: true})
		}
		return nil
	}
	if f.compiled[t.expression] == nil {
		a, err := automaton.Compile(t.expression)
		if err != nil {
			return err
		}
		f.compiled[t.expression] = &pattern{Automaton: a, text: t.text, at: at}
		f.patterns = append(f.patterns, f.compiled[t.expression])
	}
	f.compiled[t.expression].denies = f.compiled[t.expression].denies || denies
	return nil
}

// matching returns the cells that any of some added terms holds for.
func (f *field) matching(terms []term) (cells cellSet) {
	for _, t := range terms {
		if t.expression == "" {
			cells = append(cells, f.values[t.text])
		} else if members := f.compiled[t.expression].members; len(terms) == 1 {
			return members
		} else {
			cells = append(cells, members...)
		}
	}
	return setOf(cells)
}

// divide gives each pattern a cell, and each overlap with a pattern that denies.
// Overlaps of allowing patterns need none: what any of them allows is allowed.
func (f *field) divide(stopIfEnded func()) error {
	d := divider{field: f, stopIfEnded: stopIfEnded, known: map[string]bool{}}
	if len(f.patterns) > maxPatterns {
		return d.tooMany(f.patterns[maxPatterns].at)
	}
	values := len(f.cells)
	d.place(f.top())
	for _, p := range f.patterns {
		d.consider(&cell{text: p.text, at: p.at, defined: []*automaton.Automaton{p.Automaton}})
	}
	for i := values; i < len(f.cells) && d.err == nil; i++ {
		for _, p := range f.patterns {
			if c := f.cells[i]; p.denies && !slices.Contains(c.inside, p) {
				d.consider(&cell{text: c.text + " & " + p.text, at: p.at, defined: append(slices.Clip(c.defined), p.Automaton)})
			}
		}
	}
	if d.err != nil {
		return d.err
	}
	for _, c := range f.cells {
		stopIfEnded()
		for _, p := range f.patterns {
			if c.isValue && p.MatchString(c.text) {
				c.inside = append(c.inside, p)
			}
		}
		for _, p := range c.inside {
			p.members = append(p.members, c)
		}
	}
	f.order(append(cellSet{f.top()}, f.cells[values:]...), stopIfEnded)
	return nil
}

// order gives each cell the nearest of the open cells that contain it as parents.
func (f *field) order(open cellSet, stopIfEnded func()) {
	contains := func(outer, inner *cell) bool {
		return outer != inner && !slices.ContainsFunc(outer.inside, func(p *pattern) bool { return !p.members.has(inner) })
	}
	for _, c := range f.cells[1:] {
		stopIfEnded()
		outer := slices.DeleteFunc(slices.Clone(open), func(o *cell) bool { return !contains(o, c) })
		for _, o := range outer {
			if !slices.ContainsFunc(outer, func(between *cell) bool { return contains(o, between) }) {
				c.parents, o.children = append(c.parents, o), append(o.children, c)
			}
		}
	}
}

// divider adds the cells of patterns, until its first error.
type divider struct {
	*field
	stopIfEnded func()
	known       map[string]bool // the sets of patterns that have a cell
	err         error
}

func (d *divider) consider(c *cell) {
	if d.err == nil && d.place(c) {
		d.add(c)
	}
}

// place finds the patterns that contain a cell, and reports whether it is neither
// empty nor the same as an earlier one.
func (d *divider) place(c *cell) bool {
	sample, found := d.witness(c, nil)
	if !found {
		return false
	}
	var key []int
	for i, p := range d.patterns {
		if !p.MatchString(sample) {
			continue
		}
		if _, escapes := d.witness(c, p); !escapes {
			c.inside, key = append(c.inside, p), append(key, i)
		}
	}
	before := len(d.known)
	if d.known[fmt.Sprint(key)] = true; len(d.known) > maxPatterns+1 {
		d.err = d.tooMany(c.at)
	}
	return len(d.known) > before
}

func (d *divider) witness(c *cell, outside *pattern) (name string, found bool) {
	var excluded []*automaton.Automaton
	blamed := occurrence{c.text, c.at}
	if outside != nil {
		if slices.Contains(c.defined, outside.Automaton) {
			return "", false
		}
		excluded, blamed = []*automaton.Automaton{outside.Automaton}, occurrence{outside.text, outside.at}
	}
	if d.err != nil {
		return "", false
	}
	d.stopIfEnded()
	name, found, err := automaton.Witness(c.defined, excluded...)
	if err != nil {
		d.err = source.Refuse(blamed.at, "the pattern %q cannot be mapped: %v", words.Shorten(blamed.name, 100), err)
	}
	return name, found
}

func (d *divider) tooMany(at model.Position) error {
	advice := "import a part of the policy at a time"
	if len(d.patterns) <= maxPatterns && slices.ContainsFunc(d.patterns, func(p *pattern) bool { return !strings.HasPrefix(p.String(), "^") }) {
		advice = "anchoring regular expressions with ^ and $ keeps them apart"
	}
	return source.Refuse(at, "the patterns of one field, and their overlaps with patterns that deny, are more than the limit of %d; %s", maxPatterns, advice)
}
