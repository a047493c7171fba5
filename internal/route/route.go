// Package route turns the paths of endpoints, in any router's notation, into regular
// expressions that Go and Java read alike, and says which of two routes is more specific.
//
// A design does not say which router serves it, and routers differ. So a path has three
// readings, each of which holds the one before: what every router gives to the route,
// what its notation usually means, and what some router might give to it.
package route

import (
	"slices"
	"strings"
	"sync"

	"github.com/rolewright/rolewright/model"
)

// Route is a route with its path compiled. The expressions are for a whole, decoded path.
type Route struct {
	model.Route
	Certain, Pattern, Possible string
	Plain                      string   // Pattern without its groups
	Parameters                 []string // the names of Pattern's groups
	// Unreadable says that a parameter's regular expression is not one that Go and Java
	// share, so that Pattern matches nothing.
	Unreadable bool

	segments []segment
	widest   []string        // the possible reading of each segment
	samples  func() []sample // one for each segment
	subtree  bool            // it ends in a slash, which to net/http stands for all below it
}

// The analysis imports this package, and knows nothing of net/http.
const get, head = "GET", "HEAD"

// kind orders segments, from the most specific.
type kind int

const (
	literal   kind = iota
	narrowed       // one parameter, with a regular expression or beside some text
	mixed          // several parameters, or a wildcard beside some text
	parameter      // any one segment
	rest           // all that follows
)

type segment struct {
	kind    kind
	text    string // its expression, so that the names of parameters do not count
	crosses bool   // some router lets it take in slashes
	alone   bool   // it is one piece
}

// Compile compiles the routes of one design.
func Compile(routes []model.Route) []*Route {
	compiled := make([]*Route, len(routes))
	wildcards := map[string]bool{}
	for i, r := range routes {
		compiled[i] = compile(r)
		if segments := compiled[i].segments; segments[len(segments)-1].kind == rest {
			wildcards[compiled[i].parent()] = true
		}
	}
	for _, r := range compiled {
		// Beside "/files/*", the router of "/files/" is not one to which they are the same.
		if r.subtree = strings.HasSuffix(r.Path, "/") && !wildcards[r.parent()]; r.subtree {
			r.Possible += ".*"
		}
	}
	return compiled
}

func (r *Route) parent() (text string) {
	for _, s := range r.segments[:len(r.segments)-1] {
		text += "/" + s.text
	}
	return text
}

func compile(declared model.Route) *Route {
	r := &Route{Route: declared}
	for _, pieces := range split(declared.Path) {
		s, variables, texts, widest := segment{}, 0, 0, ""
		r.add("/", "/", "/")
		for i, p := range pieces {
			if p.opens != "" {
				r.Pattern, r.Parameters = r.Pattern+"(", append(r.Parameters, p.opens)
			}
			// Some routers end a parameter at the first character that could follow it.
			stop := '/'
			if i+1 < len(pieces) && pieces[i+1].kind == literal {
				stop = []rune(pieces[i+1].text)[0]
			}
			certain, usual, possible := p.expressions(stop)
			widest += possible
			if r.add(certain, usual, possible); p.closes {
				r.Pattern += ")"
			}
			if p.kind == literal {
				texts++
			} else {
				variables++
			}
			s = segment{max(s.kind, p.kind), s.text + usual, s.crosses || p.crosses(), len(pieces) == 1}
			r.Unreadable = r.Unreadable || p.unreadable
			if p.glob {
				variables++ // routers do not agree that "*.png" is narrower than "{name}"
			}
		}
		if variables > 1 && !s.alone {
			s.kind = mixed
		} else if variables == 1 && texts > 0 {
			s.kind = narrowed
		}
		r.segments, r.widest = append(r.segments, s), append(r.widest, widest)
	}
	r.allowNoSegments()
	r.samples = sync.OnceValue(r.findSamples)
	return r
}

func (r *Route) add(certain, usual, possible string) {
	r.Certain, r.Pattern, r.Plain, r.Possible = r.Certain+certain, r.Pattern+usual, r.Plain+usual, r.Possible+possible
}

// allowNoSegments lets "/a/**" match "/a", and "/a/**/b" match "/a/b".
func (r *Route) allowNoSegments() {
	optional := strings.NewReplacer("/"+segments, "(?:/.*)?", "/("+segments+")", "(?:/(.*))?", segments, ".*")
	for _, text := range []*string{&r.Certain, &r.Pattern, &r.Plain, &r.Possible} {
		*text = optional.Replace(*text)
	}
}

// Precedes reports whether routers give a request to r and not to other, if it certainly
// matches r and possibly other. Of two that overlap, neither precedes.
func (r *Route) Precedes(other *Route) bool {
	headForGet := r.Method == head && other.Method == get
	shared := r.Method == other.Method || r.Method == model.AnyMethod || other.Method == model.AnyMethod || headForGet
	if !shared || r.Variant != other.Variant { // the path does not tell which variant a request is for
		return false
	}
	if r.subtree == other.subtree && slices.Equal(r.segments, other.segments) {
		return r.Method != model.AnyMethod && other.Method == model.AnyMethod || headForGet
	}
	narrower := false
	for i, theirs := range other.segments {
		last := i == len(other.segments)-1
		if takesRest := theirs.kind == rest || last && other.subtree; i == len(r.segments) {
			return takesRest && (narrower || !r.subtree) // a subtree holds the longer path
		} else if takesRest {
			return narrower || r.segments[i].kind != rest
		}
		switch ours := r.segments[i]; {
		case ours == theirs:
		case theirs.crosses && last && theirs.alone:
			return ours.kind == literal && ours.text != "" || len(r.segments) > len(other.segments)
		case ours.kind == literal && ours.text != "" && theirs.kind != literal, ours.kind == narrowed && theirs.kind == parameter:
			narrower = true
		default:
			return false
		}
	}
	return narrower && len(r.segments) == len(other.segments)
}
