package storage

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

var (
	beanAnnotations     = []string{"RestController", "Controller", "Service", "Component", "Repository", "Singleton", "ApplicationScoped", "Path", "WebServlet", "RequestMapping"}
	injectedAnnotations = []string{"Autowired", "Inject", "Value", "Resource", "Context", "PersistenceContext", "EJB", "ConfigProperty", "Qualifier", "Setter"}
	valueType           = syntax.NewPattern(`^(String|int|long|double|Integer|Long|Double|BigDecimal|\[\])$`)
	containerType       = syntax.NewPattern(`^(\w*(Map|List|Set)|Collection|Atomic(Reference|Long|Integer))$`)
	machineryClass      = syntax.NewPattern(`Cach|Metric|(Utils?|Settings|Config|Properties|Client|Registry|Factory)$`)
	// machinery is what a bean keeps for its own running, and is nobody's data.
	machinery = syntax.NewPattern(`(?i)cache|lock|metric|stats|count|listener|handler|executor|future|task|pool|client|registry|timer|session|subscri|pending|prefix|processor|provider|factor|service|properties|config`)
)

// IsBean reports whether a class has one object, which serves every request.
func (s *Store) IsBean(k *syntax.Class) bool {
	return k.Annotations.Find(beanAnnotations...) != nil || k.Extends("HttpServlet")
}

// State returns the attribute for a field in which a bean keeps data, or nil.
func (s *Store) State(f *syntax.Field) *Attribute { return s.state[f] }

func (s *Store) findState(k *syntax.Class) {
	if !s.IsBean(k) || s.Is(k.Name, machineryClass) || k.Annotations.Find("ConfigurationProperties", "RequestScope", "RequestScoped") != nil {
		return
	}
	var t *Table
	for _, f := range k.Fields {
		if !s.keepsData(f) {
			continue
		}
		if t == nil {
			t = s.newTable(k, "")
		}
		s.state[f] = t.add(f.Name, f)
		if held := f.Type.Content(); held != nil && !held.IsEnum && !s.IsEntity(held) {
			s.addEntity(held).InMemory = true
		}
	}
}

func (s *Store) keepsData(f *syntax.Field) bool {
	held, name := f.Type.Content(), f.Type.String()
	switch {
	case f.Annotations.Find(injectedAnnotations...) != nil || s.Is(f.Name, machinery) || isInjected(f):
		return false
	case held != nil && !held.IsEnum && !s.isPlainData(held):
		return false
	case f.Init.Is(syntax.Literal) && !isAssigned(f):
		return false
	case f.IsFinal:
		return f.Init.Is(syntax.New) && (s.Is(name, containerType) || f.Type.Declared() != nil) && f.Name != strings.ToUpper(f.Name)
	}
	return s.Is(name, valueType) || s.Is(name, containerType) || f.Type.Declared() != nil
}

// isPlainData reports whether a class only holds values.
func (s *Store) isPlainData(k *syntax.Class) bool {
	isCollaborator := func(f *syntax.Field) bool {
		inner := f.Type.Declared()
		return inner != nil && (inner.IsInterface || s.IsBean(inner)) || f.Type.Is("Logger")
	}
	return s.IsEntity(k) || !k.IsAbstract && !s.IsBean(k) && len(k.Fields) > 0 && !s.Is(k.Name, machinery) &&
		k.Annotations.Find("Configuration", "ConfigurationProperties", "Slf4j") == nil && !slices.ContainsFunc(k.Fields, isCollaborator)
}

func isAssigned(f *syntax.Field) bool {
	for _, m := range f.Class.Methods {
		for n := range m.Body().All() {
			if (n.Is(syntax.Assign) || n.Is(syntax.Unary)) && n.Kid(0).Field == f {
				return true
			}
		}
	}
	return false
}

// isInjected reports whether a field is set up by a constructor's parameter, or by a method that the container calls.
func isInjected(f *syntax.Field) bool {
	for _, m := range f.Class.Methods {
		if (!m.IsConstructor || len(m.Params) == 0) && m.Name != "afterPropertiesSet" && m.Annotations.Find(append(injectedAnnotations, "PostConstruct")...) == nil {
			continue
		}
		for n := range m.Body().All() {
			if n.Is(syntax.Assign) && n.Kid(0).Field == f && !n.Kid(1).Is(syntax.New) {
				return true
			}
		}
	}
	return false
}
