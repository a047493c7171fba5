package route

import (
	"regexp"
	"regexp/syntax"
	"strings"
)

// piece is some text or one parameter, within a segment.
type piece struct {
	kind kind
	text string         // of a literal
	rule *syntax.Regexp // what a parameter takes, if not any text without a slash
	// own gives the three readings of a piece that has no rule.
	own [3]string

	glob, unreadable bool
	opens            string // the name of the parameter that starts here
	closes           bool
}

// segments stands for any number of segments, or none, until the slash before it is known.
const segments = "\x00"

func (p piece) named(name string) piece {
	p.opens, p.closes = name, name != ""
	return p
}

func (p piece) crosses() bool {
	if p.rule != nil {
		return expression(p.rule, "/") != expression(p.rule, "")
	}
	return p.own[2] == ".*" || p.own[2] == segments
}

// expressions returns the three readings. In the certain one, a parameter holds no slash and no stop.
func (p piece) expressions(stop rune) (certain, usual, possible string) {
	switch {
	case p.kind == literal:
		return quote(p.text), quote(p.text), quote(p.text)
	case p.rule != nil:
		usual = expression(p.rule, "")
		return expression(p.rule, "/"+string(stop)), usual, usual
	}
	return p.own[0], p.own[1], p.own[2]
}

var (
	anySegment, _ = syntax.Parse(`[^/]+`, syntax.Perl)

	oneSegment = piece{kind: parameter, rule: anySegment}
	theRest    = piece{kind: rest, own: [3]string{".*", ".*", ".*"}}
	restOrNone = piece{kind: rest, own: [3]string{segments, segments, segments}}
	// A "**" that is not the whole of the last segment.
	someSegments = piece{kind: mixed, glob: true, own: [3]string{nothing, segments, segments}}
)

func matching(rule string) piece {
	parsed, ok := parseRule(rule)
	if !ok {
		return piece{kind: narrowed, unreadable: true, own: [3]string{nothing, nothing, ".*"}}
	} else if parsed.Equal(anySegment) {
		return oneSegment
	}
	return piece{kind: narrowed, rule: parsed}
}

// split takes a path apart into segments, and those into pieces.
func split(path string) (all [][]piece) {
	path = strings.TrimSuffix(path, "{$}")
	for path != "" {
		var pieces []piece
		path = path[1:] // the slash
		if whole, ok := wholeSegment(path); ok {
			pieces = []piece{whole}
			path = path[strings.IndexByte(path+"/", '/'):]
		}
		for path != "" && path[0] != '/' {
			var next [][]piece
			next, path = nextPiece(path)
			for pieces = append(pieces, next[0]...); len(next) > 1; pieces = next[0] {
				all, next = append(all, pieces), next[1:]
			}
		}
		all = append(all, pieces)
	}
	// Only the whole of the last segment can be the rest.
	for i, pieces := range all {
		for j, p := range pieces {
			if p.kind == rest && (i < len(all)-1 || len(pieces) > 1) {
				pieces[j].kind, pieces[j].glob, pieces[j].own[0] = mixed, true, nothing
			}
		}
	}
	return all
}

var (
	colonParameter = regexp.MustCompile(`^(\?)?:(\w+)(.*)$`)
	starRest       = regexp.MustCompile(`^\*(\w*)$`)
	braceRest      = regexp.MustCompile(`^(?:\*(\w*)|(\w*)\.\.\.)$`)
	braceTemplate  = regexp.MustCompile(`^([\w.]+)=(.+)$`)
)

// wholeSegment reads the notations that take up the first segment of what is left of a path.
func wholeSegment(path string) (piece, bool) {
	text, _, more := strings.Cut(path, "/")
	if found := starRest.FindStringSubmatch(text); found != nil && !more {
		return theRest.named(found[1]), true
	} else if text == "*" {
		return oneSegment, true
	} else if text == "**" {
		return restOrNone, true
	}
	found := colonParameter.FindStringSubmatch(text)
	if found == nil {
		return piece{}, false
	}
	switch optional, name, after := found[1] != "", found[2], found[3]; {
	case optional:
		return piece{kind: mixed, own: [3]string{nothing, "[^/]*", "[^/]*"}}.named(name), true
	case after == "":
		return oneSegment.named(name), true
	case after == ":int":
		return matching("[0-9]+").named(name), true
	case after == ":string":
		return matching(`\w+`).named(name), true
	case strings.HasPrefix(after, "(") && strings.HasSuffix(after, ")"):
		return matching(after).named(name), true
	default: // to some routers the name goes on, and to others the text must follow
		return piece{kind: mixed, own: [3]string{nothing, "[^/]+", "[^/]+"}}.named(name), true
	}
}

// nextPiece reads one piece. A gateway's template can run over several segments.
func nextPiece(path string) (_ [][]piece, after string) {
	one := func(p piece, length int) ([][]piece, string) { return [][]piece{{p}}, path[length:] }
	switch end := closingBrace(path); {
	case strings.HasPrefix(path, "**"):
		return one(someSegments, 2)
	case path == "*": // to some routers it is the rest
		return one(piece{kind: mixed, glob: true, own: [3]string{"[^/]*", ".*", ".*"}}, 1)
	case path[0] == '*': // a servlet's "*.do" is for any depth
		return one(piece{kind: mixed, glob: true, own: [3]string{"[^/]*", "[^/]*", ".*"}}, 1)
	case path[0] == '?':
		return one(piece{kind: mixed, glob: true, own: [3]string{nothing, "[^/]", "[^/]"}}, 1)
	case end > 0:
		return inBraces(strings.TrimSpace(path[1:end])), path[end+1:]
	}
	length := 1 + strings.IndexAny(path[1:]+"/", "/{*?")
	return one(piece{text: path[:length]}, length)
}

func closingBrace(path string) int {
	for i, depth := 0, 0; i < len(path) && path[0] == '{'; i++ {
		switch path[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

func inBraces(text string) (all [][]piece) {
	if found := braceRest.FindStringSubmatch(text); found != nil && text[0] == '*' {
		return [][]piece{{restOrNone.named(found[1])}}
	} else if found != nil {
		return [][]piece{{theRest.named(found[2])}}
	}
	found := braceTemplate.FindStringSubmatch(text)
	if name, rule, has := strings.Cut(text, ":"); found == nil && has {
		return [][]piece{{matching(strings.TrimSpace(rule)).named(strings.TrimSpace(name))}}
	} else if found == nil {
		return [][]piece{{oneSegment.named(text)}}
	}
	for part := range strings.FieldsFuncSeq(found[2], func(r rune) bool { return r == '/' }) {
		switch part {
		case "*":
			all = append(all, []piece{oneSegment})
		case "**":
			all = append(all, []piece{theRest})
		default:
			all = append(all, []piece{{text: part}})
		}
	}
	if len(all) == 0 {
		all = [][]piece{{oneSegment}}
	}
	all[0][0].opens, all[len(all)-1][0].closes = found[1], true
	return all
}
