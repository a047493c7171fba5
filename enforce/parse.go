package enforce

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxSetBytes limits the memory that a bundle's sets take once they are parsed. The
// file's size does not, because a short range can stand for many numbers.
const maxSetBytes = 1 << 30

// lineKind describes one kind of line.
type lineKind struct {
	keyword  string
	fields   int
	variadic bool // further fields may follow
	once     bool // there is exactly one such line
	read     func(*parser, []string)
}

// lineKinds are in the order that the lines must have.
var lineKinds = []lineKind{
	{keyword: "rolewright-bundle", fields: 1, once: true, read: (*parser).version},
	{keyword: "id", fields: 1, once: true, read: func(p *parser, f []string) { p.info.ID = strings.Clone(f[0]) }},
	{keyword: "serial", fields: 1, once: true, read: func(p *parser, f []string) { p.info.Serial = p.number(f[0]) }},
	{keyword: "operation", fields: 3, read: (*parser).operation},
	{keyword: "role", fields: 3, read: (*parser).role},
	{keyword: "exclusion", fields: 2, variadic: true, read: (*parser).exclusion},
	{keyword: "user", fields: 4, read: (*parser).user},
}

// parser fills in a policy. It records only the first error.
type parser struct {
	*Policy
	exclusionIDs  map[string]uint32
	hasConditions bool // it is of version 2
	numbered      []condition
	setBytes      int
	lines         int // read so far
	err           error
}

func parseContent(ctx context.Context, content string, info Info) (*Policy, error) {
	if !utf8.ValidString(content) {
		return nil, errors.New("it is not UTF-8 text")
	}
	p := parser{exclusionIDs: map[string]uint32{}, Policy: &Policy{
		info:         info,
		operationIDs: map[string]uint32{},
		roleIDs:      map[string]uint32{},
		userIDs:      map[string]uint32{},
		methodIDs:    map[methodKey]uint32{},
	}}
	content, err := p.read(ctx, content, lineKinds)
	if err == nil && p.hasConditions {
		p.startConditions()
		content, err = p.read(ctx, content, conditionLineKinds)
	}
	if err != nil {
		return nil, err
	}
	if content != "" {
		return nil, fmt.Errorf("line %d is of an unknown kind, or out of order", p.lines+1)
	}
	return p.Policy, nil
}

// read takes lines of some kinds from the start of the content, and returns the rest.
func (p *parser) read(ctx context.Context, content string, kinds []lineKind) (string, error) {
	for _, kind := range kinds {
		before := p.lines
		for strings.HasPrefix(content, kind.keyword+"\t") && (!kind.once || p.lines == before) {
			if err := ctx.Err(); err != nil {
				return "", err
			}
			var fields string
			fields, content, _ = strings.Cut(content[len(kind.keyword)+1:], "\n")
			p.lines++
			if p.line(kind, strings.Split(fields, "\t")); p.err != nil {
				return "", fmt.Errorf("line %d: %w", p.lines, p.err)
			}
		}
		if kind.once && p.lines == before {
			return "", fmt.Errorf("line %d: expected %q", p.lines+1, kind.keyword)
		}
	}
	return content, nil
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
}

func (p *parser) line(kind lineKind, fields []string) {
	if len(fields) < kind.fields || len(fields) > kind.fields && !kind.variadic || slices.Contains(fields, "") {
		p.fail("%q takes %d fields, none of them empty", kind.keyword, kind.fields)
		return
	}
	kind.read(p, fields)
}

func (p *parser) version(fields []string) {
	if p.hasConditions = fields[0] == "2"; fields[0] != "1" && !p.hasConditions {
		p.fail("its format is version %.20q, and this release reads versions 1 and 2", fields[0])
	}
}

func (p *parser) operation(fields []string) {
	op := operation{p.addName(p.operationIDs, fields[0]), methodKey{strings.Clone(fields[1]), strings.Clone(fields[2])}}
	if _, taken := p.methodIDs[op.methodKey]; taken {
		p.fail("%.80q has two methods %.80q", op.typeName, op.method)
	}
	p.methodIDs[op.methodKey] = uint32(len(p.operations))
	p.operations = append(p.operations, op)
}

func (p *parser) role(fields []string) {
	r := role{name: p.addName(p.roleIDs, fields[0]), allowed: p.set(fields[1], len(p.operations))}
	if fields[2] != "-" {
		r.blocked = p.set(fields[2], len(p.operations))
	}
	if p.err == nil {
		r.allowed.removeAll(r.blocked) // a prohibition always wins
	}
	p.roles = append(p.roles, r)
}

func (p *parser) exclusion(fields []string) {
	p.addExclusion(&p.exclusions, fields, func(role uint32) *[]uint32 { return &p.roles[role].exclusions })
}

// addExclusion appends an exclusion to a list, and notes its place there for each role that counts in it.
func (p *parser) addExclusion(list *[]exclusion, fields []string, placesOf func(role uint32) *[]uint32) {
	e := exclusion{name: p.addName(p.exclusionIDs, fields[0]), limit: p.number(fields[1])}
	id := uint32(len(*list))
	for _, field := range fields[2:] {
		e.members = append(e.members, p.set(field, len(p.roles)))
		for _, roleID := range p.roleList(field) {
			if places := placesOf(roleID); !containsSorted(*places, id) {
				*places = append(*places, id)
			}
		}
	}
	*list = append(*list, e)
}

func (p *parser) user(fields []string) {
	if fields[1] != "single" && fields[1] != "concurrent" {
		p.fail(`%.20q is neither "single" nor "concurrent"`, fields[1])
	}
	p.users = append(p.users, user{
		name:       p.addName(p.userIDs, fields[0]),
		concurrent: fields[1] == "concurrent",
		held:       p.roleList(fields[2]),
		barred:     p.roleList(fields[3]),
	})
}

// addName gives a name the next id. It returns a copy of the name, so that the policy
// does not keep the whole bundle in memory.
func (p *parser) addName(ids map[string]uint32, name string) string {
	if _, taken := ids[name]; taken {
		p.fail("the name %.80q comes twice", name)
	}
	name = strings.Clone(name)
	ids[name] = uint32(len(ids))
	return name
}

func (p *parser) number(text string) uint64 {
	n, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		p.fail("%.20q is not a number", text)
	}
	return n
}

// set reads a set of numbers below size.
func (p *parser) set(text string, size int) bitset {
	if !p.reserve(8 * bitsetWords(size)) {
		return nil
	}
	s := make(bitset, bitsetWords(size))
	p.ranges(text, size, s.addRange)
	return s
}

func (p *parser) roleList(text string) (ids []uint32) {
	p.ranges(text, len(p.roles), func(first, last uint32) {
		if p.reserve(4 * int(last-first+1)) {
			for id := first; id <= last; id++ {
				ids = append(ids, id)
			}
		}
	})
	return ids
}

// reserve counts size bytes against maxSetBytes, and reports whether parsing may go on.
func (p *parser) reserve(size int) bool {
	if size > maxSetBytes-p.setBytes {
		p.fail("its sets take more than the limit of %d MiB", maxSetBytes>>20)
	}
	p.setBytes += size
	return p.err == nil
}

// ranges reads "0-3,7" and calls add for each range.
func (p *parser) ranges(text string, size int, add func(first, last uint32)) {
	if text == "-" {
		return
	}
	var next uint64
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(item, "-")
		first := p.number(from)
		last := first
		if isRange {
			last = p.number(to)
		}
		if first < next || last < first || last >= uint64(size) {
			p.fail("%.40q is out of order in its set, or names nothing", item)
		}
		if p.err != nil {
			return
		}
		add(uint32(first), uint32(last))
		next = last + 1
	}
}
