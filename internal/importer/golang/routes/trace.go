package routes

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// traceCall works out what the result of a call that is not interpreted derives from, and
// watches whether the call answers the request.
func (m *machine) traceCall(o *object, at ast.Node) {
	var t taint
	var reads, context bool
	for _, v := range append([]value{o.of}, o.args...) {
		t |= m.taintOfArgument(v)
		reads, context = reads || carries(v, 1), context || isContext(v)
		if from, ok := first(v).(*object); ok && o.source == "" {
			o.source = from.source
		}
	}
	title := o.name + " " + o.typ.label()
	isPlain := importpath.IsStandard(o.library) && o.callee == nil || o.typ.is(stringKind)
	switch {
	case o.callee == nil && isErrorMaker(o):
		o.isError, o.exists = true, true
	case m.checksPassword(o.name, o.args):
		t, o.verifies, m.request.verified = fromCaller, true, len(m.request.stages)
	case reads && m.noteAnswer(nil, o.name, o.args):
		t = 0
	case reads && strings.Contains(o.library, "session") && t&^fromInput == 0:
		o.part, t = sessionPart, 0
	case reads && !t.has(fromCaller) && (namesCaller(title) && !strings.Contains(o.name, "Param") || authLibraryWord.in(o.library)) && !creationWords.starts(o.name) && !m.request.signsIn():
		t, o.verifies = fromCaller, true
	case context && t == 0 && len(o.args) == 1 && (namesCaller(title) && !strings.HasPrefix(o.name, "List") && o.callee == nil || authLibraryWord.in(o.library) && !m.request.signsIn()):
		t, o.verifies = fromCaller, true
	case reads && !t.has(fromCaller|fromCredential):
		if t |= fromInput; slices.ContainsFunc(o.args, func(v value) bool { return idWords.in(labelOf(v)) }) || pathReaders[o.name] {
			t |= fromID
		}
	case t.has(fromCredential) && !isPlain:
		t, o.verifies = fromCaller, true
	case t.has(fromCaller) && creationWords.starts(o.name) && t.has(fromInput):
		t = fromInput
	}
	if r := m.request; r.ownQuery == nil && r.inHandler() && t.has(fromCaller) && !t.has(fromID) && o.typ.elem().is(structKind) && !o.verifies && !m.authenticates() &&
		!namesRight(o.name) && !namesRight(o.typ.elem().name) && m.digression <= 1 && len(r.handlers) > 0 && m.checkName() == r.handlers[len(r.handlers)-1].name {
		r.ownQuery = &model.Guard{Name: o.name, Admits: model.AdmitsOwner, Source: source.Place(m.position(at.Pos()))}
	}
	o.scoped = t.isTied() && m.isScoped(o)
	if o.taint = t; isPlain && o.name != "" && t != 0 && o.library != "time" {
		if source := m.derived(append([]value{o.of}, o.args...)...); source.name != "" && !givesVerdict(o.name) {
			o.name, o.holder, o.entity, o.called = source.name, source.holder, source.entity, false
		}
	}
	if o.library == "strconv" && len(o.args) > 0 {
		if parsed, ok := o.args[0].(*object); ok && !parsed.isEdited {
			o.parameter = parsed.parameter
		}
	}
	m.fillArguments(o, at)
	if !creationWords.starts(o.name) {
		m.noteLookupBy(o.typ, o.args)
	}
}

// taintOfArgument looks at an argument that is either the caller or what the request names. That is
// the caller, unless they may act as another. But if it is the caller only where the request names
// them, it is just what the request names.
func (m *machine) taintOfArgument(v value) taint {
	t := m.taintOf(v, 3)
	if _, varies := m.narrow(v).(choice); !varies || !t.isTied() {
		return t
	}
	isCaller := m.where(v, func(v value) cond { return condOf(m.taintOf(v, 2) == fromCaller) })
	if isCaller == never {
		return t
	} else if m.assume(isCaller, func(a int32) (bool, bool) { return false, m.kindOf(a) == ownerAtom }) == never {
		return t &^ fromCaller
	}
	return fromCaller
}

// isScoped reports whether a call looks for one object by both its id and the caller's, or
// for the caller's rights on an object.
func (m *machine) isScoped(call *object) bool {
	isRight := namesRight(call.name + " " + call.typ.label())
	if call.typ.is(listKind) && !isRight || queryWords.in(call.name) || strings.HasPrefix(call.name, "Save") {
		return false
	}
	var caller, id bool
	for _, given := range append(ingredients(call), call.of) {
		if call.signsWith(given) || m.mayBeBlank(given) {
			continue
		}
		holds(given, 3, func(v value) bool {
			if o, ok := v.(*object); ok {
				caller = caller || o.taint == fromCaller && (isRight || idWords.in(o.name) || o.of == nil || o.called)
				id = id || o.taint == fromInput|fromID && (isRight || !o.typ.is(structKind) && (o.entity == nil || o.name == "ID" && o.entity == call.entity))
			}
			return false
		})
	}
	return caller && id
}

// mayBeBlank reports whether an empty struct takes a value's place for those who are not signed in.
// A query that is given such a viewer serves them too.
func (m *machine) mayBeBlank(v value) bool {
	isBlank := m.where(v, func(v value) cond {
		o, ok := v.(*object)
		return condOf(ok && !o.open && o.typ.is(structKind) && namesCaller(o.typ.name) && m.taintOf(o, 2) == 0)
	})
	return m.intersects(m.path, m.without(isBlank, m.signedIn()))
}

var signers = setOf("by actor doer operator changedby deletedby modifiedby updatedby")

// signsWith reports whether an argument only says who makes a change, as for an audit log.
func (o *object) signsWith(arg value) bool {
	for i := 0; o.callee != nil && i < min(len(o.args), len(o.callee.params)); i++ {
		if signers[strings.ToLower(o.callee.params[i].name)] && same(first(o.args[i]), first(arg)) {
			return !questionWords.starts(o.name)
		}
	}
	return false
}

// givesVerdict reports whether a function returns a yes or an error, and not a form of its argument.
func givesVerdict(name string) bool {
	return questionWords.starts(name) || strings.HasPrefix(name, "Compare") || decodingWords.in(name) && name != "DecodeString"
}

func isErrorMaker(o *object) bool {
	if o.of != nil {
		inner, ok := o.of.(*object)
		return ok && inner.isError && (strings.HasPrefix(o.name, "Set") || strings.HasPrefix(o.name, "With") || o.name == "Err" || o.name == "Wrap")
	}
	short := importpath.Name(o.library)
	return o.name == "Errorf" && !loggingWords.in(short) || short == "status" && (o.name == "Error" || o.name == "New") || o.name == "NewHTTPError" || o.name == "NewError" ||
		strings.Contains(short, "err") && !questionWords.starts(o.name) && o.name != "As" && !strings.HasPrefix(o.name, "Write") && !slices.Contains(o.args, value(null{}))
}

// fillArguments gives a call's taint to what it may write to, and runs its callbacks.
func (m *machine) fillArguments(o *object, at ast.Node) {
	var fill func(v value, depth int)
	fill = func(v value, depth int) {
		if _, isCallback := v.(*closure); !isCallback && !fillWords.in(o.name) {
			return
		}
		switch v := v.(type) {
		case *cell:
			if old, isObject := v.value.(*object); v.request != 0 && (!isObject || old.taint == 0) && m.taintOf(v.value, 1) == 0 {
				filled := m.unknown(typeOfValue(v.value))
				_, isFlag := v.value.(cond)
				filled.taint, filled.isTally = o.taint, !o.verifies && (isFlag || filled.typ.is(listKind) || filled.typ.is(numberKind))
				m.store(v, filled)
			}
		case *object:
			if v.request != 0 && v.part == notRequest && v.typ != nil && v.typ.pointer && v.taint == 0 && !v.called && v.of == nil && !carries(v, 1) && (o.callee == nil || len(v.fields) == 0) {
				v.open, v.taint = true, o.taint
				m.unsettle(v, 2)
				m.noteLookup(v.typ, o.taint)
			} else if v.called && v.request != 0 && depth > 0 && o.verifies {
				for _, arg := range v.args {
					fill(arg, depth-1)
				}
			}
		case *closure:
			if v.Literal != nil && v.request != 0 && v.active == 0 && depth > 0 && !v.file.generated && m.digression <= maxDigression {
				m.runCallback(o, v, at)
			}
		}
	}
	for _, arg := range o.args {
		fill(arg, 1)
	}
}

// runCallback runs a function that is given to a library. Its error becomes the call's.
func (m *machine) runCallback(call *object, c *closure, at ast.Node) {
	args := make([]value, len(c.params))
	for i, param := range c.params {
		arg := m.part(partOfType(param.typ))
		arg.taint, args[i] = call.taint, arg
	}
	path := m.path
	if result := m.interpret(c, args, at, nil); len(c.results) == 1 && c.result().isError() {
		call.outcome = result
	}
	m.path = path
}

// noteLookupBy records what a call finds. What it looks for among the caller's own is kept apart:
// no owner's check is missing there, even if the request goes on when nothing is found.
func (m *machine) noteLookupBy(t *typ, args []value) {
	r := m.request
	known := len(r.objects)
	m.noteLookup(t, m.taintOf(&list{items: args}, 3))
	byCaller := slices.ContainsFunc(args, func(v value) bool {
		o, ok := first(v).(*object)
		return ok && o.taint == fromCaller && !o.typ.is(structKind) && idWords.in(o.name)
	})
	if byCaller && len(r.objects) > known {
		r.ownObjects, r.objects = source.Include(r.ownObjects, r.objects[known:]...), r.objects[:known]
	}
}

// noteLookup records an own type that the request finds by an id.
func (m *machine) noteLookup(t *typ, by taint) {
	if r := m.request; r != nil && by.has(fromID) && t.is(structKind) && t.own.object != nil && !t.isError() && !slices.Contains(r.objects, t.own) {
		if slices.ContainsFunc(t.own.fields, func(f field) bool { return idWords.starts(f.name) || f.embedded }) && !t.own.embedsRequest() {
			r.objects = append(r.objects, t.own)
		}
	}
}

func (n *namedType) embedsRequest() bool {
	return strings.HasSuffix(n.spec.Name.Name, "Context") || strings.HasSuffix(n.spec.Name.Name, "Request") || strings.HasSuffix(n.spec.Name.Name, "Response")
}
