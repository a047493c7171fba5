package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/java/checks"
	"github.com/rolewright/rolewright/internal/importer/java/flow"
	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/storage"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// bodies adds to endpoints what their code does: its guards, and the data that it touches.
type bodies struct {
	*accessReader
	store   *storage.Store
	checks  *checks.Analysis
	handled []handled
	tables  map[*storage.Table]*model.Type
}

// handled is an endpoint whose data is yet to be traced.
type handled struct {
	endpoint *model.Endpoint
	route    *route
	handler  syntax.Callee
}

func newBodies(a *accessReader, configuration []source.File) *bodies {
	b := &bodies{accessReader: a, store: storage.New(a.program, configuration), tables: map[*storage.Table]*model.Type{}}
	stated := map[string]bool{}
	for _, meaning := range a.meanings {
		stated[meaning.Name] = true
	}
	matchers := map[[2]string]matcher{}
	matches := func(style string, compile func(string, ...string) matcher) func(pattern, path string) bool {
		return func(pattern, path string) bool {
			if key := [2]string{style, pattern}; matchers[key].covers == nil {
				matchers[key] = compile(pattern)
			}
			return matchers[[2]string{style, pattern}].covers("", path) == yes
		}
	}
	b.checks = checks.New(checks.Input{
		Program: a.program, Store: b.store, Filters: b.filtersIn(configuration), Stated: stated,
		MatchesAnt: matches("ant", antMatcher), MatchesServlet: matches("servlet", servletMatcher),
		TypeName: func(k *syntax.Class) string { return b.Types[k.ID].design.Name },
		Place:    func(k *syntax.Class, line int) string { return b.place(b.Types[k.ID], line) },
	})
	return b
}

// filtersIn reads the filters of web.xml, and the interceptors of Spring's XML.
func (b *bodies) filtersIn(files []source.File) (all []checks.Registration) {
	add := func(name string, include, exclude []string) {
		if k := b.classNamed(nil, name); k != nil {
			all = append(all, checks.Registration{Class: b.syntaxOf(k), Include: include, Exclude: exclude})
		}
	}
	paths := func(elements []*project.Element) (list []string) {
		for _, e := range elements {
			list = append(list, e.Value("path"))
		}
		return list
	}
	for _, f := range files {
		if text := string(f.Data); !strings.HasSuffix(f.Name, ".xml") || !strings.Contains(text, "filter-mapping") && !strings.Contains(text, "interceptors") {
			continue
		}
		root := project.ParseXML(f)
		for _, filter := range root.All("filter") {
			for _, mapping := range root.All("filter-mapping") {
				if patterns := mapping.Texts("url-pattern"); mapping.Value("filter-name") == filter.Value("filter-name") && patterns != nil {
					add(filter.Value("filter-class"), patterns, nil)
				}
			}
		}
		for _, list := range root.All("interceptors") {
			for _, e := range list.Children {
				add(e.Value("class")+e.Child("bean").Value("class"), paths(e.All("mapping")), paths(e.All("exclude-mapping")))
			}
		}
	}
	return all
}

// describe adds the guards that are written as code, and the objects that the handler finds by id.
func (b *bodies) describe(e *model.Endpoint, r *route) {
	seen := &checks.Route{Method: r.method, Path: r.path, Inner: r.inner, Lookup: r.lookup, Serves: func(k *syntax.Class) bool { return r.app.has(b.Types[k.ID]) }}
	seen.Switches = map[string]bool{}
	seen.Guarded = slices.ContainsFunc(e.Guards, func(g *model.Guard) bool { return g.NotInForce == "" && g.Admitted() != model.AdmitsAnybody })
	for _, an := range r.annotations {
		if slices.Contains(seen.Annotations, an.Name) {
			continue // the nearest counts
		}
		seen.Annotations = append(seen.Annotations, an.Name)
		for _, argument := range b.argumentsOf(&an) {
			if v := argument.Values[0]; v.Known && isAmong(v.Text, "true false") {
				seen.Switches[an.Name+"."+argument.Name] = v.Text == "true"
			}
		}
	}
	if m := b.declared[r.handler]; m != nil && !m.IsAbstract {
		seen.Handler = syntax.Callee{Method: m, Self: b.syntaxOf(r.on)}
	}
	var found checks.Found
	if !completes(func() { found = b.checks.Of(seen) }) || found.Unfinished {
		b.result.Gapf(r.at, "the code behind this route could not be followed to its end, so a check in it may be missed")
	}
	for _, k := range found.Unsure {
		b.result.Gapf(b.at(k.File, k.Line), "not all the paths for which %s is registered are constants, so it may guard other routes than the design shows", k.Name)
	}
	e.Guards = append(e.Guards, found.Guards...)
	for _, k := range found.Objects {
		e.Objects = append(e.Objects, b.Types[k.ID].design.Name)
	}
	b.handled = append(b.handled, handled{e, r, seen.Handler})
}

// finish traces the data of the endpoints. That comes last, since what any guard reads is left out.
func (b *bodies) finish() {
	b.markStored()
	guards := flow.Guards{Conditions: b.checks.Conditions, Helpers: b.checks.Helpers}
	analysis := flow.New(b.store, guards)
	for _, h := range b.handled {
		var data flow.Data
		switch {
		case h.handler.Method != nil:
			if !completes(func() { data = analysis.Of(h.handler) }) {
				b.result.Gapf(h.route.at, "the data of this route could not be traced, so it is taken to touch all that its handler's calls do")
				analysis = flow.New(b.store, guards) // its summaries are half made
				continue
			}
		case h.route.on != nil && b.store.Managed(b.syntaxOf(h.route.on)) != nil:
			data = analysis.OfRepository(b.store.Managed(b.syntaxOf(h.route.on)), h.route.method)
		default:
			continue
		}
		// A template seldom prints a credential of an entity that it is given.
		shown, hidden := those(data.Shown, func(a *storage.Attribute) bool { return !b.isSensitive(a) }), those(data.Shown, b.isSensitive)
		e := h.endpoint
		e.Traced, e.Reads, e.Writes, e.Returns = true, b.references(data.Reads), b.references(data.Writes), b.references(append(data.Returns, shown...))
		if len(data.GuessedReads)+len(data.GuessedWrites)+len(hidden) > 0 {
			e.Guessed = &model.Guessed{Reads: b.references(data.GuessedReads), Writes: b.references(data.GuessedWrites), Returns: b.references(hidden)}
		}
	}
}

// completes reports whether some work ends without a panic. The trees of code that does not
// compile can have any shape, and one odd method should cost no more than its routes.
func completes(work func()) (ok bool) {
	defer func() { ok = recover() == nil }()
	work()
	return true
}

// markStored marks the types that are stored, and adds one for each table that has no class.
func (b *bodies) markStored() {
	var names source.Names
	for _, k := range b.Types {
		names.Take(k.design.Name)
	}
	for _, t := range b.store.Tables {
		if t.Class != nil {
			b.tables[t] = b.Types[t.Class.ID].design.Type
		} else {
			b.tables[t] = b.addTable(names.Take(t.Name), t)
		}
		b.tables[t].Stored = true
	}
}

func (b *bodies) isSensitive(a *storage.Attribute) bool {
	owner := b.tables[a.Table]
	if a.Field != nil {
		owner = b.Types[a.Field.Class.ID].design.Type
	}
	declared := model.Find(owner.Attributes, source.Legal(a.Name))
	return declared != nil && declared.Sensitive
}

func (b *bodies) references(attributes []*storage.Attribute) (list []string) {
	for _, a := range attributes {
		list = append(list, model.Ref(b.tables[a.Table].Name, source.Legal(a.Name)))
	}
	slices.Sort(list)
	return list
}

func (b *bodies) addTable(name string, t *storage.Table) *model.Type {
	k := code.NewClass(&model.Type{Name: name, Description: "A table, as SQL in the code uses it."})
	for _, column := range t.Attributes {
		k.AddAttribute(&model.Attribute{Name: column.Name, Type: "String"}) // so that a credential is marked
		k.Attributes[len(k.Attributes)-1].Type = ""
	}
	b.result.Design.Types = append(b.result.Design.Types, k.Type)
	return k.Type
}
