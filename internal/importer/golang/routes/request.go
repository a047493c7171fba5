package routes

import (
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
	"github.com/rolewright/rolewright/model"
)

// request is the state of the one request that is being interpreted.
type request struct {
	method        value
	path          string
	url           *cell  // the path, as the code sees it
	values        *table // what is kept in its context or its session
	instances     map[*namedType]*object
	budget, began int // the work on formulas that the handler may take in full, and what was done before it

	atoms       []atom
	byKey       map[any]cond
	forPowerful memo // what [machine.powerful] has returned
	tests       []test
	levels      []level
	noise       noisePool
	ownObjects  []*namedType // those that it finds among the caller's own
	objects     []*namedType

	failed   cond // it is answered with an error
	denied   cond // ... that is about permission
	crashed  cond // ... that blames the server
	answered cond
	aborted  cond
	passed   cond // the current middleware has called the rest of its chain

	stages      []*stage
	handlers    []*candidate
	arrivals    []arrival
	compared    []comparison // what an unknown method or path was compared with
	unheeded    []unheeded
	ownQuery    *model.Guard // for the first query of the handler that lists the caller's own
	enforced    int          // counts the questions that a written policy has answered
	verified    int          // the stage, counted from 1, that has checked a password
	missedGuard bool         // for want of a budget, a call that may hold a guard was not followed
	isWhole     bool         // its path has all its prefixes
	splits      bool         // the handler picks among routes by hand
}

// requestPart says which part of a request, or of the means to answer it, an object is.
type requestPart int

const (
	notRequest   requestPart = iota
	plainContext             // a context.Context
	contextPart              // a router's own context, which has all the others
	messagePart              // an *http.Request
	writerPart
	headerPart
	inputPart // the address, the query or the form
	sessionPart
)

func partOfType(t *typ) requestPart {
	switch {
	case t == nil || t.library == "":
		return notRequest
	case t.name == "Context" && (t.library == "context" || t.library == "golang.org/x/net/context"):
		return plainContext
	case t.name == "ResponseWriter" || t.name == "Response" && kindOfLibrary(t.library) == restfulRouter:
		return writerPart
	case t.name == "Request" && kindOfLibrary(t.library) != connectRouter, t.name == "AnyRequest", t.name == "StreamingHandlerConn":
		return messagePart
	case t.name == "URL" && t.library == "net/url", t.name == "Params":
		return inputPart
	case t.name == "Context" && !strings.Contains(t.library, "cli"), t.name == "Ctx", t.name == "Controller", t.name == "ServerStream", strings.HasSuffix(t.name, "ServerInfo"):
		return contextPart
	case t.name == "Store" && strings.Contains(t.library, "session"):
		return sessionPart
	}
	return notRequest
}

func (m *machine) part(p requestPart) *object {
	o := m.unknown(nil)
	o.part, o.exists = p, true
	if p == inputPart {
		o.taint = fromInput
	}
	return o
}

// carries reports whether a value gives access to the request or to its answer.
func carries(v value, depth int) bool {
	return holds(v, depth, func(v value) bool { o, ok := v.(*object); return ok && o.part > plainContext })
}

func isContext(v value) bool { o, ok := v.(*object); return ok && o.part == plainContext }

func isFailure(v value) bool {
	o, ok := v.(*object)
	return ok && (o.isError || o.typ.isError() && o.exists)
}

// ownContext returns the request's object of a type of own code that wraps the request.
func (m *machine) ownContext(t *typ) *object {
	if m.request.instances[t.own] == nil {
		o := m.part(contextPart)
		o.typ, o.path, m.request.instances[t.own] = t, always, o
	}
	return m.request.instances[t.own]
}

func namesCaller(name string) bool { return identityWords.in(name) && !notIdentityWords.in(name) }

var (
	pathMembers = setOf("Path RequestURI FullPath EscapedPath FullMethod Procedure RoutePattern Pattern OriginalURL URI")
	partMembers = map[string]requestPart{
		"Request": messagePart, "Req": messagePart, "Spec": messagePart, "Route": messagePart, "WithContext": messagePart, "Clone": messagePart,
		"Writer": writerPart, "Response": writerPart, "Resp": writerPart, "ResponseWriter": writerPart, "Output": writerPart,
		"Header": headerPart, "Headers": headerPart, "RequestHeader": headerPart,
		"URL": inputPart, "Form": inputPart, "PostForm": inputPart, "Params": inputPart, "Query": inputPart, "QueryParams": inputPart, "Body": inputPart,
		"Context": plainContext, "UserContext": plainContext, "Ctx": contextPart, "Input": contextPart, "Data": contextPart, "Keys": contextPart,
		"Session": sessionPart, "CruSession": sessionPart, "Values": sessionPart,
	}
)

// requestMember returns a field or a method of a part of the request.
func (m *machine) requestMember(o *object, name string) value {
	switch {
	case pathMembers[name], name == "URL" && o.name == "Input":
		return m.narrow(m.request.url.value)
	case name == "Method":
		return m.request.method
	}
	member := m.part(partMembers[name])
	if o.part == writerPart && member.part == headerPart {
		member.part = notRequest
	}
	member.of, member.name, member.exists = o, name, member.part != notRequest
	return member
}

func (m *machine) setRequestMember(name string, v value) {
	if _, known := textOf(v); name == "Path" && (known || isPath(v)) {
		m.store(m.request.url, v)
	}
}

const pathName = "the path"

// isPath reports whether a value is the path of a request that is not yet tied to a route.
func isPath(v value) bool { o, ok := v.(*object); return ok && o.name == pathName }

// stripped returns a path without a prefix. Of one that is not known, it records the prefix.
func (m *machine) stripped(path value, prefix string) value {
	if s, ok := textOf(path); ok {
		return text(strings.TrimPrefix(s, prefix))
	}
	o := m.derived(path)
	if known, ok := path.(*object); ok {
		o.source = known.source + prefix
	}
	return o
}

var (
	storeWriters = setOf("Set SetData Locals SetSession SetAttribute WithValue SetUserValue Put Map")
	storeReaders = setOf("Get MustGet Value GetData Locals Attribute GetString GetBool GetInt GetInt64 GetUint GetUint64 GetStringSlice UserValue")
	pathReaders  = setOf("Param Params PathValue URLParam URLParamFromCtx PathParameter PathParam ByName ParamsInt ParamsInt64 Vars")
	answers      = wordsOf("write* json string html xml data blob render send* serve* redirect status nocontent abort* file stream body error text plaintext")
	sessionWords = wordsOf("scs session sessions")
	tracingWords = wordsOf("span trace tracer tracing otel opentelemetry")
	endings      = setOf("StopRun CustomAbort")
)

// callInRequest models a call of a library that reads the request or answers it, or returns nil.
func (m *machine) callInRequest(f *object, args []value) value {
	holder, _ := f.of.(*object)
	switch {
	case asksIfWritten(f.name) && len(args) == 0:
		return m.written(f.name)
	case f.called || f.name == "ServeHTTP" || f.name == "Call":
		return m.callThrough(f, args)
	case f.name == "WithValue" && len(args) == 3:
		m.put(m.request.values, args[1], m.identified(titleOf(args[1]), args[2]))
		return m.part(plainContext)
	case f.name == "FromIncomingContext":
		return tuple{m.part(headerPart), always}
	case f.library == "context" && strings.HasPrefix(f.name, "With"), f.name == "NewContext":
		return tuple{m.part(plainContext), m.unknown(nil)}
	case startsSpan(f, args) && strings.HasSuffix(f.name, "FromContext"):
		return tuple{m.unknown(nil), m.part(plainContext)}
	case startsSpan(f, args):
		return tuple{m.part(plainContext), m.unknown(nil)}
	case f.name == "Contains" && holder != nil && holder.part == notRequest:
		return m.setHas(holder, f.name, args)
	case f.library == "regexp":
		return matchRegexp(f, args)
	case f.name == "Enforce" || f.name == "EnforceEx":
		return m.enforce(args)
	case f.name == "NewWrapResponseWriter" || f.name == "NewResponseWriter":
		return m.part(writerPart)
	case holder == nil && len(args) >= 2 && carries(args[0], 0) && strings.Contains(importpath.Name(f.library), "context"):
		// Such a library keeps values for a request, as its context does.
		if len(args) == 3 && storeWriters[f.name] || len(args) == 2 && strings.HasPrefix(f.name, "Get") {
			return m.callOnRequest(m.part(contextPart), &object{name: strings.TrimSuffix(f.name, "Ok")}, args[1:])
		}
		return nil
	case len(args) == 2 && isContext(args[0]) && f.callee == nil && sessionWords.in(f.library) && (storeReaders[f.name] || f.name == "Exists"):
		found := m.requestValue(m.part(sessionPart), f.name, args[1])
		if f.name == "Exists" {
			return m.present(found)
		}
		return found
	case holder == nil && pathReaders[f.name] && len(args) > 0:
		return m.requestValue(m.part(inputPart), f.name, args[len(args)-1])
	case holder == nil || holder.part == notRequest:
		return nil
	}
	return m.callOnRequest(holder, f, args)
}

// startsSpan reports whether a call starts a span of a trace. The context that it returns has the values of the one it is given.
func startsSpan(f *object, args []value) bool {
	title := f.name + " " + f.library
	if holder, ok := f.of.(*object); ok {
		title += " " + holder.name
	}
	return strings.HasPrefix(f.name, "Start") && len(args) >= 2 && (isContext(args[0]) || carries(args[0], 0)) && tracingWords.in(title)
}

func (m *machine) callOnRequest(holder, f *object, args []value) value {
	r, name, isStore := m.request, f.name, holder.part == contextPart || holder.part == sessionPart || holder.part == messagePart
	switch {
	case name == "Next" && len(args) == 0, name == "ProcessFilter":
		r.passed = m.or(r.passed, m.path)
		return null{}
	case f.part != notRequest && (len(args) == 0 || f.part == messagePart):
		return f
	case len(args) == 2 && storeWriters[name] && isStore:
		if holder.part != sessionPart && name != "SetSession" {
			m.put(r.values, args[0], m.identified(titleOf(args[0]), args[1]))
		}
		return null{}
	case name == "BasicAuth":
		return tuple{m.credential("Authorization"), m.credential("Authorization"), m.present(m.credential("Authorization"))}
	case name == "IsAborted":
		return r.aborted
	}
	if m.noteAnswer(holder, name, args) {
		return m.opaqueAnswer(holder)
	}
	if len(args) == 0 || carries(args[0], 0) || isDestination(args[0]) && !storeReaders[name] {
		return nil
	}
	o, ok := args[0].(*object)
	switch {
	case !ok || o.global || keyOf(o) != any(o):
		return m.requestValue(holder, name, args[0])
	case o.taint == 0 && o.name != "" && (strings.Contains(name, "Cookie") || (holder.part == headerPart || strings.Contains(name, "Header")) && credentialWords.in(o.name)):
		return m.requestValue(holder, name, text(o.name)) // a setting names it
	}
	return nil
}

// isDestination reports whether an argument is a pointer for a call to fill.
func isDestination(v value) bool {
	if o, ok := v.(*object); ok {
		return !o.global && o.typ != nil && o.typ.pointer
	}
	_, isPointer := v.(*cell)
	return isPointer
}

// opaqueAnswer returns what writing an answer returns: the writer for a chain of calls, and no error.
func (m *machine) opaqueAnswer(holder *object) value {
	o := m.part(holder.part)
	o.called = true
	return o
}
