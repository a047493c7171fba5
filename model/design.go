// Package model holds a security design: its parts, its file format and its
// validation.
//
// [Parse] reads a design file and [Marshal] writes one. [Resolve] checks a
// design that was built or edited in memory, and numbers its parts for analysis.
//
// A design that has been resolved is shared and must not change. To edit one,
// take a [Design.Clone], or a [Design.Fork] and then [Edit] the parts that change.
package model

// FormatVersion is the version of the file format that a design is written in,
// unless it uses a key that a later version added; see [Marshal]. It is also the
// Version of every design that has been read.
const FormatVersion = 1

// The struct tags are the file format, and say which values refer to other parts.
// Package internal/design/schema explains them.

// Design is a whole design. Its lists keep the author's order.
type Design struct {
	Version     int        `json:"rolewright" file:"required"`
	Name        string     `json:"name,omitempty"`
	ID          string     `json:"id,omitempty"` // names the design in bundles; Name serves where it is empty
	Description string     `json:"description,omitempty" file:"remark"`
	Activation  Activation `json:"activation,omitempty" file:"single|concurrent"`
	// OutsideUsers lets a user whom the design does not list hold the roles that a request names.
	OutsideUsers bool `json:"outside_users,omitempty" since:"2"`
	// Subject and Context declare the values of the user, and of the request, that conditions may test.
	Subject       []*Declaration  `json:"subject,omitempty" part:"subject attribute" since:"2"`
	Context       []*Declaration  `json:"context,omitempty" part:"context value" since:"2"`
	System        *System         `json:"system,omitempty"`
	Types         []*Type         `json:"types,omitempty" part:"type"`
	Relationships []*Relationship `json:"relationships,omitempty" part:"relationship"`
	Roles         []*Node         `json:"roles,omitempty" part:"role"`
	Exclusions    []*Exclusion    `json:"exclusions,omitempty" part:"exclusion"`
	Users         []*User         `json:"users,omitempty" part:"user"`
	Tools         []*Tool         `json:"tools,omitempty" part:"tool"`
	Endpoints     []*Endpoint     `json:"endpoints,omitempty" part:"endpoint" since:"2"`
	Guards        []*GuardMeaning `json:"guards,omitempty" part:"guard" since:"2"`
	Expect        []*Expectation  `json:"expect,omitempty"`
	Scenarios     []*Scenario     `json:"scenarios,omitempty" part:"scenario"`
	Accepted      []*Acceptance   `json:"accepted,omitempty"`
	Imports       []*Import       `json:"imports,omitempty" part:"import"`

	origin *origin
}

// New returns an empty design.
func New(name string) *Design { return &Design{Version: FormatVersion, Name: name} }

// Activation says how many roles a user plays at once. Empty means the default.
type Activation string

// The activations.
const (
	Single     Activation = "single"
	Concurrent Activation = "concurrent"
)

// Type is an object type.
type Type struct {
	Name        string       `json:"name" file:"key,block"`
	Description string       `json:"description,omitempty" file:"remark"`
	Extends     []string     `json:"extends,omitempty" ref:"type" file:"resolved"`
	Source      string       `json:"source,omitempty" file:"position"` // "file:line" that it was imported from
	Attributes  []*Attribute `json:"attributes,omitempty" part:"attribute"`
	Methods     []*Method    `json:"methods,omitempty" part:"method"`
	// Auxiliary says that the type and its subtypes hold no data, and that a
	// superuser need not be allowed their methods.
	Auxiliary   bool          `json:"auxiliary,omitempty" since:"2"`
	Escalations []*Escalation `json:"escalations,omitempty" since:"2"` // from its methods or its subtypes'; the plainest first
	// Stored says that its attributes outlive a request: it is an entity, a table or the like.
	Stored bool `json:"stored,omitempty" since:"2"`
	// Namespaced marks a resource of a large Kubernetes cluster whose objects are in namespaces. Its subtypes,
	// such as "secrets@shop", may be missing: the analysis adds them when a question or a selector needs them.
	Namespaced bool `json:"namespaced,omitempty" since:"2"`
}

// Attribute is a private field of a type.
type Attribute struct {
	Name        string `json:"name" file:"key"`
	Type        string `json:"type,omitempty" ref:"type expression" file:"short"`
	Description string `json:"description,omitempty" file:"remark"`
	Source      string `json:"source,omitempty" file:"position"`
	Sensitive   bool   `json:"sensitive,omitempty" since:"2"` // a credential, or data that few should see
}

// Method is a method as its type declares it. Calls, Reads and Writes hold
// references; see [Reference].
type Method struct {
	Name        string       `json:"name" file:"key"`
	Description string       `json:"description,omitempty" file:"remark"`
	Private     bool         `json:"private,omitempty"`
	Params      []*Param     `json:"params,omitempty" part:"parameter" file:"ordered"`
	Returns     string       `json:"returns,omitempty" ref:"type expression"`
	Reads       []string     `json:"reads,omitempty" ref:"attribute" file:"resolved"`
	Writes      []string     `json:"writes,omitempty" ref:"attribute" file:"resolved"`
	Calls       []string     `json:"calls,omitempty" ref:"method" file:"resolved"`
	Body        []*Statement `json:"body,omitempty" file:"ordered"`
	Source      string       `json:"source,omitempty" file:"position"`
	// Sources gives the "file:line" of entries of Calls, Reads and Writes.
	Sources map[string]string `json:"sources,omitempty" file:"position"`
	// Guessed lists the entries of Calls that an importer could not resolve, and only guessed.
	Guessed []string `json:"guessed,omitempty" ref:"method" file:"resolved" since:"2"`
	// CallsAs makes it call every operation of some excerpts.
	CallsAs []*Excerpt `json:"calls_as,omitempty" since:"2"`
}

// Param is a parameter of a method.
type Param struct {
	Name        string `json:"name" file:"key"`
	Type        string `json:"type,omitempty" ref:"type expression" file:"short"`
	Description string `json:"description,omitempty" file:"remark"`
}

// Kind is the level of a node in the user-role definition hierarchy. Empty
// means [KindRole].
type Kind string

// The kinds, from the most general.
const (
	KindClass Kind = "class"
	KindType  Kind = "type"
	KindRole  Kind = "role"
)

// Node is a user class, user type or user role. Assigned, Prohibited and Needs
// hold selectors; see [ParseSelector].
type Node struct {
	Name         string         `json:"name" file:"key"`
	Description  string         `json:"description,omitempty" file:"remark"`
	Kind         Kind           `json:"kind,omitempty" file:"role|type|class"`
	Parents      []string       `json:"parents,omitempty" ref:"role" file:"resolved"`
	Assigned     []string       `json:"assigned,omitempty" ref:"grant"`
	AssignedAs   []*Excerpt     `json:"assigned_as,omitempty" since:"2"`
	Prohibited   []string       `json:"prohibited,omitempty" ref:"selector"`
	Needs        []string       `json:"needs,omitempty" ref:"selector"`
	Conditional  []*Conditional `json:"conditional,omitempty"`
	EquivalentTo []string       `json:"equivalent_to,omitempty" ref:"role"`
	Subsumes     []string       `json:"subsumes,omitempty" ref:"role"`
	SuperiorTo   []string       `json:"superior_to,omitempty" ref:"role"`
	InferiorTo   []string       `json:"inferior_to,omitempty" ref:"role"`
	Source       string         `json:"source,omitempty" file:"position"`
	// Sources gives, for selectors, the "file:line" of the rule that each came from.
	Sources map[string]string `json:"sources,omitempty" file:"position"`
	Public  bool              `json:"public,omitempty" since:"2"` // anybody at all has it, or anybody who can sign up
	// Builtin lists the entries of Assigned that are the platform's own defaults.
	Builtin []string `json:"builtin,omitempty" ref:"grant" since:"2"`
	// SuperuserIn names a system, such as "the realm shop", in which this node may do
	// everything. Whoever is allowed all that the node is allowed is a superuser there.
	SuperuserIn string `json:"superuser_in,omitempty" since:"2"`
}

// Level returns the node's kind, with the default filled in.
func (n *Node) Level() Kind {
	if n.Kind == "" {
		return KindRole
	}
	return n.Kind
}

// Conditional is a grant or a prohibition that depends on the request. It has one of
// Grant and Prohibit, which are selectors.
//
// With If, a grant applies when that condition is true, and a prohibition applies unless
// it is false. A grant without If is only shown in reports, with the text When, and nothing
// that is exported allows it.
type Conditional struct {
	Grant    string `json:"grant,omitempty" ref:"grant"`
	Prohibit string `json:"prohibit,omitempty" ref:"selector" since:"2"`
	If       string `json:"if,omitempty" ref:"condition" since:"2"`
	When     string `json:"when,omitempty"`
}

// Selector returns Grant or Prohibit.
func (c *Conditional) Selector() string { return c.Grant + c.Prohibit }

// When says what an exclusion limits. Empty means [Held].
type When string

// Static and dynamic separation of duty.
const (
	Held   When = "held"
	Active When = "active"
)

// Exclusion limits how many of some roles, or of some methods, come together.
type Exclusion struct {
	Name        string   `json:"name" file:"key"`
	Description string   `json:"description,omitempty" file:"remark"`
	Roles       []string `json:"roles,omitempty" ref:"role"`
	Methods     []string `json:"methods,omitempty" ref:"selector"`
	AtMost      *int     `json:"at_most,omitempty"`
	When        When     `json:"when,omitempty" file:"held|active"`
}

// Limit returns AtMost, with the default filled in.
func (e *Exclusion) Limit() int {
	if e.AtMost == nil {
		return 1
	}
	return *e.AtMost
}

// User is a person or program that holds roles.
type User struct {
	Name        string     `json:"name" file:"key"`
	Description string     `json:"description,omitempty" file:"remark"`
	Roles       []string   `json:"roles,omitempty" ref:"role" file:"resolved"`
	Prohibited  []string   `json:"prohibited,omitempty" ref:"role" file:"resolved"` // nodes
	Activation  Activation `json:"activation,omitempty" file:"single|concurrent"`
	Source      string     `json:"source,omitempty" file:"position"`
	// Sources gives, for roles, the "file:line" of the binding that gave each.
	Sources map[string]string `json:"sources,omitempty" file:"position"`
	Public  bool              `json:"public,omitempty" since:"2"` // it stands for anybody at all, or anybody who can sign up
	// Builtin lists the entries of Roles that the platform's own defaults give.
	Builtin []string `json:"builtin,omitempty" ref:"role" since:"2"`
	// Groups names the groups that the user is in. They grant nothing. Where a group
	// is a user too, a risk that comes from its roles is reported on it alone.
	Groups []string `json:"groups,omitempty" ref:"user or group" since:"2"`
	// Attributes give values to subject.X, which a request cannot override.
	Attributes  []*UserAttribute   `json:"attributes,omitempty" nameref:"subject attribute" since:"2"`
	Conditional []*ConditionalRole `json:"conditional,omitempty" since:"2"`
}

// Tool is a program through which people use the application.
type Tool struct {
	Name        string   `json:"name" file:"key"`
	Description string   `json:"description,omitempty" file:"remark"`
	Uses        []string `json:"uses,omitempty" ref:"selector"` // selectors
}

// Expectation is a test of the design. It has one of Role, User and Only, and
// one of Can and Cannot.
type Expectation struct {
	Role        string   `json:"role,omitempty" ref:"role"`
	User        string   `json:"user,omitempty" ref:"user"`
	Only        []string `json:"only,omitzero" ref:"role"` // empty, but not nil, means nobody
	Can         []string `json:"can,omitempty" ref:"selector"`
	Cannot      []string `json:"cannot,omitempty" ref:"selector"`
	If          string   `json:"if,omitempty" ref:"condition" since:"2"` // limits it to the requests for which this is true
	Description string   `json:"description,omitempty" file:"remark"`
}

// Acceptance records that a finding is known and tolerated, for as long as its
// evidence stays the same.
type Acceptance struct {
	Rule     string `json:"rule" file:"required"`
	Subject  string `json:"subject,omitempty" ref:"subject"`
	Evidence string `json:"evidence" file:"required"`
	Reason   string `json:"reason" file:"required"`
}

// Import records what an importer put into the design, so that importing again
// can tell it from what people added.
type Import struct {
	Name        string   `json:"name" file:"key,block"`
	Description string   `json:"description,omitempty" file:"remark"`
	Paths       []string `json:"paths,omitempty"`
	Options     []string `json:"options,omitempty"`
	Facts       []string `json:"facts,omitempty"`
	Gaps        []*Gap   `json:"gaps,omitempty" since:"2"`
	// Stale is the access that, by the source's own account, should be gone.
	Stale []*StaleAccess `json:"stale,omitempty" since:"2"`
	// Generation rises when the importers learn to state a new kind of fact. It is
	// 0 in imports that were made before it was recorded.
	Generation int `json:"generation,omitempty" since:"2"`
	// Renamed lists, oldest first, the renames that the next import is to repeat.
	Renamed []*Rename `json:"renamed,omitempty" since:"2" file:"ordered"`
}

// Rename records that people gave an imported part another name.
type Rename struct {
	Part string `json:"part" file:"required"` // its kind and the name that it had, as in "method Bill.pay"
	To   string `json:"to" file:"required"`
	// PatternsAsWritten leaves patterns as written. Otherwise they are rewritten to cover what they did.
	PatternsAsWritten bool `json:"patterns_as_written,omitempty"`
}

// Gap is something that an import left out or guessed, and that bears on access.
type Gap struct {
	Message string `json:"message"`                          // what it is, and what to give the importer instead
	Source  string `json:"source,omitempty" file:"position"` // "file:line"
}

// StaleAccess is access that a source lists for somebody who has left, is disabled, or is to lose it.
type StaleAccess struct {
	Holder  string `json:"holder"`                           // as the source names it
	Message string `json:"message"`                          // what is held, and why it should not be
	Source  string `json:"source,omitempty" file:"position"` // "file:line"
}
