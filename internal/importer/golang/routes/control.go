package routes

import (
	"go/ast"
	"go/token"
	"slices"
)

func (m *machine) breakable(isLoop bool, run func(*jumpTarget)) {
	f := m.frame
	target := &jumpTarget{label: f.label, isLoop: isLoop}
	f.targets, f.label = append(f.targets, target), ""
	run(target)
	f.targets = f.targets[:len(f.targets)-1]
	m.path = m.or(m.path, target.broke)
}

// jump leaves the current statement. A goto that leads back is ignored: like any loop, that code runs once.
func (m *machine) jump(s *ast.BranchStmt) {
	if label := m.file.pkg.Info.Uses[s.Label]; s.Tok == token.GOTO && label != nil && label.Pos() > s.Pos() {
		if m.gotos == nil {
			m.gotos = map[string]cond{}
		}
		m.gotos[label.Name()], m.path = m.or(m.gotos[label.Name()], m.path), never
		return
	}
	for _, target := range slices.Backward(m.targets) {
		switch {
		case s.Label != nil && s.Label.Name != target.label:
		case s.Tok == token.BREAK:
			target.broke, m.path = m.or(target.broke, m.path), never
			return
		case s.Tok == token.CONTINUE && target.isLoop:
			target.skipped, m.path = m.or(target.skipped, m.path), never
			return
		}
	}
}

// runCases runs the first clause that matches, or else the default.
func (m *machine) runCases(clauses []ast.Stmt, matches func(ast.Expr) cond, enter func(*ast.CaseClause)) {
	var body, from func(i int)
	body = func(i int) {
		clause := clauses[i].(*ast.CaseClause)
		m.scoped(func() {
			enter(clause)
			m.runAll(clause.Body)
		})
		if n := len(clause.Body); n > 0 && i+1 < len(clauses) {
			if last, ok := clause.Body[n-1].(*ast.BranchStmt); ok && last.Tok == token.FALLTHROUGH {
				body(i + 1)
			}
		}
	}
	from = func(i int) {
		if i == len(clauses) {
			if i = slices.IndexFunc(clauses, func(s ast.Stmt) bool { return s.(*ast.CaseClause).List == nil }); i >= 0 {
				body(i)
			}
			return
		}
		test := never
		for _, e := range clauses[i].(*ast.CaseClause).List {
			test = m.or(test, matches(e))
		}
		m.branch(test, func() { body(i) }, func() { from(i + 1) })
	}
	m.breakable(false, func(*jumpTarget) { from(0) })
}

func (m *machine) runSwitch(s *ast.SwitchStmt) {
	m.run(s.Init)
	matches := m.test
	if s.Tag != nil {
		tag := m.eval(s.Tag)
		matches = func(e ast.Expr) cond { return m.noteTest(e, m.equal(tag, m.eval(e))) }
	}
	m.runCases(s.Body.List, matches, func(*ast.CaseClause) {})
}

func (m *machine) runTypeSwitch(s *ast.TypeSwitchStmt) {
	m.run(s.Init)
	name, subject := "_", ast.Expr(nil)
	switch header := s.Assign.(type) {
	case *ast.AssignStmt:
		name, subject = lastName(header.Lhs[0]), header.Rhs[0]
	case *ast.ExprStmt:
		subject = header.X
	}
	assertion, ok := ast.Unparen(subject).(*ast.TypeAssertExpr)
	if !ok {
		return
	}
	v := m.eval(assertion.X)
	matches := func(e ast.Expr) cond {
		if lastName(e) == "nil" {
			return m.not(m.present(v))
		}
		return m.hasType(v, e, false)
	}
	m.runCases(s.Body.List, matches, func(clause *ast.CaseClause) {
		if len(clause.List) == 1 {
			m.declare(name, m.coerce(v, m.evalType(clause.List[0])))
		} else {
			m.declare(name, v)
		}
	})
}

func (m *machine) runSelect(clauses []ast.Stmt) {
	if len(clauses) == 0 {
		return
	}
	test := always
	if len(clauses) > 1 {
		test = m.fresh(noiseAtom)
	}
	m.branch(test, func() {
		clause := clauses[0].(*ast.CommClause)
		m.scoped(func() {
			m.run(clause.Comm)
			m.runAll(clause.Body)
		})
	}, func() { m.runSelect(clauses[1:]) })
}

func (m *machine) round(target *jumpTarget, body func()) {
	m.scoped(body)
	m.path, target.skipped = m.or(m.path, target.skipped), never
}

// The rounds for which a loop is unrolled: at most, and in a request unless it walks a list.
const (
	maxRounds     = 2000
	requestRounds = 50
)

// runFor unrolls a loop while its condition is known. Any other runs once.
func (m *machine) runFor(s *ast.ForStmt) {
	m.run(s.Init)
	walksList, registered := asksLength(s.Cond), m.registered
	advances := s.Post != nil || walksList && m.request == nil
	m.breakable(true, func(target *jumpTarget) {
		for i := 0; m.path != never; i++ {
			test := m.fresh(noiseAtom)
			if s.Cond != nil {
				test = m.truth(m.eval(s.Cond))
			}
			switch {
			case test == never || test != always && i > 0:
				return
			case i == maxRounds && m.request != nil:
				panic(tooComplex{})
			case i == maxRounds:
				if m.registered > registered {
					m.gap(s.Pos(), "this loop registers routes, and those after its first %d rounds are not in the design", maxRounds)
				}
				return
			}
			m.round(target, func() { m.run(s.Body) })
			if m.run(s.Post); !advances || m.request != nil && !walksList && i > requestRounds {
				return
			}
		}
	})
}

// asksLength reports whether a condition compares something with a length.
func asksLength(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return asksLength(e.X) || asksLength(e.Y)
	case *ast.CallExpr:
		return lastName(e.Fun) == "len"
	}
	return false
}

// runRange visits each element that is known, or one that stands for them all.
func (m *machine) runRange(s *ast.RangeStmt) {
	over := m.eval(s.X)
	if options, ok := over.(choice); ok && len(options) > 2 {
		over = first(options)
	}
	m.breakable(true, func(target *jumpTarget) {
		m.each(over, func(over value) value {
			keys, items := m.elements(over)
			if isSequence(s.X) && s.Value == nil {
				keys = items
			}
			for i := 0; i < len(keys) && m.path != never; i++ {
				m.round(target, func() {
					for j, e := range []ast.Expr{s.Key, s.Value} {
						if v := []value{keys[i], items[i]}[j]; e != nil && s.Tok == token.DEFINE {
							m.declare(lastName(e), m.copied(v))
						} else if e != nil {
							m.assign(e, v)
						}
					}
					m.run(s.Body)
				})
			}
			return null{}
		})
	})
}

// isSequence reports whether a call gives an iterator of single values, which is held as a list.
func isSequence(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	return ok && (lastName(call.Fun) == "SplitSeq" || lastName(call.Fun) == "Values" && len(call.Args) == 1)
}

func (m *machine) elements(over value) (keys, items []value) {
	switch over := over.(type) {
	case null:
		return nil, nil
	case *list:
		for i := range over.items {
			keys = append(keys, number(i))
		}
		return keys, over.items
	case *table:
		inside(over, func(item value) { items = append(items, item) })
		if len(items) > 0 || !over.open {
			return over.keys, items
		}
	}
	return []value{m.derived(over)}, []value{m.element(over)}
}

// element returns an unknown element of a list or a map.
func (m *machine) element(of value) *object {
	o := m.derived(of)
	o.setType(typeOfValue(first(of)).elem())
	return o
}
