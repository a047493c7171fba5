package analysis_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

const gateDesign = `rolewright: 2
types:
  Bill:
    stored: true
    attributes: {amount: int, iban: string, payer: string}
    methods: {show: , pay: , drop: , list: , health: }
  Reply: {attributes: {note: string}}
roles:
  Clerk: {}
  Boss: {parents: Clerk}
  Guest: {}
endpoints:
  GET /bills/{id}: {handler: Bill.show, traced: true, returns: [Bill.amount], guards: [{admits: signed-in}, {admits: owner, object: Bill}, {admits: owner, object: Shop}]}
  GET /mine/{id}: {guards: [{admits: owner, object: Bill, compares: payer}, {name: inTeam, admits: owner}, {name: inShop, admits: owner}]}
  POST /bills/{id}/pay: {handler: Bill.pay, traced: true, writes: [Bill.amount], guards: [{name: pay, roles: Clerk, digest: cc}, {roles: Boss, when: large}]}
  DELETE /bills/{id}: {handler: Bill.drop, traced: true, writes: [Bill.amount], guards: [{roles: Boss}]}
  GET /reports: {handler: Bill.list, guards: [{name: custom, admits: unknown, digest: aa}]}
  GET /health: {handler: Bill.health, public: true}
`

func TestTheGateFailsOnAGainAlone(t *testing.T) {
	const end = "public: true}\n"
	for name, c := range map[string]struct {
		edits []string
		want  string // the start of the only change that widens, with its reason; or none
	}{
		"guard removed":                   {[]string{"guards: [{roles: Boss}]}", "public: true}"}, "DELETE /bills/{id}: Anybody may now call it. It asked for Boss."},
		"guard switched off":              {[]string{"[{roles: Boss}]}", "[{roles: Boss, not_in_force: private}], public: true}"}, "DELETE /bills/{id}: Anybody"},
		"guard only assumed":              {[]string{"[{roles: Boss}]}", "[{roles: Boss, assumed: true}]}"}, "DELETE /bills/{id}: The code no longer switches on"},
		"guard on one branch":             {[]string{"[{roles: Boss}]}", "[{roles: Clerk}, {roles: Boss, when: old}]}"}, "DELETE /bills/{id}: It no longer asks for Boss."},
		"weaker role":                     {[]string{"[{roles: Boss}]}", "[{roles: Clerk}]}"}, "DELETE /bills/{id}: It no longer asks for Boss. It now asks for Clerk."},
		"unrelated role":                  {[]string{"name: pay, roles: Clerk", "roles: Guest"}, "POST /bills/{id}/pay: It no longer asks for Clerk."},
		"further role":                    {[]string{"[{roles: Boss}]}", "[{roles: [Boss, Guest]}]}"}, "DELETE /bills/{id}: It no longer asks for Boss."},
		"wider hierarchy":                 {[]string{"Guest: {}", "Guest: {parents: Clerk}"}, "POST /bills/{id}/pay: More roles now count as Clerk."},
		"branch guard removed":            {[]string{", {roles: Boss, when: large}", ""}, "POST /bills/{id}/pay: It no longer asks for Boss (when large)."},
		"owner check removed":             {[]string{", {admits: owner, object: Bill}", ""}, "GET /bills/{id}: It no longer asks for the caller's own Bill."},
		"owner check on another field":    {[]string{"compares: payer", "compares: iban"}, "GET /mine/{id}: It no longer has the owner check that it had, which compared payer"},
		"one of two owner checks removed": {[]string{", {name: inShop, admits: owner}", ""}, "GET /mine/{id}: It no longer has the owner check inShop."},
		"unknown code changed":            {[]string{"digest: aa", "digest: bb"}, "GET /reports: The code of custom, which is not understood, has changed."},
		"named code changed":              {[]string{"digest: cc", "digest: dd"}, "POST /bills/{id}/pay: The code behind pay"},
		"becomes unknown":                 {[]string{end, "guards: [{name: odd, admits: unknown}]}\n"}, "GET /health: It is no longer known"},
		"new and public":                  {[]string{end, end + "  GET /dump: {public: true}\n"}, "GET /dump: It is new, and anybody may call it."},
		"new and unknown":                 {[]string{end, end + "  GET /dump: {guards: [{admits: unknown}]}\n"}, "GET /dump: It is new, and it is not known"},
		"new and weaker":                  {[]string{end, end + "  PUT /bills/{id}: {guards: [{admits: signed-in}]}\n"}, "PUT /bills/{id}: It is new, and it is open to anybody who is signed in, while"},
		"returns more":                    {[]string{"returns: [Bill.amount]", "returns: [Bill.amount, Bill.iban]"}, "GET /bills/{id}: It now returns Bill.iban."},
		"returns another":                 {[]string{"returns: [Bill.amount]", "returns: [Bill.iban]"}, "GET /bills/{id}: It now returns Bill.iban."},
		"writes more":                     {[]string{"returns: [Bill.amount]", "returns: [Bill.amount], writes: Bill.iban"}, "GET /bills/{id}: It now writes Bill.iban."},
		"left to a route for any method":  {[]string{"DELETE /bills/{id}: {handler: Bill.drop, traced: true, writes: [Bill.amount], guards: [{roles: Boss}]}", "ANY /bills/{id}: {handler: Bill.drop, traced: true, guards: [{roles: Clerk}]}"}, "ANY /bills/{id}: It no longer asks for Boss."},
		"moved and weakened":              {[]string{"DELETE /bills/{id}", "DELETE /v2/bills/{id}", "[{roles: Boss}]}", "[{roles: Clerk}]}"}, "DELETE /v2/bills/{id}: It no longer asks for Boss."},

		"guard added":          {edits: []string{end, "guards: [{admits: signed-in}]}\n"}},
		"unknown guard added":  {edits: []string{"[{roles: Boss}]}", "[{roles: Boss}, {admits: unknown}]}"}},
		"stronger role":        {edits: []string{"name: pay, roles: Clerk", "roles: Boss"}},
		"guard renamed":        {edits: []string{"name: pay,", "name: mayPay,", "name: custom", "name: special"}},
		"owner check renamed":  {edits: []string{"inShop", "ofShop", "payer", "debtor"}},
		"sign-in implied":      {edits: []string{"{admits: signed-in}, ", ""}},
		"branch guard widened": {edits: []string{", when: large", ""}},
		"new child role":       {edits: []string{"Guest: {}", "Guest: {}\n  Chief: {parents: Boss}"}},
		"parameter renamed":    {edits: []string{"GET /bills/{id}", "GET /bills/:bill"}},
		"public route moved":   {edits: []string{"GET /health", "GET /healthz"}},
		"any method in code":   {edits: []string{"GET /health: {", "ANY /health: {source: 'main.go:9', "}},
		"handler renamed":      {edits: []string{"drop", "remove"}},
		"attribute renamed":    {edits: []string{"amount", "total"}},
		"type renamed":         {edits: []string{"Bill", "Invoice"}},
		"endpoint removed":     {edits: []string{"  GET /health: {handler: Bill.health, " + end, ""}},
		"new and as guarded":   {edits: []string{end, end + "  PUT /bills/{id}: {guards: [{roles: Boss}]}\n"}},
		"reads more":           {edits: []string{"returns: [Bill.amount]", "returns: [Bill.amount], reads: Bill.iban"}},
		"returns unstored":     {edits: []string{"returns: [Bill.amount]", "returns: [Bill.amount, Reply.note]"}},
		"a guess":              {edits: []string{"returns: [Bill.amount]", "returns: [Bill.amount], guessed: {writes: Bill.iban}"}},
	} {
		t.Run(name, func(t *testing.T) {
			edited := strings.NewReplacer(c.edits...).Replace(gateDesign)
			if edited == gateDesign {
				t.Fatal("the edit changes nothing")
			}
			var got []string
			d := analysis.DiffEndpoints(fixture.Analyze(t, gateDesign), fixture.Analyze(t, edited))
			for _, change := range d.Endpoints {
				if change.Widens() {
					got = append(got, change.Name+": "+strings.Join(change.Gains, " "))
				}
			}
			if d.Gains() != (c.want != "") || c.want != "" && (len(got) != 1 || !strings.HasPrefix(got[0], c.want)) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

const conditionalGateDesign = `rolewright: 2
activation: concurrent
types:
  Bill:
    attributes: {owner: string, amount: int}
    methods: {show: {reads: amount}, pay: }
roles:
  Clerk:
    conditional:
      - {grant: Bill.show, if: resource.owner == subject.id}
      - {prohibit: Bill.pay, if: resource.amount > 100}
  Senior: {parents: Clerk}
  Boss: {assigned: Bill.show}
  Temp: {conditional: [{prohibit: Bill.show, if: resource.amount > 5}]}
endpoints:
  GET /bills/{id}: {returns: Bill.amount, handler: Bill.show}
  POST /bills/{id}/pay: {handler: Bill.pay, guards: [{roles: Clerk}]}
`

func TestAnEndpointStatesItsConditions(t *testing.T) {
	r := fixture.Analyze(t, conditionalGateDesign)
	for name, want := range map[string][]string{
		"GET /bills/{id}":      {"Clerk or Boss", "Clerk only if the Bill's owner is the user"},
		"POST /bills/{id}/pay": {"Clerk", "Clerk only if the Bill's amount is at most 100"},
	} {
		if got := r.Endpoint(name).Requirements(); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestTheGateFailsOnAWiderCondition(t *testing.T) {
	const own = "resource.owner == subject.id}"
	for name, c := range map[string]struct{ old, edit, want string }{
		"grant widened":        {own, "resource.owner == subject.id || resource.amount < 3}", "Clerk gets through if the Bill's owner is the user or the Bill's amount is less than 3. That was only so if the Bill's owner is the user."},
		"grant outright":       {"Senior: {", "Senior: {assigned: Bill.show, ", "Senior gets through for any request. That was only so if the Bill's owner is the user."},
		"new child outright":   {"  Boss:", "  Chief: {parents: Senior, assigned: Bill.show}\n  Boss:", "Chief gets through for any request."},
		"replaced by a guard":  {"Bill.show}\n  POST", "Bill.show, guards: [{roles: [Clerk, Boss]}]}\n  POST", "Clerk gets through for any request."},
		"prohibition narrowed": {"> 100", "> 200", "Clerk gets through if the Bill's amount is at most 200."},
		"another role freed":   {"> 5}", "> 6}", "A prohibition now stops fewer requests of Temp."},
		"data of any object":   {"reads: amount", "reads: Bill.amount", "It now returns Bill.amount of any object"},
		"grant narrowed":       {old: own, edit: "resource.owner == subject.id && resource.amount < 3}"},
		"grant reworded":       {old: own, edit: "subject.id == resource.owner}"},
		"prohibition widened":  {old: "> 100", edit: "> 50"},
		"new child":            {old: "  Boss:", edit: "  Chief: {parents: Senior}\n  Boss:"},
	} {
		var gains []string
		edited := fixture.Analyze(t, strings.Replace(conditionalGateDesign, c.old, c.edit, 1))
		for _, change := range analysis.DiffEndpoints(fixture.Analyze(t, conditionalGateDesign), edited).Endpoints {
			gains = append(gains, change.Gains...)
		}
		if c.want == "" && gains != nil || c.want != "" && (len(gains) != 1 || !strings.HasPrefix(gains[0], c.want)) {
			t.Errorf("%s: got %q, want %q", name, gains, c.want)
		}
	}
}

// Whenever some caller gets further on an endpoint than before, the gate must name it.
func TestTheGateMissesNoCallerWhoGetsFurther(t *testing.T) {
	gains := 0
	for seed := range uint64(400) {
		design := designgen.WithEndpoints(designgen.Random(seed, designgen.Options{}), seed)
		older := fixture.Result(t, design)
		if d := analysis.DiffEndpoints(older, fixture.Result(t, design.Clone())); !d.Empty() {
			t.Fatalf("seed %d differs from itself: %+v", seed, d.Endpoints)
		}
		edited, donor := design.Clone(), designgen.WithEndpoints(design.Clone(), seed+1000)
		random := rand.New(rand.NewPCG(seed, 0))
		for _, e := range edited.Endpoints {
			switch random.IntN(4) {
			case 0:
				e.Guards = donor.Endpoints[random.IntN(len(donor.Endpoints))].Guards
			case 1:
				e.Guards = e.Guards[min(1, len(e.Guards)):]
			}
		}
		if n := edited.Roles[random.IntN(len(edited.Roles))]; seed%2 == 0 {
			n.Prohibited = nil
		}
		newer := fixture.Result(t, edited)
		changes := analysis.DiffEndpoints(older, newer).Endpoints
		for i, after := range newer.Endpoints() {
			if caller, further := getsFurther(older, newer, older.Endpoints()[i], after); further {
				if gains++; !slices.ContainsFunc(changes, func(c analysis.EndpointChange) bool { return c.Name == after.Name && c.Widens() }) {
					t.Errorf("seed %d: the roles %v get further on %s, and the gate passes", seed, caller, after.Name)
				}
			}
		}
	}
	if gains < 100 {
		t.Errorf("only %d edits were gains", gains)
	}
}

// getsFurther tries every caller with no role, one role or two.
func getsFurther(older, newer *analysis.Result, before, after *analysis.Endpoint) (caller []model.NodeID, further bool) {
	if newer.MayCall(after, false) > older.MayCall(before, false) {
		return nil, true
	}
	callers := [][]model.NodeID{nil}
	for a := range model.NodeID(len(older.Nodes)) {
		for b := range a + 1 {
			callers = append(callers, []model.NodeID{a, b})
		}
	}
	i := slices.IndexFunc(callers, func(roles []model.NodeID) bool {
		return newer.MayCall(after, true, roles...) > older.MayCall(before, true, roles...)
	})
	return callers[max(i, 0)], i >= 0
}
