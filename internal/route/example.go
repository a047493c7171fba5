package route

import (
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/distinct"
	"github.com/rolewright/rolewright/model"
)

// Request is a method and a decoded path.
type Request struct{ Method, Path string }

func (q Request) String() string { return q.Method + " " + q.Path }

// filler stands in examples for any segment. It is unlikely to be a route's own text.
const filler = "xxx"

// examples returns requests where two routes may meet, or that lie in a route that is given twice.
// They are as general as they can be, so as to match few others, and then varied by the telling texts. Many match neither.
func examples(a, b *Route, telling tellingTexts) (requests []Request) {
	var methods, paths []string
	for _, r := range [...]*Route{a, b} {
		if r.Method == model.AnyMethod {
			methods = append(methods, get, "DELETE", "TRACE")
		} else {
			methods = append(methods, r.Method)
		}
	}
	if slices.Contains(methods, get) {
		methods = append(methods, head)
	}
	n, m := len(a.segments), len(b.segments)
	for _, length := range [...]int{n, m, n - 1, m - 1, n + 1, m + 1, n + m + 2} {
		for _, pair := range [...][2]*Route{{a, b}, {b, a}} {
			for _, path := range telling.paths(overlay(pair[0].stretched(length), pair[1].stretched(length))) {
				paths = append(paths, path, twinOf(path))
			}
		}
	}
	for _, path := range distinct.All(paths) {
		for _, method := range distinct.All(methods) {
			if path != "" && !strings.Contains(path, "//") {
				requests = append(requests, Request{method, path})
			}
		}
	}
	return requests
}

// twinOf adds a last slash, or takes it away.
func twinOf(path string) string {
	if twin, cut := strings.CutSuffix(path, "/"); cut {
		return twin
	}
	return path + "/"
}

// sample is a text that a segment of some kind takes.
type sample struct {
	kind kind
	text string
}

// stretched returns a sample for each of so many segments, or nil if the route cannot have that many.
func (r *Route) stretched(length int) []sample {
	samples, lacking := slices.Clone(r.samples()), length-len(r.segments)
	at := slices.IndexFunc(r.segments, func(s segment) bool { return s.crosses })
	if last := len(samples) - 1; at < 0 && r.subtree && lacking >= 0 {
		at, samples[last] = last, sample{rest, ""}
		if lacking > 0 {
			samples[last].text = filler
		}
	}
	switch {
	case lacking == 0:
		return samples
	case lacking > 0 && at >= 0:
		return slices.Insert(samples, at, slices.Repeat([]sample{{rest, filler}}, lacking)...)
	case lacking == -1 && at >= 0:
		return slices.Delete(samples, at, at+1)
	}
	return nil
}

// overlay returns the first samples, but for those where the second are more specific.
func overlay(first, second []sample) []sample {
	for i, s := range first {
		if second != nil && second[i].kind < s.kind {
			first[i] = second[i]
		}
	}
	return first
}

func (r *Route) findSamples() []sample {
	samples := make([]sample, len(r.segments))
	for i, s := range r.segments {
		samples[i].kind = s.kind
		if s.text == segments {
			samples[i] = sample{rest, filler}
		} else if parsed, err := syntax.Parse(strings.ReplaceAll(s.text, segments, ".*"), syntax.Perl); err == nil {
			samples[i].text = textFor(parsed)
		}
	}
	return samples
}

// textFor returns a text that an expression matches, if it matches any.
func textFor(re *syntax.Regexp) (text string) {
	const longest = 2000 // of a repetition, which may be nested
	switch re.Op {
	case syntax.OpLiteral:
		return string(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return filler[:1]
	case syntax.OpCharClass:
		return letterIn(re.Rune)
	case syntax.OpStar, syntax.OpPlus, syntax.OpRepeat:
		times, once := len(filler), textFor(re.Sub[0])
		if re.Op == syntax.OpRepeat {
			times = max(re.Min, min(re.Max, 1))
		}
		return strings.Repeat(once, min(times, longest/max(len(once), 1)))
	case syntax.OpAlternate:
		return textFor(re.Sub[0])
	}
	for _, sub := range re.Sub {
		text += textFor(sub)
	}
	return text
}

// letterIn picks from a class, which is given as pairs of first and last.
func letterIn(pairs []rune) string {
	for _, liked := range filler[:1] + "1X" {
		for pair := range slices.Chunk(pairs, 2) {
			if pair[0] <= liked && liked <= pair[1] {
				return string(liked)
			}
		}
	}
	if len(pairs) == 0 {
		return ""
	}
	return string(pairs[len(pairs)-2])
}
