package java

import (
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// shiroFirewalls reads Shiro's filter chain definitions from beans, XML and INI files.
func (a *accessReader) shiroFirewalls(app *application) (firewalls []firewall) {
	add := func(rules []urlRule) {
		if list := (ruleList{scope: everything, rules: rules}); rules != nil {
			a.noteDoubts(app, &list)
			firewalls = append(firewalls, firewall{list})
		}
	}
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		isFactory := m.Returns.Is("ShiroFilterFactoryBean", "ShiroFilterChainDefinition", "DefaultShiroFilterChainDefinition") ||
			m.Returns.Declared() != nil && m.Returns.Declared().Extends("ShiroFilterFactoryBean")
		if isFactory && m.Annotations.Find("Bean") != nil {
			add(a.shiroRulesIn(a.follow(app, k, m), a.at(m.Class.File, m.Line)))
		}
	})
	for _, f := range app.files(".xml", "filterChainDefinition") {
		for _, bean := range project.ParseXML(f).All("bean") {
			add(a.shiroRulesOfBean(bean))
		}
	}
	for _, f := range a.ruleFiles(app, ".ini", "[urls]") {
		add(a.shiroRulesOfINI(project.Documents(f)[0]))
	}
	return firewalls
}

func (a *accessReader) shiroFilterNamed(class string) *setup.Value {
	if k := a.classNamed(nil, class); k != nil {
		return &setup.Value{Kind: setup.Object, Class: a.syntaxOf(k)}
	}
	return &setup.Value{Kind: setup.Library, Name: class}
}

func (a *accessReader) shiroRulesOfBean(bean *project.Element) []urlRule {
	s := shiroFilter{own: map[string]*setup.Value{}}
	var chains []project.Entry
	for _, property := range bean.Children {
		switch property.Value("name") {
		case "loginUrl":
			s.loginURL = property.Value("value")
		case "filterChainDefinitions":
			chains = append(chains, project.Lines(property.Value("value"), property.At)...)
		case "filterChainDefinitionMap":
			for _, e := range property.All("entry") {
				chains = append(chains, project.Entry{Key: e.Value("key"), Value: e.Value("value"), At: e.At})
			}
			if chains == nil {
				a.result.Gapf(property.At, "these URL rules are made by another bean, so the design leaves them out")
			}
		case "filters":
			for _, e := range property.All("entry") {
				if class := e.Child("bean").Value("class"); class != "" {
					s.own[e.Value("key")] = a.shiroFilterNamed(class)
				}
			}
		}
	}
	return s.rules(chains)
}

func (a *accessReader) shiroRulesOfINI(entries []project.Entry) []urlRule {
	s := shiroFilter{own: map[string]*setup.Value{}}
	for _, e := range entries {
		switch {
		case e.Section != "main" && e.Section != "filters":
		case isAmong(e.Key, "shiro.loginUrl authc.loginUrl"):
			s.loginURL = e.Value
		case !strings.Contains(e.Key, "."):
			s.own[e.Key] = a.shiroFilterNamed(e.Value)
		}
	}
	return s.rules(those(entries, func(e project.Entry) bool { return e.Section == "urls" }))
}

func (a *accessReader) shiroRulesIn(trace setup.Trace, at model.Position) (rules []urlRule) {
	s := shiroFilter{own: map[string]*setup.Value{}}
	for _, call := range trace.Calls {
		if call.Name == "setLoginUrl" && call.Item(0).Is(setup.Text) {
			s.loginURL = call.Item(0).Name
		}
		if call.Name == "put" && call.Receiver.Is(setup.Call, "getFilters") {
			s.own[call.Item(0).Name] = call.Item(1)
		}
		for i := 0; call.Name == "setFilters" && i < len(call.Item(0).Keys); i++ {
			s.own[call.Item(0).Keys[i].Name] = call.Item(0).Item(i)
		}
	}
	add := func(pattern, chain, written *setup.Value) {
		rule := urlRule{matcher: unreadableMatcher(), allows: condition("filters that are not known"), at: a.whereIs(written, at), unsure: written.Unsure}
		switch {
		case pattern.Kind == setup.Text && chain.Kind == setup.Text:
			for _, known := range s.rules([]project.Entry{{Key: pattern.Name, Value: chain.Name, At: rule.at}}) {
				known.unsure = rule.unsure
				rules = append(rules, known)
			}
			return
		case pattern.Kind == setup.Text:
			rule.matcher = antMatcher(pattern.Name)
		case chain.Kind == setup.Text:
			rule.allows = s.chain(chain.Name, "*")
		}
		rules = append(rules, rule)
	}
	for _, call := range trace.Calls {
		switch first := call.Item(0); {
		case call.Name == "addPathDefinition":
			add(first, call.Item(1), call)
		case call.Name == "setFilterChainDefinitions" && first.Kind == setup.Text:
			rules = append(rules, s.rules(project.Lines(first.Name, a.whereIs(call, at)))...)
		case !call.Is(setup.Call, "setFilterChainDefinitionMap", "addPathDefinitions", "setFilterChainDefinitions") || first.Is(setup.Call, "getFilterChainMap"):
		case first.Kind != setup.Map:
			add(first, first, call)
		default:
			for i, key := range first.Keys {
				add(key, first.Item(i), key)
			}
			if first.Name == "HashMap" && len(first.Keys) > 1 {
				a.result.Gapf(a.whereIs(call, at), "these URL rules are in a HashMap, which does not keep their order; the design has them as they are written")
			}
		}
	}
	return rules
}
