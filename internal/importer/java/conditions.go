package java

import (
	"cmp"
	"slices"
	"strings"
)

// truth is whether something holds in a deployment that sets nothing from outside.
type truth int

const (
	no truth = iota
	maybe
	yes
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

// holds decides Spring's conditions on a bean. It also reports whether there are any.
func (a *accessReader) holds(app *application, list []annotation) (result truth, conditional bool) {
	result = yes
	for _, an := range a.expand(list) {
		own := maybe
		switch {
		case an.Name == "Profile" && !app.settings.ProfilesOpen:
			own = truthOf(slices.ContainsFunc(an.texts("value"), app.settings.Accepts))
		case isAmong(an.Name, "ConditionalOnProperty ConditionalOnBooleanProperty"):
			own = app.hasProperties(&an)
		case an.Name == "ConditionalOnExpression":
			own = app.meets(an.text("value"))
		case isAmong(an.Name, "ConditionalOnClass ConditionalOnWebApplication"), an.Name != "Profile" && !strings.HasPrefix(an.Name, "Conditional"):
			continue
		}
		result, conditional = min(result, own), true
	}
	return result, conditional
}

func (app *application) hasProperties(an *annotation) truth {
	result := yes
	for _, name := range an.values("name", "value") {
		key := strings.TrimPrefix(strings.TrimSuffix(an.text("prefix"), ".")+"."+name.Text, ".")
		switch value, isSet := app.settings.Get(key); {
		case !name.Known || strings.Contains(value, "${"):
			result = min(result, maybe)
		case !isSet:
			result = min(result, truthOf(an.text("matchIfMissing") == "true"))
		case an.text("havingValue") == "":
			result = min(result, truthOf(!strings.EqualFold(value, "false")))
		default:
			result = min(result, truthOf(strings.EqualFold(value, an.text("havingValue"))))
		}
	}
	return result
}

// meets decides an expression that is a property, or that compares one with a constant.
func (app *application) meets(expression string) truth {
	text, complete := app.settings.Resolve(expression)
	isCompound := hasWord(strings.Fields(strings.ToLower(text)), "and or not") || strings.ContainsAny(text, "(&|")
	text = strings.NewReplacer(" ", "", "'", "").Replace(text)
	left, right, compares := strings.Cut(text, "==")
	switch {
	case !complete || isCompound:
		return maybe
	case compares:
		return truthOf(left == right)
	case isAmong(text, "true !false false !true"):
		return truthOf(isAmong(text, "true !false"))
	}
	return maybe
}

// beanHolds is [accessReader.holds] for a method that makes a bean, with the classes around it.
func (a *accessReader) beanHolds(app *application, k *class, m *method) (truth, bool) {
	list := slices.Clone(cmp.Or(m, &method{}).Annotations)
	for around := a.syntaxOf(k); around != nil; around = around.Outer {
		list = append(list, a.Types[around.ID].Annotations...)
	}
	return a.holds(app, list)
}
