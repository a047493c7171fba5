package routes

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

type atomKind int

// The kinds of facts that a request's conditions are made of. Those from signedInAtom on are about the caller.
const (
	noiseAtom    atomKind = iota // anything that a request can bring about, and that no other kind covers
	luckAtom                     // a lookup or a parse succeeds
	settingAtom                  // a setting or a state of the server
	presenceAtom                 // the caller's credentials come in one header, cookie or parameter
	inputAtom                    // a parameter or a field of an object has a certain value
	signedInAtom
	roleAtom
	ownerAtom
	givenAtom // a guard that is taken as a whole
)

// signedInFact is the number of the atom that says that there is a caller. A request makes it first.
const signedInFact int32 = 0

// atom is a fact that may or may not hold of a request. Formulas name it by its index in the request.
type atom struct {
	kind      atomKind
	name      string
	subject   string // of an input atom or an owner atom: what is compared
	object    *namedType
	guard     *model.Guard
	site      site
	isFlag    bool // of a setting: it is on or off
	isMatched bool // of an owner atom: something of the caller's is compared with what the request says
	invites   bool // of a setting: it says who may sign up or sign in

	// Of an atom that is not known to be about the caller:
	hunch       *hunch
	node        ast.Expr // its first test
	stage       int
	isDirect    bool // that test is in the handler or the middleware itself, and in no helper
	isInnermost bool // that test is in the handler, and no part of signing in
}

// site is where a check is written, and what the code calls it.
type site struct {
	name string
	pos  token.Pos
}

// test is a condition in the code that depends on the caller.
type test struct {
	node     ast.Expr
	atoms    []int32
	site     site
	stage    int
	handlers int  // how many had been called
	decides  bool // an error is the answer right after it
}

func (m *machine) newAtom(a atom, key any) cond {
	r := m.request
	if r == nil {
		const distinct = 16 // tests within one expression
		m.order++
		return m.variable(int32(m.order % distinct))
	}
	if a.kind >= signedInAtom && a.kind != givenAtom && m.meant != nil {
		return always
	}
	c, known := r.byKey[key]
	if !known {
		create := func() cond {
			r.atoms = append(r.atoms, a)
			return m.variable(int32(len(r.atoms) - 1))
		}
		if a.kind == noiseAtom && a.hunch == nil && r.noise.depth > 0 {
			c = r.noise.draw(create)
		} else {
			c = create()
		}
		if key != nil {
			r.byKey[key] = c
		}
	}
	return c
}

func (m *machine) fresh(kind atomKind) cond { return m.newAtom(atom{kind: kind}, nil) }

func (m *machine) signedIn() cond { return m.newAtom(atom{kind: signedInAtom}, signedInAtom) }

func (m *machine) role(name string) cond {
	return m.and(m.signedIn(), m.newAtom(atom{kind: roleAtom, name: name}, "role "+name))
}

func (m *machine) owner(of *namedType) cond { return m.ownerBy(of, "") }

// ownerBy is owner for a test that compares an attribute or a parameter with the caller's id. The
// name is kept only while all tests for that type agree on it.
func (m *machine) ownerBy(of *namedType, compared string) cond {
	owns := m.newAtom(atom{kind: ownerAtom, object: of, subject: compared}, of)
	if owns > always {
		if a := &m.request.atoms[m.nodes[owns].atom]; a.subject != compared {
			a.subject = ""
		}
	}
	return m.and(m.signedIn(), owns)
}

func (m *machine) given(g *model.Guard, at site) cond {
	g.Name = at.name
	return m.newAtom(atom{kind: givenAtom, guard: g, site: at}, "given "+g.Name+" "+g.Digest+" "+strings.Join(g.Roles, " "))
}

// powerful returns a condition as it is for a caller who has every right.
func (m *machine) powerful(c cond) cond {
	if c <= always {
		return c
	}
	result, known := m.request.forPowerful.get(c, never, never)
	if !known {
		n := m.nodes[c]
		if result = m.powerful(n.yes); m.kindOf(n.atom) < signedInAtom && m.kindOf(n.atom) != presenceAtom {
			result = m.node(n.atom, m.powerful(n.no), result)
		}
		m.request.forPowerful.put(c, never, never, result)
	}
	return result
}

func (m *machine) reachesPowerful() bool { return m.powerful(m.path) != never }

func (m *machine) kindOf(a int32) atomKind { return m.request.atoms[a].kind }

// isCircumstance reports whether an atom is about anything but who the caller is and what they may do.
func (m *machine) isCircumstance(a int32) bool { return m.kindOf(a) < signedInAtom }

func (m *machine) callerAtoms(c cond) []int32 {
	return slices.DeleteFunc(m.support(c), m.isCircumstance)
}

// test evaluates the condition of a statement.
func (m *machine) test(e ast.Expr) cond { return m.noteTest(e, m.truth(m.eval(e))) }

func (m *machine) noteTest(e ast.Expr, c cond) cond {
	if r := m.request; r != nil && c > always && !m.mapsErrors() && !m.passedOn && (m.caller == nil || !m.caller.passedOn) {
		atoms := m.support(m.within(c, m.path))
		for _, a := range atoms {
			if about := &r.atoms[a]; about.hunch != nil && about.node == nil {
				about.node, about.site, about.stage = e, site{m.checkName(), e.Pos()}, len(r.stages)-1
				about.isInnermost, about.isDirect = r.inHandler() && !m.authenticates(), r.isHandler(m.function)
			}
		}
		if atoms = slices.DeleteFunc(atoms, m.isCircumstance); len(atoms) > 0 {
			r.tests = append(r.tests, test{node: e, atoms: atoms, site: site{m.checkName(), e.Pos()}, stage: len(r.stages) - 1, handlers: len(r.handlers)})
		}
	}
	return c
}

// mapsErrors reports whether a function only turns an error into something else.
func (f *function) mapsErrors() bool { return len(f.params) == 1 && f.params[0].typ.isError() }

// checkName returns what the code calls the current check: the helper that the handler or
// the wrapper has called for it, or else that function itself.
func (m *machine) checkName() string {
	for f := m.frame; f.caller != nil; f = f.caller {
		if m.request.isHandler(f.function) || m.request.isHandler(f.caller.function) && f.decl != nil && (roleWords.in(f.short) || questionWords.starts(f.short) || identityWords.in(f.short)) {
			return f.name
		}
		if m.request.isHandler(f.caller.function) {
			break
		}
	}
	return m.name
}

// title names a value for a role or a condition, in a way that does not depend on variables.
func (o *object) title() string {
	if o.holder != "" && !o.called {
		return o.holder + "." + o.name
	}
	return o.name
}

// isAboutCaller reports whether a value says who the caller is or what they may do, and is
// not merely data that was found by their id.
func (o *object) isAboutCaller() bool {
	if o.taint.isTied() {
		return namesRight(o.title())
	}
	return o.taint.has(fromCaller) && (namesRight(o.title()) || identityWords.in(o.title()) && !secretWords.in(o.name))
}

// undecided returns the atom for a test that says nothing of the caller. A test of a named
// parameter or field has words, for a guard that stands behind it.
func (m *machine) undecided(o *object, words string, key any) cond {
	type question struct {
		of  *object
		key any
	}
	switch {
	case o.taint == 0 && (modeWords.in(o.name) || len(o.args) == 1 && modeWords.in(labelOf(o.args[0]))):
		return never // a server in earnest is in no such mode
	case o.taint == 0 && o.name != "" && !slices.ContainsFunc(o.args, func(v value) bool { return labelOf(v) == "" && !isContext(v) }):
		return m.newAtom(atom{kind: settingAtom, name: o.name, isFlag: key == nil && !o.called, invites: signUpWords.in(o.name) || m.request.signsIn()}, question{o, key})
	case words != "" && o.name != "" && o.taint.has(fromInput):
		return m.newAtom(atom{kind: inputAtom, name: words, subject: o.title(), hunch: m.suspect(o, key)}, "input "+words)
	}
	return m.newAtom(atom{kind: noiseAtom, hunch: m.suspect(o, key)}, question{o, key})
}

// lucky returns the condition under which a lookup succeeds. One that middleware makes by
// nothing but the caller needs a caller.
func (m *machine) lucky(o *object) cond {
	found := m.newAtom(atom{kind: luckAtom}, o)
	if o.taint == fromCaller && !m.request.inHandler() {
		return m.and(m.signedIn(), found)
	}
	return found
}

// truth returns the condition under which a value is true.
func (m *machine) truth(v value) cond {
	return m.where(firstResult(v), func(v value) cond {
		switch v := v.(type) {
		case cond:
			return v
		case null:
			return never
		case *object:
			if m.request != nil && v.primary != nil {
				return m.present(v.primary)
			} else if m.request != nil {
				return m.verdict(v)
			}
		}
		return m.fresh(noiseAtom)
	})
}
