package analysis

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// Risk is the level of the rules that need nothing declared: they say what is
// dangerous in a design as it stands.
const Risk Level = "risk"

// Step is one link in the chain that shows a risk.
type Step struct {
	// From is a user or a public node, or else what an earlier step gained.
	From string `json:"from"`
	// To is another user, an attribute, the selectors gained, or "everything".
	To         string   `json:"to"`
	Text       string   `json:"text"`              // the step as a sentence
	Operations []string `json:"operations"`        // those that it uses
	Role       string   `json:"role,omitempty"`    // the role held that allows the first of them
	Source     string   `json:"source,omitempty"`  // "file:line" of the rule that allows it
	Binding    string   `json:"binding,omitempty"` // "file:line" where From is given Role
}

const (
	publicAccessID    = "public-access"
	superuserID       = "superuser"
	escalationPathID  = "escalation-path"
	sensitiveAccessID = "sensitive-access"
)

var riskRules = []Rule{
	subjectRule(publicAccessID, "Anybody at all can change data, or reach a sensitive attribute."),
	subjectRule(superuserID, "A user may do everything."),
	subjectRule(escalationPathID, "A user can gain a superuser's rights, or another user's."),
	subjectRule(sensitiveAccessID, "A user reads a sensitive attribute of all objects."),
	staleAccess,
	importGap,
}

// subjectRule returns a rule that reports its share of the subjects' risks. They are
// found together, because a subject gets only its most serious.
func subjectRule(id, summary string) Rule {
	return Rule{ID: id, Level: Risk, Severity: Warning, Summary: summary, local: true, run: func(p *pass) { p.reportShare(p.risks()) }}
}

func (p *pass) reportShare(risks []Finding) {
	for _, f := range risks {
		if f.Rule == p.rule.ID {
			p.report(f)
		}
	}
}

// danger is what a subject can come to. The greater is the worse.
type danger int

const (
	harmless         danger = iota
	readsData               // a cluster's config maps or logs; a risk only if the subject is public
	changesData             // likewise
	readsSomeSecret         // likewise
	becomesUser             // who has other rights
	gainsAllSecrets         // through an escalation, as no other user
	readsAllSecrets         // by its own rights
	becomesReader           // of all secrets, as another user
	becomesSuperuser        // through an escalation
	isSuperuser
	isPublic // added to any of the others
)

// rankRisks puts the risks, which stand first, in the order of their danger.
func rankRisks(findings []Finding) {
	end := 0
	for end < len(findings) && findings[end].Level == Risk {
		end++
	}
	slices.SortStableFunc(findings[:end], func(a, b Finding) int {
		return cmp.Or(cmp.Compare(b.danger, a.danger), cmp.Compare(len(a.Steps), len(b.Steps)))
	})
}

// risksSpanUsers reports whether one user's risk can depend on other users, or on
// roles that it does not hold, so that it is not local.
func (r *Result) risksSpanUsers() bool {
	return slices.ContainsFunc(r.Design.Types, func(t *model.Type) bool { return len(t.Escalations) > 0 }) ||
		slices.ContainsFunc(r.Design.Roles, func(n *model.Node) bool { return n.SuperuserIn != "" }) ||
		slices.ContainsFunc(r.Design.Users, func(u *model.User) bool { return len(u.Groups)+len(u.Builtin) > 0 })
}

// findRisks returns at most one finding for each user and each public node, and one
// note of what the platform needs for itself.
func (p *pass) findRisks() []Finding {
	a := newAssessor(p)
	if a == nil {
		return nil
	}
	return a.findings(p, func(string) bool { return true })
}

func (a *assessor) findings(p *pass, wanted func(user string) bool) (findings []Finding) {
	for _, id := range a.publicNodes {
		s := a.nodeSubject(id)
		if found := a.assess(s.own, true); found.worst() > harmless {
			findings = append(findings, a.finding(s, found))
		}
	}
	var platform []string
	glances := a.newGlances()
	for id, u := range p.eachUser {
		if !a.mayBeAtRisk(id) || !wanted(u.Name) || a.isSettled(id, glances, p.trial) {
			continue
		}
		s := a.userSubject(id)
		found, excuse := a.assessOwn(s)
		if a.restsOn(u.Name, found, excuse); found.worst() > harmless {
			findings = append(findings, a.finding(s, found))
		} else if f, reads := a.publicReading(p, s); reads {
			findings = append(findings, f)
		} else if !s.builtin.Empty() && a.assess(s.builtin, false).worst() > harmless {
			platform = append(platform, s.Name)
		}
	}
	if platform != nil {
		findings = append(findings, platformNote(platform))
	}
	return findings
}

func platformNote(users []string) Finding {
	return Finding{
		Rule: superuserID, Severity: Note, Entry: "builtin", At: model.Path{"users", users[0]}, Related: users, danger: -1,
		Message: "The platform's own defaults give far-reaching access to " + words.Count(len(users), "user") + ": " + and(users) + ".",
		Details: users,
	}
}

// finding reports the worst of what a subject can come to, with the rest as details.
func (a *assessor) finding(s *riskSubject, found *assessment) Finding {
	worst := found.exposures[0]
	f := Finding{Rule: worst.rule(s.public), Subject: s.Name, At: model.Path{"roles", s.Name}, danger: worst.danger}
	if s.User {
		f.At = model.Path{"users", s.Name}
		if id, twin := a.Node(s.Name); twin && s.public && a.Nodes[id].Public {
			f.Entry = "user" // so that its key differs from that of the node's finding
		}
	}
	f.Message = s.Name + " " + a.limitedClaim(s, found, worst) + "."
	if s.public {
		f.Message, f.danger = s.Name+" stands for anybody, and "+a.limitedClaim(s, found, worst)+".", f.danger+isPublic
	}
	a.addEvidence(&f, s, found, worst)
	f.Source = cmp.Or(f.Steps[0].Binding, f.Steps[0].Source)
	for _, other := range found.exposures[1:] {
		f.Details = append(f.Details, "Also, it "+a.limitedClaim(s, found, other)+a.cite(s, found, other)+".")
	}
	if members := a.membersOf(s); members != nil {
		f.Details = append(f.Details, "This holds for "+words.Count(len(members), "member")+" too: "+and(members)+".")
	}
	f.remedies = func() []Fix { return a.remedies(s, f.Rule) }
	return f
}

func (e exposure) rule(public bool) string {
	switch {
	case public:
		return publicAccessID
	case e.danger == isSuperuser:
		return superuserID
	case e.danger == becomesSuperuser, e.danger == becomesReader, e.danger == becomesUser:
		return escalationPathID
	}
	return sensitiveAccessID
}

// limitedClaim is [assessor.claim], with the conditions of the subject's own operations that it rests on.
func (a *assessor) limitedClaim(s *riskSubject, found *assessment, e exposure) string {
	text := a.claim(found, e)
	if !a.anyIf {
		return text
	}
	h, _ := a.principal(s.Subject) // it is from this design
	starts := SetOf(a.startsOf(s, found, e)...)
	if e.danger == isSuperuser {
		starts = s.all
	} else if e.move == noMove && e.ops.Intersects(h.Allowed) {
		return text
	}
	limited := a.sometimes(h, starts)
	if limited.Empty() {
		return text
	}
	op := limited.first()
	return strings.TrimSuffix(text, " of all objects") + ", under a condition: " + a.Operations[op].Name + " is allowed if " + a.Sentence(a.access(h, op), op)
}

// claim says an exposure as the predicate of a sentence, which is no surer than its chain.
func (a *assessor) claim(found *assessment, e exposure) string {
	text := a.plainClaim(found, e)
	if rest, gained := strings.CutPrefix(text, "can "); gained && found.isUncertain(e.move) {
		return "may be able to " + rest
	}
	return text
}

func (a *assessor) plainClaim(found *assessment, e exposure) string {
	switch e.danger {
	case isSuperuser:
		return "may do " + a.everythingIn(found.start)
	case becomesSuperuser:
		if last := found.moves[e.move]; last.user != nobody {
			return "can gain the rights of " + a.Users[last.user].Name + ", who may do " + a.everythingIn(last.gains)
		}
		if a.systems == nil { // there is only one everything, and adding up all the moves is slow
			return "can gain the right to do " + a.everythingIn(a.everything)
		}
		return "can gain the right to do " + a.everythingIn(found.rights())
	case becomesReader:
		return "can gain the rights of " + a.Users[found.moves[e.move].user].Name + ", who reads " + and(e.names) + " of all objects"
	case readsAllSecrets:
		return "reads " + and(e.names) + " of all objects"
	case gainsAllSecrets:
		return "can come to read " + and(e.names) + " of all objects"
	case becomesUser:
		return "can gain the rights of " + andMore(e.names, e.users)
	case readsData:
		return "reads " + and(e.names)
	case readsSomeSecret:
		return "reaches the sensitive " + and(e.names)
	}
	return "changes " + and(e.names)
}

// isPlaceholder reports whether a name is one that an importer made up for what
// its source does not name, such as "(other).apps" or "pods.(any)".
func isPlaceholder(name string) bool {
	return strings.HasPrefix(name, "(") || strings.Contains(name, ".(")
}
