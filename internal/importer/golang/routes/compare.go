package routes

import (
	"strings"
	"unicode"
)

// comparison is a constant that the code compares the request's method or path with.
type comparison struct {
	isPath, isPrefix bool
	with             string
}

const methodName = "method"

// equal returns the condition under which two values are equal.
func (m *machine) equal(x, y value) cond {
	return m.where(firstResult(x), func(x value) cond {
		return m.where(firstResult(y), func(y value) cond {
			if rank(x) < rank(y) {
				return m.equalRanked(y, x)
			}
			return m.equalRanked(x, y)
		})
	})
}

// firstResult returns the first of a call's results, and any other value as it is.
func firstResult(v value) value {
	if results, ok := v.(tuple); ok && len(results) > 0 {
		return results[0]
	}
	return v
}

// rank puts first the side of a comparison that says more about the caller.
func rank(v value) int {
	switch v := v.(type) {
	case null:
		return 0
	case literal:
		return 1
	case *object:
		switch {
		case v.taint.has(fromCredential):
			return 8
		case v.taint.has(fromCaller) && !v.taint.has(fromInput):
			return 7
		case v.taint != 0:
			return 6
		case !v.global:
			return 5
		}
		return 4
	}
	return 2
}

func (m *machine) equalRanked(x, y value) cond {
	if _, isNull := y.(null); isNull {
		if _, isLiteral := x.(literal); isLiteral {
			return never
		}
		return m.not(m.present(x))
	}
	switch x := x.(type) {
	case literal:
		other, _ := y.(literal)
		return condOf(x.value == other.value)
	case cond:
		if n, isNumber := numberOf(y); isNumber { // the result of a comparison in constant time
			y = condOf(n == 1)
		}
		return m.choose(m.truth(y), x, m.not(x))
	case *object:
		switch other := y.(type) {
		case cond:
			return m.choose(other, m.truth(x), m.not(m.truth(x)))
		case literal:
			if other.isZero() && (other.name == "" || other.value == "") {
				return m.not(m.nonZero(x))
			}
			return m.equalConstant(x, other.label(), other.name)
		case *object:
			return m.equalObjects(x, other)
		}
	}
	return m.fresh(noiseAtom)
}

// nonZero differs from present for a value that is sure to exist, and may yet be empty.
func (m *machine) nonZero(o *object) cond {
	switch {
	case m.request == nil:
		return m.fresh(noiseAtom)
	case strings.Contains(o.name, "&") && o.isAboutCaller():
		return m.bit(o)
	case o.exists && o.part == notRequest && !o.isError:
		return m.undecided(o, "", "empty")
	}
	return m.objectPresent(o)
}

func (m *machine) equalConstant(o *object, constant, name string) cond {
	r := m.request
	switch {
	case r == nil:
		return m.fresh(noiseAtom)
	case value(o) == r.method && constant == "OPTIONS":
		return never // a preflight request does none of the work
	case value(o) == r.method || isPath(o):
		r.compared = append(r.compared, comparison{isPath: isPath(o), with: o.source + constant})
	case o.name == lengthName:
		return m.undecided(o, "", constant)
	case o.taint.has(fromCredential):
		if secretWords.in(name) || credentialWords.in(name) && !strings.EqualFold(constant, "bearer") || !schemes[strings.ToLower(strings.TrimSpace(constant))] {
			return m.objectPresent(o)
		}
		return m.and(m.objectPresent(o), m.undecided(o, "", constant))
	case o.taint.has(fromCaller) && !o.taint.has(fromInput) && signedOutWords.in(constant+" "+name):
		return m.not(m.signedIn())
	case o.taint.has(fromCaller) && !o.taint.has(fromInput) && lockedOutWords.in(constant+" "+name):
		return never
	case o.isAboutCaller() && (signedInWords.in(constant+" "+name) || strings.EqualFold(constant, "normal")) && !namesRight(o.name):
		return m.signedIn()
	case o.taint.has(fromCaller) && (strings.HasSuffix(o.name, "&"+constant) || strings.Contains(o.name, "&") && constant == "1"):
		return m.bit(o)
	case o.isAboutCaller() && namesRight(o.title()) && noneWords.in(name):
		return m.not(m.objectPresent(o))
	case o.taint == fromCaller && strings.EqualFold(o.name, "id") && namesRight(name):
		return m.role(name)
	case o.isAboutCaller() && (roleFieldWords.in(o.name) || o.called && len(o.args) == 0 && namesRight(constant)):
		return m.role(constant)
	case o.isAboutCaller() && (namesRight(o.title()) || o.holder == "" || rankWords.starts(strings.TrimPrefix(o.name, o.holder))) || o.taint.has(fromCaller) && !o.taint.has(fromInput) && namesRight(constant+" "+name):
		return m.role(o.title() + "=" + constant)
	}
	return m.undecided(o, o.title()+" is "+constant, constant)
}

// bit returns the role for one bit of the caller's rights: the name of its constant, or else of
// the function that tests it.
func (m *machine) bit(o *object) cond {
	switch name := o.name[strings.LastIndex(o.name, "&")+1:]; {
	case hasLetter(name):
		return m.role(name)
	case m.function.result().is(boolKind) && len(m.params) == 0:
		return m.role(m.short)
	}
	return m.role(o.title())
}

func hasLetter(s string) bool { return strings.ContainsFunc(s, unicode.IsLetter) }

var rankWords = wordsOf("type kind status state tier plan class category rank id uid name username login email subject")

var noneWords = wordsOf("none")

var schemes = setOf("bearer basic token digest")

func (m *machine) equalObjects(x, y *object) cond {
	switch isCaller := x.taint.has(fromCaller); {
	case x == y || x.global && y.global && x.library != "" && keyOf(x) == keyOf(y):
		return always
	case x.isError && y.isError || x.isError && y.global || y.isError && x.global:
		for _, e := range [...]*object{x, y} {
			if isUnknown := len(e.args) == 0 && !e.global; isUnknown && m.request != nil {
				return m.newAtom(atom{kind: noiseAtom}, [2]any{e, x.name + y.name})
			}
		}
		return never
	case m.request == nil:
		return m.fresh(noiseAtom)
	case x.taint.has(fromCredential) && y.taint.has(fromInput):
		return m.lucky(x)
	case x.taint.has(fromCredential):
		return m.objectPresent(x)
	case y.global && y.name == "Nil" && strings.Contains(y.library, "uuid"):
		return m.not(m.nonZero(x))
	case y.global && y.taint == 0:
		return m.equalConstant(x, y.name, y.name)
	case !m.request.inHandler() && x.taint.has(fromInput) && (credentialWords.in(x.name) || credentialWords.in(y.name)) && !notIdentityWords.in(x.name+" "+y.name):
		return m.signedIn()
	case !isCaller || secretWords.in(x.name) || secretWords.in(y.name):
	case x.taint == fromCaller && y.taint == fromCaller && x.holder != "" && x.holder == y.holder && x.name != y.name && idWords.in(x.name) && idWords.in(y.name):
		return m.fresh(luckAtom) // the caller's record agrees with itself, as when their default team is one of theirs
	case y.taint.has(fromInput) && (idWords.in(x.name) || namesCaller(x.name)) && (!x.taint.has(fromID) || y.taint.has(fromCaller) || namesCaller(x.name)):
		owns := m.ownerBy(ownedThrough(x, y))
		for _, a := range m.support(owns) {
			m.request.atoms[a].isMatched = m.request.atoms[a].isMatched || y.entity == nil
		}
		return owns
	case y.taint == 0 && y.entity != nil && y.request != 0 && (idWords.in(y.name) || namesCaller(y.name)) && !notIdentityWords.in(y.title()):
		return m.ownerBy(ownedThrough(x, y))
	case y.taint == 0 && y.request != 0 && y.of != nil && idWords.in(x.name) && idWords.in(y.name) && identityWords.in(y.name):
		return m.owner(nil) // of something whose type is not known
	case y.taint == 0 && x.isAboutCaller() && y.name != "":
		return m.role(x.title() + "=" + y.name)
	}
	return m.undecided(x, "", y)
}

// atLeast returns the condition under which x >= y.
func (m *machine) atLeast(x, y value) cond {
	return m.where(firstResult(x), func(x value) cond {
		return m.where(firstResult(y), func(y value) cond {
			a, aKnown := numberOf(x)
			b, bKnown := numberOf(y)
			left, _ := x.(*object)
			right, _ := y.(*object)
			switch {
			case aKnown && bKnown:
				return condOf(a >= b)
			case m.request == nil || left == nil && right == nil:
				return m.fresh(noiseAtom)
			case left != nil && b == 1 && y.(literal).name == "":
				return m.nonZero(left)
			case right != nil && aKnown && a == 0 && x.(literal).name == "":
				return m.not(m.nonZero(right))
			case left != nil && labelOf(y) != "" && left.isAboutCaller() && namesRight(left.title()):
				return m.level(left, ">=", y)
			case right != nil && labelOf(x) != "" && right.isAboutCaller() && namesRight(right.title()):
				return m.not(m.level(right, ">", x))
			}
			return m.undecided(m.derived(x, y), "", nil)
		})
	})
}

// resembles returns the condition under which a test such as strings.HasPrefix holds.
func (m *machine) resembles(test string, subject, part value) cond {
	o, isObject := subject.(*object)
	constant, isConstant := textOf(part)
	switch {
	case m.request == nil:
		return m.fresh(noiseAtom)
	case test == "EqualFold":
		markEdited(subject, part)
		return m.equal(subject, part)
	case isPath(subject) && isConstant && test == "HasPrefix":
		m.request.compared = append(m.request.compared, comparison{true, true, o.source + constant})
	case isObject && o.taint.has(fromCredential) && test == "HasPrefix" && hasLetter(constant) && !schemes[strings.ToLower(strings.TrimSpace(constant))]:
		// The caller chooses which kind to send, so what is asked of one kind is not asked of all.
		words := tokenSubject + " is of the kind " + strings.TrimSpace(constant)
		return m.and(m.objectPresent(o), m.newAtom(atom{kind: inputAtom, name: words, subject: tokenSubject}, "input "+words))
	case isObject && o.taint.has(fromCredential):
		return m.and(m.objectPresent(o), m.undecided(o, "", constant))
	case isObject && isConstant && o.isAboutCaller() && namesRight(o.title()):
		return m.role(constant)
	}
	return m.undecided(m.derived(subject, part), "", nil)
}
