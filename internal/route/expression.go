package route

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// nothing matches no text.
const nothing = `[^\x00-\x{10FFFF}]`

// parseRule reads a parameter's regular expression, unless Go lacks its syntax or reads it otherwise than Java.
func parseRule(rule string) (*syntax.Regexp, bool) {
	if !strings.HasSuffix(rule, `\$`) {
		rule = strings.TrimSuffix(rule, "$")
	}
	parsed, err := syntax.Parse(strings.TrimPrefix(rule, "^"), syntax.Perl)
	return parsed, err == nil && !strings.Contains(rule, "&&") && !hasAssertion(parsed)
}

// hasAssertion looks for anchors and word boundaries, which would see the rest of the path.
func hasAssertion(re *syntax.Regexp) bool {
	return syntax.OpBeginLine <= re.Op && re.Op <= syntax.OpNoWordBoundary || slices.ContainsFunc(re.Sub, hasAssertion)
}

// expression writes a regular expression without groups, in the syntax that Go and
// Java share, so that it matches no text that has a banned character.
func expression(re *syntax.Regexp, banned string) string {
	parts := make([]string, len(re.Sub))
	for i, sub := range re.Sub {
		parts[i] = expression(sub, banned)
	}
	repeated := func(how string) string {
		if op := re.Sub[0].Op; op == syntax.OpCharClass || op == syntax.OpAnyChar || op == syntax.OpAnyCharNotNL {
			return parts[0] + how
		}
		return "(?:" + parts[0] + ")" + how
	}
	switch re.Op {
	case syntax.OpLiteral:
		for _, r := range re.Rune {
			ranges := []rune{r, r}
			for other := unicode.SimpleFold(r); other != r && re.Flags&syntax.FoldCase != 0; other = unicode.SimpleFold(other) {
				ranges = append(ranges, other, other)
			}
			parts = append(parts, class(ranges, banned))
		}
	case syntax.OpCharClass:
		return class(re.Rune, banned)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return class([]rune{0, unicode.MaxRune}, banned)
	case syntax.OpStar:
		return repeated("*")
	case syntax.OpPlus:
		return repeated("+")
	case syntax.OpQuest:
		return repeated("?")
	case syntax.OpRepeat:
		return repeated(strings.Replace(fmt.Sprintf("{%d,%d}", re.Min, re.Max), "-1", "", 1))
	case syntax.OpAlternate:
		return "(?:" + strings.Join(parts, "|") + ")"
	case syntax.OpNoMatch:
		return nothing
	}
	return strings.Join(parts, "")
}

// class writes a set of characters, given as pairs of first and last.
func class(pairs []rune, banned string) string {
	ranges := slices.Collect(slices.Chunk(slices.Clone(pairs), 2))
	for _, ban := range banned {
		var kept [][]rune
		for _, r := range ranges {
			kept = append(kept, []rune{r[0], min(r[1], ban-1)}, []rune{max(r[0], ban+1), r[1]})
		}
		ranges = slices.DeleteFunc(kept, func(r []rune) bool { return r[0] > r[1] })
	}
	if len(ranges) == 0 {
		return nothing
	} else if len(ranges) == 1 && ranges[0][0] == ranges[0][1] {
		return quote(string(ranges[0][0]))
	}
	slices.SortFunc(ranges, slices.Compare)
	text := "["
	if ranges[0][0] == 0 && ranges[len(ranges)-1][1] == unicode.MaxRune { // shorter to say what it lacks
		var lacking [][]rune
		for i, r := range ranges[1:] {
			lacking = append(lacking, []rune{ranges[i][1] + 1, r[0] - 1})
		}
		if text, ranges = "[^", lacking; len(lacking) == 0 {
			return "."
		}
	}
	for _, r := range ranges {
		if text += quoteRune(r[0]); r[1] != r[0] {
			text += "-" + quoteRune(r[1])
		}
	}
	return text + "]"
}

func quote(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r == '-' {
			b.WriteRune(r) // it is special only in a class
		} else {
			b.WriteString(quoteRune(r))
		}
	}
	return b.String()
}

func quoteRune(r rune) string {
	switch {
	case r <= ' ' || r > '~':
		return fmt.Sprintf(`\x{%X}`, r)
	case strings.ContainsRune(`\.+*?()|[]{}^$-&`, r):
		return `\` + string(r)
	}
	return string(r)
}
