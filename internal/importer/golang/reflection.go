package golang

import (
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
)

// libraryMember is a library's function or field. Its methods are heuristics, by package
// and name, for what it does with the values that it is given.
type libraryMember struct {
	pkg        *types.Package
	path, name string
	missing    bool
	runsAtOnce bool // it does not keep the functions that it is given
	abstract   bool // it is the method of an interface
}

func newLibraryMember(member types.Object) libraryMember {
	l := libraryMember{pkg: member.Pkg(), name: member.Name()}
	if l.pkg != nil {
		l.path = l.pkg.Path()
	}
	if method, ok := member.(*types.Func); ok && method.Signature().Recv() != nil {
		l.abstract = types.IsInterface(method.Signature().Recv().Type())
	}
	return l
}

// isStandard reports whether it is of the standard library or, as an error's method is, of no package.
func (l libraryMember) isStandard() bool { return l.path == "" || importpath.IsStandard(l.path) }

func (l libraryMember) in(paths ...string) bool { return slices.Contains(paths, l.path) }

func startsWithAny(name string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// isContainer reports whether the package only stores, moves and compares values, and
// never reflects on them.
func (l libraryMember) isContainer() bool {
	return l.in("cmp", "container/heap", "container/list", "container/ring", "context", "errors", "iter", "maps", "slices", "sort", "sync", "sync/atomic", "unique", "weak")
}

func (l libraryMember) prints() bool {
	return l.in("fmt", "log", "testing") && !strings.Contains(l.name, "scan") && !strings.HasPrefix(l.name, "Scan")
}

// retainsValues reports whether a value passed as "any" may be returned again later.
func (l libraryMember) retainsValues() bool {
	return l.isContainer() || l.in("reflect") || slices.Contains(keepingNames, l.name)
}

var (
	keepingNames = strings.Fields("Set SetDefault SetWithTTL Store Put Add Push Locals WithValue Provide Supply Bind")
	atOnceName   = regexp.MustCompile(`^(?i:view|update|batch|do|go|retry\w*|walk\w*|(for)?each\w*|range|iterate|visit\w*|inspect|slice(stable)?)$|(?i:transaction)|Txn?$`)
	// A function whose name starts with one of these, or is one of these, only sends or logs its argument, or loads stored data into it.
	readingPrefixes = strings.Fields(`Find First Take Last Get All Select Query Where Model Table Count Exist Preload Join Pluck AutoMigrate Sync Render Respond
		Send HTML XML YAML String Abort Print Sprint Debug Info Warn Error Fatal Log Msg With New Valid JSON IndentedJSON PureJSON SecureJSON AsciiJSON`)
	readingNames = strings.Fields("One Or Not Set")
)

// runsCallbacksAtOnce reports whether a function is named as those are that call their
// callback before they return, and do not keep it.
func (a *analysis) runsCallbacksAtOnce(name string) bool {
	answer, known := a.atOnceNames[name]
	if !known {
		answer = atOnceName.MatchString(name)
		a.atOnceNames[name] = answer
	}
	return answer
}

// kind returns a member that treats values as l does, and that is the same for all of
// a package's functions that print.
func (l libraryMember) kind() libraryMember {
	if l.prints() || l.in("log/slog") {
		l.name = ""
	}
	return l
}

// retainsArguments reports whether the receiver may hold the arguments after the call.
// Methods of the standard library's interfaces, such as ServeHTTP and RoundTrip, do not.
func (l libraryMember) retainsArguments() bool { return !l.abstract || !l.isStandard() }

// callsByName reports whether the library may call any exported method.
func (lc *libraryCall) callsByName() bool {
	l := lc.callee
	if l.in("reflect") && !lc.reflectsMethods {
		return false
	}
	return l.missing && startsWithAny(l.name, "Register", "Route", "Auto", "Add", "Handle", "Mount", "Include", "Execute", "Serve") && l.name != "AutoMigrate" || l.in("reflect", "net/rpc", "text/template", "html/template") && l.name != "DeepEqual" && l.name != "TypeOf"
}

// asksForMethods reports whether a package's code gets at methods through package reflect.
func asksForMethods(u *unit) bool {
	for _, selection := range u.info.Selections {
		if l := newLibraryMember(selection.Obj()); l.in("reflect") && strings.HasPrefix(l.name, "Method") {
			return true
		}
	}
	return false
}

// access says what it may do with the fields of a value that it is given as "any".
func (l libraryMember) access() access {
	switch {
	case l.prints(), l.in("log/slog", "text/template", "html/template"),
		startsWithAny(l.name, "Marshal", "Encode", "Write", "DeepEqual"),
		l.in("database/sql"), (l.missing || !l.isStandard()) && (startsWithAny(l.name, readingPrefixes...) || slices.Contains(readingNames, l.name)):
		return reading
	case startsWithAny(l.name, "Unmarshal", "Decode", "Scan"):
		return writing
	}
	return reading | writing
}

func isErrorHook(name string) bool {
	return name == "Error" || name == "Unwrap" || name == "Is" || name == "As"
}

// callsHook reports whether the library may call a method of this name, by which values
// commonly print, encode or decode themselves.
func (l libraryMember) callsHook(name string) bool {
	switch {
	case name == "Scan" && !l.prints() && !strings.HasPrefix(l.path, "encoding/"):
		return true // loading a row counts as reading
	case l.prints() || l.in("log/slog") && !startsWithAny(name, "Marshal", "Append", "LogValue"):
		return name == "String" || name == "GoString" || name == "Format" || name == "Error"
	case startsWithAny(name, "Unmarshal") || name == "GobDecode":
		return l.access()&writing != 0
	case startsWithAny(name, "Marshal") || slices.Contains([]string{"AppendText", "AppendBinary", "GobEncode", "IsZero", "LogValue", "Value"}, name):
		return l.access()&reading != 0
	}
	return (l.missing || !l.isStandard()) && (name == "String" || isErrorHook(name))
}

// seesField reports whether reflection in the library gets at a field.
func (l libraryMember) seesField(field *types.Var, tag string) bool {
	if format, isCodec := strings.CutPrefix(l.path, "encoding/"); isCodec && reflect.StructTag(tag).Get(format) == "-" {
		return false
	}
	return field.Exported() || field.Embedded() || l.prints() || l.in("reflect", "log/slog")
}

// modelReflection records what a library may do by reflection with an object passed as
// "any": access its fields at any depth, and call methods on it and on them.
func (lc *libraryCall) modelReflection(t types.Type) {
	if lc.callee.isContainer() || lc.callee.in("reflect") && lc.callee.name == "TypeOf" {
		return
	}
	how := lc.callee.access()
	if element(t) == nil && how == reading|writing {
		how = reading // it has a copy
	}
	lc.reflectOn(t, how, 0)
	if lc.callee.missing && lc.callsByName() && !types.IsInterface(t) {
		lc.asGuess().callExported(t)
	}
}

type reflectKey struct {
	at  *abstractValue
	how access
}

func (lc *libraryCall) reflectOn(t types.Type, how access, depth int) {
	const deepest = 12 // a recursive generic type can expand without end
	if depth > deepest || !lc.isTracked(t) && !mentions(t, lc.isOwnOrStruct) || !lc.firstTime(reflectKey{lc.box(t), how}) {
		return
	}
	l := lc.callee
	if !types.IsInterface(t) && !lc.isLibraryType(gotypes.Pointee(t)) {
		found, byName := lc.hooksOf(t), lc.callsByName() && !l.missing
		for _, selection := range found.methods {
			if byName {
				for result := range selection.Obj().(*types.Func).Signature().Results().Variables() {
					lc.reflectOnPart(lc.variable(result), how, depth+1)
				}
			}
			lc.callSelected(t, selection)
		}
		if found.printsItself {
			return
		}
	}
	switch under := coreType(t).(type) {
	case *types.Pointer:
		if depth == 0 || !l.prints() { // further in, a pointer prints as its address
			lc.reflectOn(under.Elem(), how, depth)
		}
	case *types.Struct:
		for i := 0; i < under.NumFields() && (!lc.isLibraryType(t) || !lc.isTracked(t)); i++ {
			if field := under.Field(i); l.seesField(field, under.Tag(i)) {
				lc.recordFieldAccess(lc.caller, t, field, objectInfo{}, how, lc.pos)
				lc.reflectOnPart(lc.field(value{0, t}, field), how, depth+1)
			}
		}
	case *types.Signature:
	default:
		for _, part := range componentTypes(under) {
			lc.reflectOn(part, how, depth+1)
		}
	}
}

// hooks are the methods that a library may call on a value that it finds by reflection.
type hooks struct {
	methods      []*types.Selection
	printsItself bool // the library calls Error, and looks at no field
}

type hooksKey struct {
	typ    *abstractValue
	callee libraryMember
}

func (lc *libraryCall) hooksOf(t types.Type) hooks {
	l := lc.callee
	key := hooksKey{lc.box(t), l}
	found, known := lc.hooks[key]
	if known {
		return found
	}
	byName := lc.callsByName() && !l.missing
	for _, selection := range lc.methodsOf(t) {
		method := selection.Obj().(*types.Func)
		found.printsItself = found.printsItself || method.Name() == "Error" && (l.prints() || l.in("log/slog"))
		if method.Exported() && (byName || l.callsHook(method.Name()) || !l.isStandard() && lc.inLibraryInterface(t, method)) {
			found.methods = append(found.methods, selection)
		}
	}
	lc.hooks[key] = found
	return found
}

// reflectOnPart reflects on a field or a result and, if it is an interface, on the
// values that it may hold.
func (lc *libraryCall) reflectOnPart(part value, how access, depth int) {
	lc.reflectOn(part.typ, how, depth)
	_, isInterface := coreType(innermost(part.typ)).(*types.Interface)
	if part.node != 0 && (isInterface || lc.callsByName() && !lc.callee.missing) {
		if lc.anyInput == 0 {
			lc.anyInput = lc.input(gotypes.Unknown).node
		}
		lc.link(part.node, lc.anyInput)
	}
}
