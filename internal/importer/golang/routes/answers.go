package routes

import (
	"go/ast"
	"slices"
	"strconv"
	"strings"
)

// failWhen records where, on the current path, the request is answered with an error, and
// where that error is a refusal.
func (m *machine) failWhen(when, refusal cond) {
	r := m.request
	when = m.without(m.and(m.path, when), r.passed)
	r.failed, r.denied = m.or(r.failed, when), m.or(r.denied, m.and(when, refusal))
	if last := len(r.tests) - 1; last >= 0 && when != never && m.powerful(when) == never {
		r.tests[last].decides = true
	}
}

// require ends the request unless a condition holds.
func (m *machine) require(c cond) {
	m.failWhen(m.not(c), always)
	m.path = m.and(m.path, c)
}

// isErrorStatus returns the condition under which a value is a status of 400 or more.
func (m *machine) isErrorStatus(v value) cond {
	return m.where(v, func(v value) cond {
		n, ok := numberOf(v)
		if s, isText := textOf(v); isText && len(s) == 3 {
			n, _ = strconv.Atoi(s) // beego's Abort takes its status as text
			ok = true
		}
		return condOf(ok && 400 <= n && n < 600)
	})
}

// refuses returns the condition under which a status, a message or an error is about permission.
func (m *machine) refuses(v value, depth int) cond {
	return m.mentions(v, depth, denialWords, "401", "403")
}

// noteChallenge records that the current stage answers with the status 401.
func (m *machine) noteChallenge(answer value) {
	if m.intersects(m.path, m.mentions(answer, 3, challengeWords, "401")) {
		m.request.stage().challenges = true
	}
}

// crashes returns the condition under which an answer blames the server.
func (m *machine) crashes(v value) cond { return m.mentions(v, 3, crashWords, "500") }

func (m *machine) mentions(v value, depth int, words vocabulary, statuses ...string) cond {
	return m.where(v, func(v value) cond {
		found := never
		switch v := v.(type) {
		case literal:
			return condOf(slices.Contains(statuses, fragmentsOf(v)) || words.in(v.label()))
		case *object:
			if (v.global || v.isError || v.typ.isError()) && (words.in(v.name) || words.in(v.typ.label())) {
				return always
			}
			for i := 0; depth > 0 && i < len(v.args); i++ {
				found = m.or(found, m.mentions(v.args[i], depth-1, words, statuses...))
			}
			if v.open || v.part != notRequest {
				return found
			}
		}
		if depth > 0 {
			inside(v, func(item value) { found = m.or(found, m.mentions(item, depth-1, words, statuses...)) })
		}
		return found
	})
}

// reportsError returns the condition under which the body of an answer says that the request failed.
func (m *machine) reportsError(body value) cond {
	found := never
	check := func(name string, v value) {
		switch strings.ToLower(name) {
		case "error", "err", "errors", "errmsg":
			found = m.or(found, m.where(v, func(v value) cond {
				l, isLiteral := v.(literal)
				return condOf(isLiteral && !l.isZero() || v == value(always) || isFailure(v))
			}))
		case "success", "ok":
			if flag, ok := v.(cond); ok {
				found = m.or(found, m.not(flag))
			}
		case "status", "code", "statuscode":
			found = m.or(found, m.or(m.isErrorStatus(v), m.where(v, func(v value) cond { return condOf(failureWords.in(labelOf(v))) })))
		}
	}
	switch body := body.(type) {
	case *table:
		for _, key := range body.keys {
			check(labelOf(key), body.cells[keyOf(key)].value)
		}
	case *object:
		if body.open || body.part != notRequest {
			break
		}
		for _, name := range sortedKeys(body.fields) {
			check(name, body.fields[name].value)
		}
	}
	return found
}

// noteAnswer watches a call that has the request at hand, and reports whether it answers it.
func (m *machine) noteAnswer(holder *object, name string, args []value) bool {
	r := m.request
	writes := holder != nil && isWriter(holder) || slices.ContainsFunc(args, func(v value) bool { return holds(v, 1, isWriter) })
	if !writes && name != "Encode" || loggingWords.starts(name) || strings.HasPrefix(name, "Get") || strings.HasPrefix(name, "Default") || strings.HasSuffix(name, "Parser") {
		return false
	}
	failure, refusal := condOf(failureWords.in(name) && len(args) > 0), condOf(denialWords.in(name))
	for _, arg := range args {
		failure = m.without(failure, m.where(arg, func(v value) cond { n, _ := numberOf(v); return condOf(200 <= n && n < 300) }))
	}
	for _, arg := range args {
		failure = m.or(failure, m.or(m.isErrorStatus(arg), m.reportsError(arg)))
	}
	if failure == never && !answers.starts(name) {
		return false
	}
	if strings.Contains(name, "Redirect") && m.turnsAway(args) {
		failure, refusal, r.stage().challenges = always, always, true
	}
	if strings.HasPrefix(name, "Abort") {
		r.aborted = m.or(r.aborted, m.path)
	}
	if failure != never {
		m.noteChallenge(&list{items: args})
		m.failWhen(failure, m.or(refusal, m.refuses(&list{items: args}, 3)))
		r.crashed = m.or(r.crashed, m.and(m.path, m.crashes(&list{items: args})))
	}
	if r.answered = m.or(r.answered, m.path); endings[name] || name == "Abort" && len(args) > 0 {
		m.failWhen(condOf(!m.reachesPowerful()), always)
		m.path = never
	}
	return true
}

// turnsAway reports whether a redirect is a refusal: no caller with every right gets it, or some
// get it only for want of a right, and it leads to signing in or comes from middleware. Middleware
// that leads to signing in always refuses.
func (m *machine) turnsAway(args []value) bool {
	possible := m.powerful(m.path)
	leadsTo := func(words vocabulary) bool { // and not merely back to the same path, as with another scheme
		return slices.ContainsFunc(args, func(v value) bool { return words.in(strings.TrimSuffix(fragmentsOf(v), m.request.path)) })
	}
	inHandler := m.request.inHandler()
	return possible == never || leadsTo(signInWords) && !inHandler || !m.implies(m.path, possible) && (leadsTo(denialWords) || !inHandler)
}

// noteAnswerByName takes an own function for an error's answer if it is named like one and
// writes an answer, whatever status it gives.
func (m *machine) noteAnswerByName(c *closure, args []value, before cond) {
	isRefusal := slices.ContainsFunc(args, func(v value) bool { return keyOf(v) == any(int64(401)) || keyOf(v) == any(int64(403)) })
	if c.decl == nil || !failureWords.in(c.short) && !isRefusal || loggingWords.starts(c.short) || len(c.results) > 1 || c.result().is(boolKind) || m.request.isHandler(c.function) {
		return
	} else if !slices.ContainsFunc(args, func(v value) bool { return carries(v, 2) }) {
		return
	}
	after := m.path
	m.path = before
	if denialWords.in(c.short) && len(c.results) == 0 && !questionWords.starts(c.short) && m.request.answered == never {
		m.failWhen(condOf(!m.reachesPowerful()), always)
	}
	answered := m.request.answered
	if i := slices.IndexFunc(c.params, func(p variable) bool { return p.typ.isError() }); answered != never && i < 0 && !questionWords.starts(c.short) && !m.tellsApart(answered, before) {
		answered = always
	} else if given := args[max(0, len(args)-len(c.params)):]; answered != never && i >= 0 && i < len(given) {
		answered = m.or(answered, m.present(given[i]))
	}
	m.failWhen(answered, m.or(condOf(denialWords.in(c.short)), m.refuses(&list{items: args[min(1, len(args)):]}, 3)))
	m.path = after
}

// tellsApart reports whether a condition depends on the caller, on some path.
func (m *machine) tellsApart(c, path cond) bool {
	return slices.ContainsFunc(m.callerAtoms(m.within(c, path)), func(a int32) bool { return a != signedInFact })
}

// judge reads what a handler returns: an error, or a status.
func (m *machine) judge(f *function, result value) (failure, refusal cond) {
	for i, v := range m.spread(result, len(f.results)) {
		if t := f.results[i].typ; t.isError() {
			failure = m.or(failure, m.where(v, func(v value) cond {
				_, isNull := v.(null)
				return condOf(!isNull)
			}))
		} else if t.is(numberKind) {
			failure = m.or(failure, m.isErrorStatus(v))
		} else if failure = m.or(failure, m.where(v, m.reportsError)); i > 0 || len(f.results) > 1 {
			continue
		}
		m.noteChallenge(v)
		refusal = m.or(refusal, m.refuses(v, 3))
		m.request.crashed = m.or(m.request.crashed, m.and(m.path, m.crashes(v)))
	}
	return failure, refusal
}

// unheeded is a check that writes an error and lets the request go on.
type unheeded struct {
	passes cond
	site   site
	reason string
}

// fallsOn reports whether an if statement ends in a call with no return, and more work follows.
func fallsOn(s *ast.IfStmt, following []ast.Stmt) bool {
	if s.Else != nil || len(s.Body.List) == 0 || len(following) == 0 {
		return false
	}
	_, endsInCall := s.Body.List[len(s.Body.List)-1].(*ast.ExprStmt)
	return endsInCall && slices.ContainsFunc(following, func(next ast.Stmt) bool {
		_, isReturn := next.(*ast.ReturnStmt)
		return !isReturn
	})
}

// runUnheeded runs such a statement. If it refuses the caller in the handler itself, the
// work is done all the same.
func (m *machine) runUnheeded(s *ast.IfStmt) {
	r, before := m.request, m.path
	failed, denied := r.failed, r.denied
	m.run(s)
	refused := m.and(m.and(m.path, r.denied), m.without(r.failed, failed))
	if refused != never && r.isHandler(m.function) && r.inHandler() && m.powerful(refused) == never {
		r.unheeded = append(r.unheeded, unheeded{m.without(before, refused), site{m.name, s.Pos()}, "it writes an error and does not return, so the handler goes on"})
		r.failed, r.denied = m.or(failed, m.without(r.failed, refused)), m.or(denied, m.without(r.denied, refused))
	}
}

// asksIfWritten reports whether a method is named as asking whether the answer has been written:
// Written, as routers have it, or the like of HeaderWritten and StatusWritten.
func asksIfWritten(name string) bool {
	before, after, found := strings.Cut(name, "Written")
	return found && (before+after == "" || aboutWritten[before+after])
}

var aboutWritten = setOf("Header Headers Response Status")

// written answers a chain that asks whether it should stop, since an error has been written.
func (m *machine) written(question string) value {
	if !strings.Contains(question, "Status") {
		return m.request.failed
	}
	return m.merge(m.request.failed, number(1), number(0))
}
