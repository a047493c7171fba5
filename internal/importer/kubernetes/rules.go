package kubernetes

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/model"
)

// The limits on the product of the lists of one rule, and of all rules.
const (
	maxRuleGrants = 100_000
	maxGrants     = 5_000_000
)

// rule is a PolicyRule, multiplied out.
type rule struct {
	at     model.Position
	grants []grant
}

// grant is one verb, or the wildcard, on one set of objects.
type grant struct {
	kubename.Target
	verb string
}

// covers reports whether the grant is for a verb on a class, in whatever scope.
func (g grant) covers(c class, verb string) bool {
	return (g.verb == wildcard || g.verb == verb) && g.Class.Contains(c)
}

// includes reports whether the grant gives all of another.
func (g grant) includes(inner grant) bool {
	return g.covers(inner.Class, inner.verb) && g.Scope.Contains(inner.Scope)
}

// narrow returns the grants as they hold in one namespace, where URLs have no place.
func narrow(grants []grant, namespace string) (narrowed []grant) {
	for _, g := range grants {
		if !g.URL {
			g.Namespace = namespace
			narrowed = append(narrowed, g)
		}
	}
	return narrowed
}

func (c *cluster) readRule(v source.Value, namespace string) rule {
	v.NoteUnknown("verbs", "apiGroups", "resources", "resourceNames", "nonResourceURLs")
	r := rule{at: v.At()}
	verbs, groups, resources := v.Get("verbs").Texts(), v.Get("apiGroups").Texts(), v.Get("resources").Texts()
	names, urls := v.Get("resourceNames").Texts(), v.Get("nonResourceURLs").Texts()
	size := float64(len(verbs)) * (float64(len(groups))*float64(len(resources))*float64(max(1, len(names))) + float64(len(urls)))
	if c.grantCount += int(min(size, maxRuleGrants)); c.grantCount > maxGrants {
		c.FailLimitf(r.at, "with this rule, the files come to more than the limit of %d grants", maxGrants)
		return r
	} else if size > maxRuleGrants {
		c.FailLimitf(r.at, "this rule's lists multiply to more than the limit of %d grants", maxRuleGrants)
		return r
	} else if !c.memory.cover(c.grantCount) {
		return r
	}
	switch {
	case len(urls) > 0 && namespace != "":
		c.gapRefused(r.at, "a Role cannot grant non-resource URLs")
		urls = nil
	case len(urls) > 0 && len(groups)+len(resources)+len(names) > 0:
		c.gapRefused(r.at, "a rule cannot have both resources and non-resource URLs")
	case len(verbs) == 0 || len(urls) == 0 && (len(groups) == 0 || len(resources) == 0):
		c.gapRefused(r.at, "a rule needs verbs, and either apiGroups with resources or nonResourceURLs")
	}
	c.gapPlaceholders(r.at, slices.Concat(verbs, groups, resources, names)...)
	c.noteLiterals(r.at, slices.Concat(slices.DeleteFunc(slices.Clone(verbs), isOwnVerb), groups, resources), names)
	for _, t := range targetsOf(groups, resources, names, urls) {
		t.Namespace = namespace
		for _, verb := range verbs {
			r.grants = append(r.grants, grant{t, verb})
		}
	}
	return r
}

func targetsOf(groups, resources, names, urls []string) (targets []target) {
	for _, group := range groups {
		for _, resource := range resources {
			whole := class{Group: group, Resource: resource}.In("")
			if len(names) == 0 {
				targets = append(targets, whole)
			}
			for _, name := range names {
				whole.Name, whole.Named = name, true
				targets = append(targets, whole)
			}
		}
	}
	for _, url := range urls {
		if prefix := strings.TrimRight(url, wildcard); prefix != url {
			url = prefix + wildcard
		}
		targets = append(targets, class{URL: true, Resource: url}.In(""))
	}
	return targets
}

// isOwnVerb reports whether a verb is an application's own, which it may spell as it likes.
func isOwnVerb(verb string) bool {
	return !strings.Contains(verb, wildcard) && !slices.Contains(standardVerbs, strings.ToLower(strings.TrimSpace(verb)))
}

// noteLiterals points out words that look like more than Kubernetes takes them for.
func (c *cluster) noteLiterals(at model.Position, words, names []string) {
	for _, word := range words {
		if word != wildcard && strings.Contains(strings.TrimPrefix(word, "*/"), wildcard) {
			c.Notef(at, "Kubernetes takes the * in %q literally, and so does the design", word)
		} else if word != strings.ToLower(strings.TrimSpace(word)) {
			c.Notef(at, "Kubernetes compares %q exactly, so it is not %q, there or in the design", word, strings.ToLower(strings.TrimSpace(word)))
		}
	}
	if slices.Contains(names, wildcard) {
		c.Notef(at, "in resourceNames, * is not a wildcard: this rule is for an object that is named *")
	}
	if slices.Contains(names, "") {
		c.Notef(at, `an empty resource name matches requests that name no object, so this rule lets one list, watch, create and delete them all, if it has those verbs`)
	}
}
