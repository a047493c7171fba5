package setup

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

func newObject(k *syntax.Class) *Value {
	return &Value{Kind: Object, Class: k, fields: map[*syntax.Field]*Value{}}
}

func firstText(annotation *syntax.Node, elements ...string) string {
	for _, element := range elements {
		for _, value := range annotation.Values(element) {
			if s, ok := value.Text(); ok {
				return s
			}
		}
	}
	return ""
}

// bean returns the one object of a class that the container makes.
func (r *run) bean(k *syntax.Class) *Value {
	if r.beans[k] == nil {
		r.beans[k] = newObject(k)
		r.beans[k].prefix = firstText(k.Annotations.Find("ConfigurationProperties"), "prefix", "value")
	}
	return r.beans[k]
}

// beansOf returns the beans that have a type of the source.
func (r *run) beansOf(k *syntax.Class) (beans []*Value) {
	if !k.IsAbstract {
		return []*Value{r.bean(k)}
	}
	for _, other := range r.Classes {
		if !other.IsAbstract && other.DescendsFrom(k) {
			beans = append(beans, r.bean(other))
		}
		for _, m := range other.Methods {
			if m.Returns.Declared() == k && m.Annotations.Find("Bean") != nil && r.enter() {
				beans = append(beans, r.inject(r.bean(other), m))
				r.depth--
			}
		}
	}
	return beans
}

func isList(t *syntax.Type) bool { return t.Is("[]", "List", "Set", "Collection") }

// injected returns what the container gives for a parameter or field.
func (r *run) injected(t *syntax.Type, annotations syntax.Annotations) *Value {
	if placeholder := firstText(annotations.Find("Value"), "value"); placeholder != "" {
		if inner, splits := strings.CutPrefix(placeholder, "#{'"); splits {
			placeholder, _, _ = strings.Cut(inner, "'.split(")
		}
		value, complete := r.Settings.Resolve(placeholder)
		if !complete || strings.Contains(value, "#{") {
			return unknown()
		} else if isList(t) {
			return split(value, ",")
		}
		return text(value)
	}
	switch {
	case t == nil || t.Is("String", "boolean", "Boolean", "Map"):
	case isList(t) && len(t.Args) == 1 && t.Args[0].Declared() != nil:
		return list(r.beansOf(t.Args[0].Declared())...)
	case isList(t):
	case t.Declared() == nil:
		return &Value{Kind: Library, Name: t.Name}
	case !t.Declared().IsEnum:
		if beans := r.beansOf(t.Declared()); len(beans) == 1 {
			return beans[0]
		}
	}
	return unknown()
}

func split(value, separator string) *Value {
	items := list()
	for item := range strings.SplitSeq(value, separator) {
		if item = strings.TrimSpace(item); item != "" {
			items.Items = append(items.Items, text(item))
		}
	}
	return items
}

func (r *run) holder(f *frame, n *syntax.Node) *Value {
	switch {
	case n.Receiver() != nil:
		return r.value(f, n.Receiver())
	case f.self.Is(Object) && f.self.Class.DescendsFrom(n.Field.Class):
		return f.self
	}
	return r.bean(n.Field.Class) // of a class around this one
}

func (r *run) fieldRef(f *frame, n *syntax.Node) *Value {
	switch {
	case n.Field != nil:
		return r.field(r.holder(f, n), n.Field)
	case n.Name == strings.ToUpper(n.Name):
		return &Value{Kind: Library, Name: n.Name}
	}
	return unknown()
}

func (r *run) fieldsOf(holder *Value, f *syntax.Field) map[*syntax.Field]*Value {
	if f.IsStatic {
		return r.statics
	}
	return holder.fields
}

func (r *run) field(holder *Value, f *syntax.Field) *Value {
	if f.IsStatic && !r.initialised[f.Class] {
		r.initialised[f.Class] = true
		for _, block := range f.Class.Initialisers {
			r.statement(newFrame(f.Class, r.bean(f.Class)), block)
		}
	}
	fields := r.fieldsOf(holder, f)
	if fields == nil {
		return unknown()
	}
	if fields[f] == nil {
		fields[f] = unknown() // for an initialiser that leads back here
		fields[f] = r.initial(holder, f)
	}
	return fields[f]
}

// initial returns a field's value before any method assigns it.
func (r *run) initial(holder *Value, f *syntax.Field) *Value {
	if holder.prefix != "" && !f.IsStatic {
		if v := r.bound(holder.prefix+"."+f.Name, f.Type); v != nil {
			return v
		}
	}
	if f.Init == nil || f.Annotations.Find("Value") != nil {
		annotations := f.Annotations
		for _, m := range f.Class.Methods {
			for _, param := range m.Params {
				if m.IsConstructor && param.Name == f.Name {
					annotations = slices.Concat(annotations, param.Annotations())
				}
			}
		}
		return r.injected(f.Type, annotations)
	}
	v := r.value(newFrame(f.Class, holder), f.Init)
	switch {
	case f.Class.IsEnum && v.Is(Object) && v.Class == f.Class:
		v.Name = f.Name
	case v.Is(List) && v.Items == nil && holder.prefix == "" && r.beans[holder.Class] == holder && !f.IsStatic:
		return unknown() // the bean fills it as it starts
	}
	return v
}

// bound returns what the settings give a field of @ConfigurationProperties, or nil.
func (r *run) bound(key string, t *syntax.Type) *Value {
	switch k := t.Declared(); {
	case k != nil && !k.IsEnum:
		nested := newObject(k)
		nested.prefix = key
		return nested
	case isList(t):
		if items := r.Settings.List(key); items != nil {
			return split(strings.Join(items, "\n"), "\n")
		}
	case t.Is("Map"):
		entries := &Value{Kind: Map, Name: "LinkedHashMap"}
		for _, e := range r.Settings.Under(key) {
			entries.Keys, entries.Items = append(entries.Keys, text(strings.Trim(e.Key, "[]"))), append(entries.Items, text(e.Value))
		}
		return entries
	default:
		if value, ok := r.Settings.Get(key); ok && !strings.Contains(value, "${") {
			return text(value)
		}
	}
	return nil
}

func (r *run) construct(f *frame, n *syntax.Node, name string, k *syntax.Class, arguments []*Value) *Value {
	anonymous := n.Kind == syntax.New && n.Kid(0) != nil
	switch {
	case k == nil && strings.HasSuffix(name, "Map"):
		entries := &Value{Kind: Map, Name: name}
		if len(arguments) == 1 {
			r.onMap(f, n, entries, "putAll", arguments)
		}
		return r.withInitialisers(f, n, entries)
	case k == nil && (strings.HasSuffix(name, "List") || strings.HasSuffix(name, "Set")):
		isCapacity := func(v *Value) bool { return v.Kind == Text && slices.Contains(arguments, v) }
		return r.withInitialisers(f, n, list(slices.DeleteFunc(list(arguments...).Flat(), isCapacity)...))
	case anonymous && (k == nil || !k.IsEnum) && slices.ContainsFunc(n.Kid(0).Kids, func(member *syntax.Node) bool { return member.Is(syntax.Lambda) }):
		return &Value{Kind: Function, Node: n.Kid(0), In: f.class, Class: k, frame: f}
	case k == nil:
		return r.library(f, n, name, nil, arguments)
	}
	object := newObject(k)
	for _, m := range slices.Concat(n.Targets, k.Methods) {
		if m.IsConstructor && m.Takes(len(arguments)) {
			for i := 0; k.IsRecord && i < min(len(arguments), len(k.Fields)); i++ {
				object.fields[k.Fields[i]] = arguments[i]
			}
			r.invoke(object, m, arguments)
			break
		}
	}
	return object
}
