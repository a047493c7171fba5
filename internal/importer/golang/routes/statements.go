package routes

import (
	"go/ast"
	"go/token"
)

// frame is a call that is being interpreted.
type frame struct {
	*function
	caller            *frame
	call              ast.Node
	env               *binding
	block             *binding // the last variable that is declared outside the current block
	named             []*cell  // its results, if they have names
	result            value
	entered, returned cond
	targets           []*jumpTarget
	gotos             map[string]cond // the paths that are on their way to a label further down
	label             string          // of the statement that comes next
	meant             *meant
	depth             int
	passedOn          bool // it has called the handler that it wraps
}

// jumpTarget is a loop or a switch, with the paths that have left its body early.
type jumpTarget struct {
	label          string
	isLoop         bool
	broke, skipped cond
}

func (m *machine) declare(name string, v value) *cell {
	c := m.newCell(v)
	if name != "_" {
		m.env = &binding{name, c, m.env}
	}
	return c
}

func (m *machine) scoped(run func()) {
	f := m.frame
	env, block := f.env, f.block
	f.block = env
	run()
	f.env, f.block = env, block
}

func (m *machine) runAll(list []ast.Stmt) { m.scoped(func() { m.runInScope(list) }) }

func (m *machine) runInScope(list []ast.Stmt) {
	for i, s := range list {
		if labeled, ok := s.(*ast.LabeledStmt); ok {
			m.path = m.or(m.path, m.gotos[labeled.Label.Name])
			delete(m.gotos, labeled.Label.Name)
		}
		if m.path == never {
			continue
		}
		if test, ok := s.(*ast.IfStmt); ok && m.request != nil && fallsOn(test, list[i+1:]) {
			m.runUnheeded(test)
		} else {
			m.run(s)
		}
	}
}

func (m *machine) run(s ast.Stmt) {
	m.step()
	switch s := s.(type) {
	case *ast.BlockStmt:
		m.runAll(s.List)
	case *ast.ExprStmt:
		m.eval(s.X)
	case *ast.AssignStmt:
		m.runAssignment(s)
	case *ast.IncDecStmt:
		op := token.ADD
		if s.Tok == token.DEC {
			op = token.SUB
		}
		m.assign(s.X, m.arithmetic(op, m.eval(s.X), number(1)))
	case *ast.DeclStmt:
		m.runDeclaration(s.Decl.(*ast.GenDecl))
	case *ast.ReturnStmt:
		m.runReturn(s)
	case *ast.IfStmt:
		m.scoped(func() {
			m.run(s.Init)
			m.branch(m.doubt(s, m.test(s.Cond)), func() { m.run(s.Body) }, func() { m.run(s.Else) })
		})
	case *ast.SwitchStmt:
		m.scoped(func() { m.runSwitch(s) })
	case *ast.TypeSwitchStmt:
		m.scoped(func() { m.runTypeSwitch(s) })
	case *ast.SelectStmt:
		m.breakable(false, func(*jumpTarget) { m.runSelect(s.Body.List) })
	case *ast.ForStmt:
		m.scoped(func() { m.runFor(s) })
	case *ast.RangeStmt:
		m.runRange(s)
	case *ast.LabeledStmt:
		m.label = s.Label.Name
		m.run(s.Stmt)
	case *ast.BranchStmt:
		m.jump(s)
	case *ast.GoStmt:
		if path := m.path; m.request == nil {
			m.eval(s.Call)
			m.path = path
		}
	}
}

// branch runs both sides of a test that is not decided. A request keeps their paths
// apart; set-up takes both as done.
func (m *machine) branch(test cond, then, otherwise func()) {
	before := m.path
	yes, no := m.and(before, test), m.without(before, test)
	if m.request == nil && test > always {
		yes, no = before, before
		m.uncertain++
		defer func() { m.uncertain-- }()
	}
	if m.path = yes; yes != never {
		then()
	}
	after := m.path
	if m.path = no; no != never {
		otherwise()
	}
	m.path = m.or(after, m.path)
}

func (m *machine) runAssignment(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		m.assign(s.Lhs[0], m.arithmetic(s.Tok-token.ADD_ASSIGN+token.ADD, m.eval(s.Lhs[0]), m.eval(s.Rhs[0])))
		return
	}
	for i, v := range m.evalAll(s.Rhs, len(s.Lhs)) {
		name, isName := s.Lhs[i].(*ast.Ident)
		if isName && isErrorName(name.Name) {
			v = m.asError(v)
		}
		if isName && s.Tok == token.DEFINE && !m.inBlock(name.Name) {
			m.declare(name.Name, v)
		} else {
			m.assign(s.Lhs[i], v)
		}
	}
}

func (m *machine) inBlock(name string) bool {
	for b := m.env; b != m.block && b != nil; b = b.outer {
		if b.name == name {
			return true
		}
	}
	return false
}

func (m *machine) runDeclaration(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			m.declare(spec.Name.Name, m.typeOf(&namedType{file: m.file, spec: spec}))
		case *ast.ValueSpec:
			for i, v := range m.initialValues(spec) {
				m.declare(spec.Names[i].Name, v)
			}
		}
	}
}

func (m *machine) initialValues(spec *ast.ValueSpec) []value {
	t, values := m.evalType(spec.Type), make([]value, len(spec.Names))
	if len(spec.Values) > 0 {
		values = m.evalAll(spec.Values, len(spec.Names))
	}
	for i, v := range values {
		if v == nil {
			values[i] = m.zero(t)
		} else {
			values[i] = m.coerce(v, t)
		}
	}
	return values
}

func (m *machine) runReturn(s *ast.ReturnStmt) {
	var results tuple
	if len(s.Results) > 0 && len(m.results) > 0 {
		for i, v := range m.evalAll(s.Results, len(m.results)) {
			results = append(results, m.coerce(v, m.results[i].typ))
		}
	} else {
		for _, c := range m.named {
			results = append(results, m.narrow(c.value))
		}
	}
	var result value = results
	if len(results) == 1 {
		result = results[0]
	}
	if m.request == nil {
		m.result = m.either(m.result, result)
	} else {
		m.result = m.merge(m.within(m.path, m.entered), result, m.result)
	}
	m.returned, m.path = m.or(m.returned, m.path), never
}
