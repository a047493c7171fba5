package dataflow

import (
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// isResponse reports whether a value is the response, or a struct that embeds it.
func isResponse(v *value) bool {
	for _, r := range v.structs() {
		for set := r.fields; set != nil; set = set.next {
			if r.structure().Field(set.index).Embedded() && isResponse(set.value) {
				return true
			}
		}
	}
	return v != nil && v.handle != nil && v.handle.family == response
}

// send records that a value goes into the response, in a format: the key of the tags
// that hide fields, "template", or "print".
func (f *frame) send(v *value, format string) {
	f.outward++
	f.steer(v)
	f.returns = append(f.returns, f.visibleIn(v, format))
}

func formatOf(path, name string) string {
	lower := strings.ToLower(path + " " + name)
	for _, format := range [...]string{"xml", "yaml", "toml", "gob"} {
		if strings.Contains(lower, format) {
			return format
		}
	}
	switch {
	case path == "fmt":
		return "print"
	case among(name, "HTML Render View") && !strings.HasSuffix(path, "/render"):
		return "template"
	}
	return "json"
}

// partOfContext returns a field of a router's context, or the result of one of its methods.
func (f *frame) partOfContext(name string) *value {
	switch {
	case among(name, "Writer ResponseWriter Resp Response"):
		return f.withHandle(nil, handle{family: response})
	case among(name, "Ctx Output Context Controller Status Type"):
		return f.withHandle(nil, handle{family: web})
	case name == "Data":
		return f.withHandle(nil, handle{family: viewData})
	}
	return nil
}

func (c *callSite) callContext() *value {
	const responding = `JSON IndentedJSON PureJSON SecureJSON AsciiJSON AbortWithStatusJSON AbortWithStatusPureJSON XML YAML TOML ProtoBuf String Text HTML Render View
		Data Blob Stream SSEvent Send Write Body Redirect Header SetCookie Cookie CustomAbort StopWith Negotiate Resp Serve`
	if len(c.arguments) == 0 || !startsAs(c.name, responding) || c.name == "Cookie" && !c.arguments[0].get().mixed {
		return c.partOfContext(c.name)
	}
	for _, v := range c.arguments {
		c.send(v, formatOf("", c.name))
	}
	return nil
}

func (f *frame) sendViewData(key texts, v *value) {
	if among(string(key), "json jsonp xml yaml") {
		f.send(v, formatOf("", string(key)))
	} else {
		f.send(v, "template")
	}
}

// respond models a call on the response, or one that is given it. Its result, such as
// an encoder or the headers, is the response too.
func (c *callSite) respond() *value {
	format := formatOf(c.path, c.name)
	if h := c.receiver.get().handle; h != nil && h.verb != "" {
		format = h.verb
	}
	if startsAs(c.name, "Recv Receive Read Context MaxBytes Get Save") {
		return nil
	}
	for _, v := range c.arguments {
		if !isResponse(v) {
			c.send(v, format)
		}
	}
	if c.name == "Reset" && c.on != nil { // a compressor from a pool now writes to it
		c.change(c.on, c.withHandle(nil, handle{family: response}), true)
	}
	if c.name != "NewEncoder" {
		format = ""
	}
	return c.withHandle(nil, handle{family: response, verb: format})
}

func (c *callSite) callTemplate(h handle) *value {
	switch {
	case c.name == "Must" || c.path != "" && !startsAs(c.name, "New Parse"):
		return c.argumentAt(0)
	case c.name == "Parse":
		h.text = h.text.join(c.argumentAt(0).get().texts)
	case startsAs(c.name, "Execute") && len(c.arguments) > 1:
		format := strings.Join(append([]string{"template"}, h.text.names()...), " ")
		if data := c.arguments[len(c.arguments)-1]; isResponse(c.arguments[0]) {
			c.send(data, format)
		} else {
			c.changeArgument(0, c.withLabels(c.arguments[0], c.visibleIn(data, format)))
		}
		return nil
	}
	return c.withHandle(nil, h)
}

type visibleKey struct {
	value  *value
	format string
}

// visibleIn returns the labels that show when a value is encoded in a format. What a
// template shows of its data is a guess, unless the format goes on with the words of its text.
func (f *frame) visibleIn(v *value, format string) *labelSet {
	if v == nil || v.records == nil && format != "template" {
		return v.get().labels
	}
	set, known := f.visible[visibleKey{v, format}]
	if !known {
		e := &encoding{frame: f, format: format, seen: map[*value]bool{}}
		mark := f.mark()
		e.value(v, nil, nil)
		f.forget(mark)
		if set = f.unionOf(e.shown); format == "template" {
			set = f.asGuess(set)
		}
		f.visible[visibleKey{v, format}] = set
	}
	return set
}

// encoding is the walk of an encoder through a value.
type encoding struct {
	*frame
	format string
	shown  []*labelSet
	seen   map[*value]bool
	depth  int
}

// value adds what shows of a value. If it is an embedded struct, hidden has the names
// of the fields around it. For within, see [label].
func (e *encoding) value(v *value, within *types.TypeName, hidden []string) {
	if v == nil || e.seen[v] && within != nil || e.depth > 2*maxNesting {
		return
	}
	e.seen[v] = e.seen[v] || within != nil
	if e.depth++; within == nil {
		e.shown = append(e.shown, v.labels)
	} else {
		e.shown = append(e.shown, e.edited(v.labels, func(l *label) { l.within = within }))
	}
	for _, r := range v.structs() {
		if custom, has := e.marshalled(r.typ, e.ofRecord(*r)); has && hidden == nil {
			e.value(custom, within, nil)
		} else if e.format != "print" || r.origin != shared {
			e.fields(r, within, hidden)
		}
	}
	e.depth--
}

func (e *encoding) fields(r *record, within *types.TypeName, hidden []string) {
	s := r.structure()
	names := append([]string{""}, hidden...)
	for i := range s.NumFields() {
		if !s.Field(i).Embedded() {
			names = append(names, e.nameOf(s, i))
		}
	}
	for i := range s.NumFields() {
		declared, name, v := s.Field(i), e.nameOf(s, i), e.fieldOf(r, i)
		switch isSet := r.fields.find(i) != nil; {
		case name == "" || v == nil || slices.Contains(hidden, name) || !isSet && r.origin < loaded:
		case declared.Embedded() && e.structIn(declared.Type()) != nil:
			e.value(v, within, names)
		case v.records == nil:
			if custom, has := e.marshalled(gotypes.Pointee(declared.Type()), v); has {
				v = custom
			}
			e.value(v, within, nil)
		case isSet || within != nil || nameOf(v.records.typ) == nil && e.depth < maxNesting:
			e.value(v, within, nil)
		default:
			e.shown = append(e.shown, v.labels)
			e.value(e.ofRecord(*v.records), nameOf(v.records.typ), nil)
		}
	}
}

// nameOf returns the name under which a field shows, or "".
func (e *encoding) nameOf(s *types.Struct, i int) string {
	if mentioned, ok := strings.CutPrefix(e.format, "template "); ok && !s.Field(i).Embedded() && !among(s.Field(i).Name(), mentioned) {
		return ""
	}
	tag := reflect.StructTag(s.Tag(i)).Get(e.format)
	if tag == "-" || !s.Field(i).Exported() && !s.Field(i).Embedded() && e.format != "print" {
		return ""
	} else if name, _, _ := strings.Cut(tag, ","); name != "" {
		return name
	}
	return s.Field(i).Name()
}

// marshalled returns what a value's own method makes of it, if its type has one for the format.
func (e *encoding) marshalled(t types.Type, v *value) (encoded *value, has bool) {
	names := []string{"Marshal" + strings.ToUpper(e.format), "MarshalText"}
	if e.format == "print" {
		names = []string{"Error", "String"}
	}
	for i := 0; i < len(names) && !strings.HasPrefix(e.format, "template") && nameOf(t) != nil && e.own[nameOf(t).Pkg()]; i++ {
		m := e.lookUp(t, nil, names[i])
		if m.object == nil || e.functions[m.object.Pos()] == nil {
			continue
		}
		if len(m.path) > 0 && v.get().records.isStruct() {
			v = e.follow(v.records, m.path)
		}
		fn := e.functions[m.object.Pos()]
		inputs := make([]*value, len(fn.inputs()))
		inputs[0] = v
		if results := e.invoke(fn, inputs).results; len(results) > 0 {
			// A method that picks a constant by its receiver, as an enumeration's does, shows it too.
			if results[0].get().labels == nil && v.get().records == nil && !isTextLike(t) {
				return v, true
			}
			return results[0], true
		}
	}
	return nil, false
}

// isTextLike reports whether a type is text, which a constant in its place hides.
func isTextLike(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return !ok || basic.Info()&types.IsString != 0
}
