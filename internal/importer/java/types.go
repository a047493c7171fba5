package java

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// builder makes a design of the facts.
type builder struct {
	*facts
	result   *source.Result
	files    []source.File
	meanings []*model.GuardMeaning
}

func (b *builder) at(file, line int) model.Position {
	if file < 0 {
		return model.Position{}
	}
	return b.files[file].At(line)
}

func (b *builder) place(k *class, line int) string { return source.Place(b.at(k.File, line)) }

var (
	blockTag  = regexp.MustCompile(`(?ms)^\s*@.*`)
	inlineTag = regexp.MustCompile(`\{@\w+\s*#?([^}]*)\}|</?\w+/?>`)
)

func summary(javadoc string) string {
	return code.Summary(inlineTag.ReplaceAllString(blockTag.ReplaceAllString(javadoc, ""), "$1"))
}

// addTypes names a type as its package's code does, and in full where two would collide.
func (b *builder) addTypes() {
	uses := map[string]int{}
	for _, k := range b.Types {
		uses[k.Name]++
	}
	var names source.Names
	for _, k := range b.Types {
		name := k.Name
		if uses[name] > 1 {
			name = k.Qualified
		}
		k.design = code.NewClass(&model.Type{Name: names.Take(name), Description: summary(k.Doc), Source: b.place(k, k.Line)})
		for _, f := range k.Fields {
			k.design.AddAttribute(&model.Attribute{Name: source.Legal(f.Name), Type: f.Type, Description: summary(f.Doc), Source: b.place(k, f.Line)})
		}
		b.result.Design.Types = append(b.result.Design.Types, k.design.Type)
	}
	for _, k := range b.Types {
		k.Supers = slices.DeleteFunc(k.Supers, func(id int) bool { return !k.design.Extend(b.Types[id].design) })
	}
	for _, k := range b.Types {
		k.ancestry = source.Closure([]*class{k}, func(k *class) (supers []*class) {
			for _, id := range k.Supers {
				supers = append(supers, b.Types[id])
			}
			return supers
		})
	}
}

func (b *builder) addMethods() {
	needed := b.findNeeded()
	for _, m := range b.Methods {
		if m.class = b.Types[m.Owner]; m.Parent < 0 && needed[m] {
			m.class.methods = append(m.class.methods, m)
		}
	}
	b.groupOverrides()
	for _, k := range b.Types {
		for _, m := range k.methods {
			b.declare(m)
		}
	}
	b.separateClosures()
	b.correctInheritance()
	uses, sure := map[*model.Method][]code.Use{}, map[*model.Method]map[string]bool{}
	for _, m := range b.Methods {
		for _, u := range m.Uses {
			if ref, ok := b.reference(m, u); ok {
				host := b.host(m).design
				uses[host] = append(uses[host], code.Use{Mode: u.Mode, Ref: ref, At: b.at(m.class.File, u.Line)})
				if sure[host] == nil {
					sure[host] = map[string]bool{}
				}
				if u.Receiver != "guess" {
					sure[host][ref.String()] = true
				}
			}
		}
	}
	for m, list := range uses {
		code.Fill(m, list)
		m.Guessed = those(m.Calls, func(call string) bool { return !sure[m][call] })
	}
}

// findNeeded leaves out the constructors that the compiler adds, if they do nothing.
func (b *builder) findNeeded() map[*method]bool {
	needed := map[*method]bool{}
	for changed := true; changed; {
		changed = false
		for _, m := range b.Methods {
			if !needed[m] && (!m.IsImplicit || slices.ContainsFunc(m.Uses, func(u use) bool { return u.Method < 0 || needed[b.Methods[u.Method]] })) {
				needed[m], changed = true, true
			}
		}
	}
	return needed
}

func (b *builder) declare(m *method) {
	k, name := m.class.design, m.overrides.name()
	if k.Declares(code.Member{Name: name}) {
		b.result.Notef(b.at(m.class.File, m.Line), "%s cannot be told from another method of %s, so the design has the two as one", name, k.Name)
		m.design = model.Find(k.Methods, name)
		m.design.Private = m.design.Private && m.IsPrivate
		return
	}
	m.design = &model.Method{Name: name, Description: summary(m.Doc), Private: m.IsPrivate, Returns: m.Returns, Source: b.place(m.class, m.Line)}
	if m.IsAssumed {
		m.design.Description = "Not in the source: inherited from a library, or generated."
	}
	var names source.Names
	for _, param := range m.Params {
		m.design.Params = append(m.design.Params, &model.Param{Name: names.Take(param.Name), Type: param.Type})
	}
	k.AddMethod(m.design)
}

// host returns the method in the design that gets a closure's calls and accesses.
func (b *builder) host(m *method) *method {
	for m.design == nil && m.Parent >= 0 {
		m = b.Methods[m.Parent]
	}
	return m
}

// separateClosures makes a private method, such as "start$1", of each closure that
// is called by other than the method that it is written in.
func (b *builder) separateClosures() {
	shared := map[*method]bool{}
	for id, m := range b.Methods {
		for _, u := range m.Uses {
			if u.Method >= 0 && b.Methods[u.Method].Parent >= 0 && b.Methods[u.Method].Parent != id {
				shared[b.Methods[u.Method]] = true
			}
		}
	}
	for _, m := range b.Methods {
		for n := 1; shared[m] && m.design == nil; n++ {
			if name := source.Legal(m.Name) + "$" + strconv.Itoa(n); !m.class.design.Declares(code.Member{Name: name}) {
				m.design = &model.Method{Name: name, Description: "A lambda or anonymous class in " + m.Name + ".", Private: true, Source: b.place(m.class, m.Line)}
				m.class.design.AddMethod(m.design)
			}
		}
	}
}

// correctInheritance adds a forwarding method wherever the design would inherit a
// different method from the one that Java does. The design takes the first supertype
// that has the name, and Java takes the most specific.
func (b *builder) correctInheritance() {
	for _, k := range b.supersFirst() {
		for _, same := range k.Overrides {
			m := b.Methods[same[0]]
			if supplier := k.design.Supplier(code.Member{Name: m.design.Name}); supplier != m.class.design && supplier != k.design && !m.IsAbstract {
				k.design.AddMethod(code.Forwarder(m.class.design, m.design))
			}
		}
	}
}

func (b *builder) supersFirst() []*class {
	return slices.SortedStableFunc(slices.Values(b.Types), func(x, y *class) int { return len(x.ancestry) - len(y.ancestry) })
}

// reference returns how the design refers to a use. A bare name is virtual in a design,
// so a field or a non-virtual method is left bare only if no subtype shadows it.
func (b *builder) reference(m *method, u use) (ref model.Reference, needed bool) {
	var owner, on *code.Class
	member, virtual := code.Member{Name: source.Legal(u.Field), Field: true}, false
	if u.Method < 0 {
		owner = b.Types[u.Owner].design
	} else {
		callee := b.Methods[u.Method]
		if callee.design == nil {
			return ref, false
		}
		owner, member = callee.class.design, code.Member{Name: callee.design.Name}
		virtual = !callee.IsPrivate && !callee.IsStatic && !callee.IsConstructor
	}
	if u.On >= 0 {
		on = b.Types[u.On].design
	}
	switch k := m.class.design; {
	case !owner.Declares(member):
		return ref, false
	case u.Receiver == "super" && owner != k && k.DescendsFrom(owner):
		return model.Reference{Super: true, Type: owner.Name, Member: member.Name}, true
	case u.Receiver == "this" && (virtual || k.Supplier(member) == owner && !k.IsShadowed(member)):
		return model.Reference{Member: member.Name}, true
	case virtual && on != nil && on.DescendsFrom(owner):
		return model.Reference{Type: on.Name, Member: member.Name}, true
	}
	return code.Ref(on, owner, member), true
}
