package routes

import (
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// library is an imported package that is not own code, by its path.
type library string

// selection returns a member of a value that may depend on the path. A field of nil is taken
// from the other options: a crash is not a guard.
func (m *machine) selection(v value, name string) value {
	other := first(v)
	return m.each(v, func(v value) value {
		if v != value(null{}) {
			return m.member(v, name)
		} else if f := typeOfValue(other).named().method(name); f != nil {
			return &closure{function: f, receiver: v, request: m.requests}
		}
		return m.member(other, name)
	})
}

// member returns a field, a method or a member of a package.
func (m *machine) member(v value, name string) value {
	switch holder := v.(type) {
	case *pkg:
		if found := m.packageMember(holder, name); found != nil {
			return m.narrow(found)
		}
	case library:
		return m.libraryMember(string(holder), name)
	case *cell:
		return m.each(holder.value, func(v value) value {
			if _, again := v.(*cell); again {
				return m.unknown(nil)
			}
			return m.member(v, name)
		})
	case *typ:
		if f := holder.named().method(name); f != nil {
			return &closure{function: f, request: m.requests}
		}
	case *object:
		return m.objectMember(holder, name, 0)
	case *router:
		if name == "RouterGroup" || name == "Router" && (holder.kind == beegoRouter || holder.kind == macaronRouter) {
			return holder
		}
	case *closure:
		if name == "ServeHTTP" && holder.typ.named().method(name) == nil {
			return holder
		}
	case *native:
		return holder
	}
	if f := typeOfValue(v).named().method(name); f != nil {
		return &closure{function: f, receiver: v, request: m.requests}
	}
	o := m.derived(v)
	o.of, o.name = v, name
	return o
}

func (n *namedType) method(name string) *function {
	if n == nil {
		return nil
	}
	return n.methods[name]
}

func (m *machine) libraryMember(importPath, name string) value {
	if p := m.standard[importPath]; p != nil {
		if c, ok := p.Scope().Lookup(name).(*types.Const); ok {
			return m.constantValue(c.Val(), name, nil)
		}
	}
	if status, known := statusNames[strings.TrimPrefix(name, "Status")]; known && strings.HasPrefix(name, "Status") {
		return literal{value: int64(status), name: name}
	} else if method := strings.ToUpper(strings.TrimPrefix(name, "Method")); httpMethods[method] && strings.HasPrefix(name, "Method") {
		return text(method)
	} else if header, ok := strings.CutPrefix(name, "Header"); ok && header != "" && kindOfLibrary(importPath) != noRouter {
		return text(header)
	} else if importPath == "net/http" && name == "DefaultServeMux" {
		return m.defaultRouter(standardRouter)
	}
	o := m.unknown(nil)
	o.library, o.name, o.global, o.exists = importPath, name, true, true
	o.isError = strings.HasPrefix(name, "Err") && !strings.HasPrefix(name, "Error")
	return o
}

// statusNames are the statuses that libraries other than net/http name too.
var statusNames = map[string]int{
	"OK": 200, "Found": 302, "SeeOther": 303, "BadRequest": 400, "Unauthorized": 401, "Forbidden": 403, "NotFound": 404,
	"MethodNotAllowed": 405, "Conflict": 409, "UnprocessableEntity": 422, "TooManyRequests": 429, "InternalServerError": 500,
}

func (m *machine) objectMember(o *object, name string, depth int) value {
	own := o.typ.named()
	if c := o.fields[name]; c != nil && own != nil && own.field(name) != nil && !own.field(name).typ.isError() {
		return m.coerce(m.narrow(c.value), own.field(name).typ)
	} else if c != nil {
		return m.narrow(c.value)
	}
	switch {
	case own == nil && o.part != notRequest && m.request != nil:
		return m.requestMember(o, name)
	case own == nil || depth > maxEmbedding:
	case own.methods[name] != nil:
		return &closure{function: own.methods[name], receiver: o, request: m.requests}
	case o.typ.kind == interfaceKind:
		if only := m.implementation(own, name); only != nil {
			return &closure{function: only.methods[name], receiver: m.instanceOf(only, o), request: m.requests}
		}
	case own.field(name) != nil:
		return m.fieldCell(o, name).value
	default:
		if embedded := own.promoting(name); embedded != nil {
			return m.each(m.fieldCell(o, embedded.name).value, func(inner value) value {
				if inner, ok := inner.(*object); ok {
					return m.objectMember(inner, name, depth+1)
				}
				return m.member(inner, name)
			})
		}
	}
	member := m.unknownField(o, name, nil)
	if own == nil && o.request == m.requests {
		m.addField(o, name, member)
	} else if own != nil && slices.Contains(own.required, name) {
		member.callee, member.library = own.signatures[slices.Index(own.required, name)], ""
		if member.callee.params == nil && member.callee.results == nil && member.callee.syntax != nil {
			m.readSignature(member.callee)
		}
	}
	return member
}

// promoting returns the embedded field that supplies a member: of own code, or else of a library.
func (n *namedType) promoting(name string) (found *field) {
	for i, f := range n.fields {
		if f.embedded && f.typ.named().has(name, 0) {
			return &n.fields[i]
		} else if found == nil && f.promotesLibrary(0) {
			found = &n.fields[i]
		}
	}
	return found
}

// instanceOf returns the value behind an interface that one type implements.
func (m *machine) instanceOf(n *namedType, behind *object) value {
	if made := m.instances[n]; made != nil && behind.taint == 0 && behind.part == notRequest {
		return made
	}
	o := m.derived(behind)
	o.setType(m.typeOf(n))
	o.part = behind.part
	return o
}

func (m *machine) unknownField(o *object, name string, t *typ) *object {
	f := m.unknown(nil)
	f.of, f.name, f.taint, f.entity, f.library, f.source = o, name, o.taint, o.entity, o.library, o.source
	if f.holder = o.typ.label(); f.holder == "" {
		f.holder = o.holder
	}
	f.setType(t)
	if o.taint.has(fromInput) && !o.taint.has(fromCaller) && idWords.in(name) {
		f.taint |= fromID
	}
	if m.request != nil && o.part != notRequest {
		if f.part = partOfType(t); f.part == notRequest && t.named().embedsLibrary(0) && !namesCaller(name) {
			f.part = o.part
		} else if f.part == notRequest && (namesCaller(name) || namesRight(name)) {
			f.taint |= fromCaller
		}
	}
	return f
}

// fieldCell returns the cell of a field, which it makes at the first use.
func (m *machine) fieldCell(o *object, name string) *cell {
	if c := o.fields[name]; c != nil {
		return c
	}
	var t *typ
	var declared *field
	if own := o.typ.named(); own != nil {
		if declared = own.field(name); declared != nil {
			t = declared.typ
		}
	}
	isSetting := declared != nil && declared.tagged && o.request == 0
	// A pointer or an interface that set-up seems to leave nil is filled in by code that was not read.
	isWired := o.request == 0 && t != nil && (t.pointer || t.kind == interfaceKind) && (m.request == nil || m.assigned[name])
	if !o.open && !isSetting && !isWired && t != nil && t.kind != otherKind {
		zero := m.zero(t)
		if inner, ok := zero.(*object); ok && declared.embedded {
			inner.part = o.part
		}
		return m.addField(o, name, zero)
	}
	if m.request == nil {
		if made := m.standIn(t, token.NoPos); isRouting(made) || made == value(m.instances[t.named()]) {
			return m.addField(o, name, made)
		}
	}
	f := m.unknownField(o, name, t)
	if declared != nil && declared.embedded && o.part != notRequest && m.request != nil {
		f.part, f.taint = o.part, o.taint
	}
	return m.addField(o, name, f)
}

func (m *machine) addField(o *object, name string, v value) *cell {
	if o.fields == nil {
		o.fields = map[string]*cell{}
	}
	if o.request == 0 && m.request != nil {
		m.undo = append(m.undo, func() { delete(o.fields, name) })
	}
	o.fields[name] = &cell{v, o.birth}
	return o.fields[name]
}

func (m *machine) setMember(holder value, name string, v value) {
	switch holder := holder.(type) {
	case *pkg:
		g := holder.variables[name]
		if g == nil {
			return
		}
		// A setting keeps the value "not known", and a registry keeps its name.
		c := m.globalCell(g)
		if _, isTable := v.(*table); !isTable && !holds(v, 3, isRouting) && !g.isList(m) {
			return
		}
		m.store(c, v)
	case *object:
		own := holder.typ.named()
		for depth := 0; own != nil && own.field(name) == nil && own.promoting(name) != nil && depth < maxEmbedding; depth++ {
			inner, ok := first(m.fieldCell(holder, own.promoting(name).name).value).(*object)
			if !ok {
				return
			}
			holder, own = inner, inner.typ.named()
		}
		if own == nil && holder.part != notRequest && m.request != nil {
			m.setRequestMember(name, v)
			return
		}
		if holder.fields[name] == nil && m.request == nil {
			m.addField(holder, name, v)
		} else {
			m.store(m.fieldCell(holder, name), v)
		}
		m.noteField(holder, name, v)
	}
}

func (g *global) isList(m *machine) bool {
	_, is := g.cell.value.(*list)
	return is || m.resolve(g.spec.Type, g.file).is(listKind)
}
