package route

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/rolewright/rolewright/model"
)

// Table finds the routes that a request must pass, as the exported enforcers do. Those keep
// their own code for it, which goes into other programs; a test holds the two together.
type Table []*entry

type entry struct {
	*Route
	position int
	outline  outline
	// Few routes are ever matched, so these are compiled when they are asked for.
	certain, usual, possible func() *regexp.Regexp
}

// NewTable compiles the routes of one design.
func NewTable(routes []model.Route) Table {
	whole := func(pattern string) func() *regexp.Regexp {
		return sync.OnceValue(func() *regexp.Regexp {
			compiled, err := regexp.Compile("(?s)^(?:" + pattern + ")$")
			if err != nil { // it is too large, and the enforcer does not start
				return regexp.MustCompile(nothing)
			}
			return compiled
		})
	}
	t := make(Table, len(routes))
	for i, r := range Compile(routes) {
		t[i] = &entry{r, i, r.outline(), whole(r.Certain), whole(r.Plain), whole(r.Possible + "|(?i:" + r.Possible + ")")}
	}
	return t
}

// Serving returns the positions of the routes that a request must pass. With none, it is refused.
func (t Table) Serving(q Request) (positions []int) {
	takes := func(e *entry) bool { return e.Method == q.Method || e.Method == model.AnyMethod }
	asked, declared := outlineOf(q.Path), false
	var possible, certain []*entry
	for _, e := range t {
		if !takes(e) && (q.Method != head || e.Method != get) || !e.outline.mayMeet(asked) {
			continue
		}
		if e.possible().MatchString(q.Path) || e.possible().MatchString(twinOf(q.Path)) {
			possible, declared = append(possible, e), declared || e.usual().MatchString(q.Path)
			if e.certain().MatchString(q.Path) {
				certain = append(certain, e)
			}
		}
	}
	for _, e := range possible {
		if declared && !slices.ContainsFunc(certain, func(first *entry) bool { return (takes(first) || first.Method == e.Method) && first.Precedes(e.Route) }) {
			positions = append(positions, e.position)
		}
	}
	return positions
}

// Trial is a request, with the positions of the routes that it must pass in each of two tables.
type Trial struct {
	Request
	Serving [2][]int
}

// Comparison tries requests on two tables, in one goroutine.
type Comparison struct {
	Tables [2]Table
	texts  map[string][]string // that tell some expressions apart, by those joined
}

// Trials yields requests that must pass a route of one of the tables: its own, and some for each
// route that it meets in either.
func (c *Comparison) Trials(side, position int) iter.Seq[Trial] {
	tables := c.Tables
	return func(yield func(Trial) bool) {
		own, tried := tables[side][position], map[Request]bool{}
		near := [2]Table{tables[0].near(own), tables[1].near(own)}
		all := slices.Concat(Table{own}, near[0], near[1])
		telling := c.tellingTextsOf(all)
		for _, other := range all {
			nearBoth := [2]Table{near[0].near(other), near[1].near(other)}
			for _, q := range examples(own.Route, other.Route, telling) {
				if asked := outlineOf(q.Path); tried[q] || !asked.mayMeet(own.outline) || !asked.mayMeet(other.outline) {
					continue
				}
				trial := Trial{Request: q}
				if tried[q], trial.Serving[side] = true, nearBoth[side].Serving(q); !slices.Contains(trial.Serving[side], position) {
					continue
				}
				if trial.Serving[1-side] = nearBoth[1-side].Serving(q); !yield(trial) {
					return
				}
			}
		}
	}
}

// near returns the routes that may share a request with one.
func (t Table) near(other *entry) (found Table) {
	for _, e := range t {
		if e.outline.mayMeet(other.outline) {
			found = append(found, e)
		}
	}
	return found
}

// IsBroader reports whether a route leaves more of a request open than another, wherever the two lie.
func (r *Route) IsBroader(other *Route) bool {
	breadth := func(r *Route) (sum kind) {
		for _, s := range r.segments {
			sum += s.kind
		}
		return sum
	}
	takesRest := r.segments[len(r.segments)-1].kind == rest
	return r.Method == model.AnyMethod && other.Method != model.AnyMethod || breadth(r) > breadth(other) || takesRest && len(r.segments) < len(other.segments)
}

// outline is what tells at little cost that two routes, or a route and a path, have nothing in common.
type outline struct {
	segments []string // in lower case, or [anyText]
	open     bool     // anything may follow
}

const anyText = "/"

func (r *Route) outline() (o outline) {
	for i, s := range r.segments {
		switch {
		case s.kind == literal && s.text == "" && i == len(r.segments)-1:
			o.open = r.subtree
		case s.kind == literal:
			o.segments = append(o.segments, strings.ToLower(r.samples()[i].text))
		case s.kind == parameter:
			o.segments = append(o.segments, anyText)
		default:
			return outline{o.segments, true}
		}
	}
	return o
}

func outlineOf(path string) outline {
	return outline{segments: strings.Split(strings.ToLower(strings.TrimSuffix(path, "/")), "/")[1:]}
}

func (o outline) mayMeet(other outline) bool {
	if len(o.segments) > len(other.segments) {
		o, other = other, o
	}
	if len(o.segments) < len(other.segments) && !o.open {
		return false
	}
	for i, text := range slices.Backward(o.segments) { // the first are often shared
		if text != other.segments[i] && text != anyText && other.segments[i] != anyText {
			return false
		}
	}
	return true
}
