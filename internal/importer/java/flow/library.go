package flow

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// The libraries are absent, so their methods are known by name.
var (
	presentTest     = syntax.NewPattern(`^(isPresent|nonNull|isNot(Null|Empty))$`)
	visitsItems     = syntax.NewPattern(`^(forEach|peek|ifPresent|doOnNext)$`)
	replacesItems   = syntax.NewPattern(`^(map|flatMap|mapTo\w+|convert|then(Apply|Compose)\w*|transform\w*)$`)
	testsItems      = syntax.NewPattern(`^(filter|sorted|sort|peek|orElseThrow|removeIf|takeWhile|dropWhile|min|max|doOn\w+)$`)
	changesReceiver = syntax.NewPattern(`^(add|append|put|set|push|offer|insert|merge|compute|with|header|body|entity|write|print)`)
	changesState    = syntax.NewPattern(`^(add|put|set|push|offer|merge|compute|remove|clear|replace|retain|poll|pop|getAnd|incrementAnd|decrementAnd|compareAndSet|update)`)
	// tellsLittle matches what only tests, counts, hashes or signs its operands.
	tellsLittle  = syntax.NewPattern(`^(is[A-Z]\w*|has[A-Z]\w*|equals\w*|contains\w*|match\w*|\w+Match|compare\w*|(starts|ends)With|size|length|count|indexOf|getClass|getTotal\w*|getNumber\w*|getSize|getPages|exists\w*|verify\w*|check\w*|validate\w*|hash\w*|\w*[dD]igest\w*|md5\w*|sha\d+\w*|sign\w*|hmac\w*|HMAC\d+|doFinal|executeUpdate|forEach|ifPresent|generatePagination\w*)$`)
	bindsValue   = syntax.NewPattern(`^(set(Parameters?|NamedParameters|Filter|String|Long|Int|Object|MaxResults|FirstResult)|bind\w*|params?|where|eq|and|or|signWith|execute\w*)$`)
	serialises   = syntax.NewPattern(`(?i)json|^writeValue|^valueToTree$|^serialize`)
	converts     = syntax.NewPattern(`^(map|mapAsList|convert\w*|copy\w*|\w*[tT]ransform|to[A-Z]\w*)$`)
	copiesByName = syntax.NewPattern(`^(map|convert|copy|toBean)|[tT]ransform$`)
	holdsContent = syntax.NewPattern(`^(content|records|list|body|data|value|key|results?|resultList|resultStream|singleResult\w*|items|rows|first|last|bytes|entity)$`)
	responseType = syntax.NewPattern(`^((Http)?ServletResponse|ServletOutputStream|AsyncResponse|SseEmitter|DeferredResult)$`)
	viewType     = syntax.NewPattern(`^(Model|ModelMap|RedirectAttributes|HttpServletRequest)$`)
	readsColumn  = syntax.NewPattern(`^get(String|Long|Int|Object|Boolean|Bytes|Double|BigDecimal|Date|Timestamp)?$`)
)

// library returns what is taken to come of a call that is not followed: mostly, all that goes in.
func (f *frame) library(c *call) value {
	given, holder := union(c.args...), f.method.TypeOf(c.Receiver())
	result := f.method.TypeOf(c.Node)
	if f.respond(c, given) {
		return nil
	}
	if v, known := f.copies(c, given, result.Content()); known {
		return v
	}
	if r := c.Receiver(); r != nil && c.Kind == syntax.Call && f.store.State(r.Field) != nil && f.Is(c.Name, changesState) {
		f.writeState(r.Field)
		return given
	}
	switch property := syntax.Property(c.Name, "get", "is"); {
	case len(c.args) == 0 && property != "" && f.isObject(c, holder, property):
		return f.field(c.receiver, property)
	case len(c.args) == 0 && slices.ContainsFunc(c.Targets, func(m *syntax.Method) bool { return m.Class.Field(c.Name) != nil }):
		return f.field(c.receiver, c.Name)
	case f.Is(c.Name, tellsLittle) || result.Is("boolean", "Boolean") && !f.Is(c.Name, changesReceiver):
		return nil
	case f.Is(c.Name, replacesItems) && len(c.args) > 0 && c.Kids[len(c.Kids)-1].IsFunction():
		return c.args[len(c.args)-1]
	case f.Is(c.Name, testsItems) || f.Is(c.Name, bindsValue) && c.Receiver() != nil && !c.Receiver().Is(syntax.FieldRef):
		return c.receiver
	case f.Is(c.Name, changesReceiver) && c.Kind == syntax.Call && !c.Receiver().Is(syntax.TypeName) && len(c.args) > 0:
		return f.put(c, holder, given)
	case f.Is(c.Name, readsColumn) && len(c.args) == 1 && c.Kind == syntax.Call:
		return f.item(c, holder, result.Content())
	case f.isCollaborator(c) && !f.Is(c.Name, serialises):
		return f.fromCollaborator(c, result.Content())
	case result.Is("String") && !f.Is(c.Name, serialises) && slices.ContainsFunc(c.Kids, func(n *syntax.Node) bool {
		return !n.Is(syntax.TypeName) && f.store.IsEntity(f.method.TypeOf(n).Declared())
	}):
		return nil
	case c.Receiver() == nil: // a method that is imported, or inherited from a library
		return given
	}
	return union(c.receiver, given)
}

// isObject reports whether a getter is that of an object's property, and not that of a wrapper's content.
func (f *frame) isObject(c *call, holder *syntax.Type, property string) bool {
	switch {
	case holder.Declared() != nil:
		return len(c.Targets) > 0 || !f.Is(property, holdsContent)
	case holder != nil && !holder.IsVariable:
		return !f.Is(property, holdsContent) && len(holder.Args) > 0
	}
	return len(c.Targets) > 0 || !f.Is(property, holdsContent)
}

// item returns what is taken from a collection, or a column from a row.
func (f *frame) item(c *call, holder *syntax.Type, result *syntax.Class) value {
	if name, ok := c.Args()[0].Text(); ok && holder.Is("ResultSet", "Row", "Tuple") {
		return f.field(c.receiver, name)
	}
	if len(c.receiver) == 0 && f.isCollaborator(c) {
		return f.fromCollaborator(c, result)
	}
	return c.receiver
}

// put handles a call that puts something into its receiver.
func (f *frame) put(c *call, holder *syntax.Type, given value) value {
	v := union(c.receiver, given)
	if name := syntax.Property(c.Name, "set"); name != "" && len(c.args) == 1 && (holder.Declared() != nil || len(c.Targets) > 0) {
		k := holder.Declared()
		if k == nil {
			k = c.Targets[0].Class
		}
		v = f.assigned(c.receiver, name, k.Field(name), given)
	}
	if last := c.Kids[len(c.Kids)-1]; last.Is(syntax.Local) && c.Receiver().Is(syntax.Local) && last.Slot != c.Receiver().Slot {
		f.holders[last.Slot] = c.Receiver().Slot
	}
	if !f.isCollaborator(c) || holder != nil && len(holder.Args) > 0 && !f.store.IsBean(f.method.Self) {
		f.change(c.Receiver(), v)
	}
	return v
}

func (f *frame) isCollaborator(c *call) bool {
	r := c.Receiver()
	return c.Kind != syntax.New && r.Is(syntax.FieldRef) && f.store.State(r.Field) == nil && (len(c.receiver) == 0 || r.Field == nil || r.Field.IsStatic)
}

// fromCollaborator returns what a client, a cache or a template gives: the rows of its SQL, what
// its callback returns, or an entity if its type says so. It does not hand back its other arguments.
func (f *frame) fromCollaborator(c *call, result *syntax.Class) (v value) {
	mapped := false
	for i, arg := range c.Kids[1:] {
		switch {
		case arg.IsFunction() || arg.Is(syntax.New) && arg.Kid(0) != nil:
			if !mapped {
				v = nil
			}
			v, mapped = union(v, c.args[i]), true
		case i == 0 && f.Is(c.Name, runsSQL):
			v = c.args[i]
		}
	}
	if t := f.store.TableOf(result); t != nil && len(v) == 0 && f.Is(c.Name, loadsEntity) {
		return f.of(source{object: t})
	}
	return v
}

var runsSQL = syntax.NewPattern(`^(query\w*|sql|prepare\w+|create\w*Query|select\w*|executeQuery|fetch\w*)$`)

// copies handles the libraries that copy fields by name.
func (f *frame) copies(c *call, given value, result *syntax.Class) (v value, known bool) {
	if c.Kind == syntax.MethodRef && len(c.Targets) > 0 {
		result = c.Targets[0].Returns.Content()
	}
	for _, arg := range c.Kids[1:] {
		if arg.Is(syntax.ClassLiteral) && f.Is(c.Name, converts) {
			result = arg.Type.Declared()
		}
	}
	generated := len(c.Targets) > 0 && !c.Guessed && len(c.Targets[0].Implementations()) == 0 && !f.Is(c.Name, loadsEntity)
	switch {
	case strings.HasPrefix(c.Name, "copyProperties") && len(c.args) >= 2 && c.Kind == syntax.Call && !c.Kid(2).Is(syntax.ClassLiteral):
		if k := f.method.TypeOf(c.Kid(2)).Declared(); k != nil {
			var ignored []string
			for _, arg := range c.Args()[2:] {
				ignored = append(ignored, arg.Name)
			}
			f.change(c.Kid(2), union(c.args[1], f.copyInto(k, f.without(c.args[0], ignored...), 0), f.marks(k, c.Kid(1), ignored)))
		}
		return nil, true
	case result != nil && !result.IsEnum && len(c.args) > 0 && (generated || f.Is(c.Name, converts) && !c.Kids[len(c.Kids)-1].IsFunction() && c.Kind == syntax.Call):
		return f.copyInto(result, f.without(given, ignoredTargets(c)...), 0), true
	}
	return nil, false
}

// marks returns the marks of the fields that copying an expression into an entity changes.
func (f *frame) marks(k *syntax.Class, from *syntax.Node, ignored []string) (v value) {
	t, copied := f.store.TableOf(k), f.method.TypeOf(from).Declared()
	for i := 0; t != nil && i < len(t.Attributes); i++ {
		if name := t.Attributes[i].Name; (copied == nil || copied.Field(name) != nil) && !slices.Contains(ignored, name) {
			v = union(v, f.of(source{changed: name}))
		}
	}
	return v
}

// ignoredTargets returns the fields that MapStruct is told to leave out.
func ignoredTargets(c *call) (names []string) {
	for _, m := range c.Targets {
		for _, annotation := range m.Annotations {
			for n := range annotation.All() {
				if n.Is(syntax.Annotation) && has(n, "ignore", "true") && len(n.Values("target")) == 1 {
					names = append(names, n.Values("target")[0].Name)
				}
			}
		}
	}
	return names
}

// respond handles a call that writes to the response, or gives something to a view.
func (f *frame) respond(c *call, given value) bool {
	switch holder := f.method.TypeOf(c.Receiver()).String(); {
	case len(given) == 0 || c.Kind == syntax.New:
		return false
	case f.Is(holder, viewType) && f.Is(c.Name, changesReceiver):
		f.shows = union(f.shows, given)
	case slices.ContainsFunc(c.Kids, f.isResponse) && c.Name != "doFilter" && !f.Is(c.Name, tellsLittle):
		f.sends = union(f.sends, given)
	default:
		return false
	}
	return true
}

// isResponse reports whether an expression is the response, or its writer or stream.
func (f *frame) isResponse(n *syntax.Node) bool {
	switch {
	case n == nil:
		return false
	case n.Is(syntax.Local) && f.writers[n.Slot]:
		return true
	case n.Is(syntax.Call) && (n.Name == "getWriter" || n.Name == "getOutputStream" || n.Name == "append"):
		return f.isResponse(n.Receiver())
	case n.Is(syntax.New):
		return slices.ContainsFunc(n.Args(), f.isResponse) && n.Type.Declared() == nil
	}
	return f.Is(n.Type.String(), responseType)
}
