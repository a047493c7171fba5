package casbin

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/model"
)

const (
	fewRoles        = 8 // up to which a user's choices are shorter written out
	maxPatternBytes = 64 << 20
)

// patternMatch lets a rule's subject be a regular expression, if it starts with ^.
const patternMatch = ` || keyMatch(p.sub, "^*") && regexMatch(r.sub, p.sub)`

// patterns returns rules that cover every choice of roles for users who have many
// and may have them all active. The others are left to be written out.
func patterns(p *policy.Policy) (rules []byte, others []*policy.User) {
	fits := true
	policy.Each(p, p.Users, func(u *policy.User) {
		var own []byte
		many := len(u.Default()) > fewRoles
		if many && fits {
			own, fits = patternsOf(p, u, maxPatternBytes-len(rules))
		}
		if rules = append(rules, own...); !many || !fits {
			others = append(others, u)
		}
	})
	return rules, others
}

// patternsOf writes a rule for each operation of the user. Its subject is any list
// of the user's roles that has one which allows the operation.
func patternsOf(p *policy.Policy, u *policy.User, limit int) (rules []byte, fits bool) {
	var blocked policy.OperationSet
	for _, role := range u.BlockedBy() {
		blocked = blocked.Union(role.Blocks())
	}
	var ops []*model.Operation
	granting := map[*model.Operation][]*policy.Role{}
	for _, role := range u.Usable() {
		for _, op := range p.Operations(role.Allowed.Minus(blocked)) {
			if granting[op] == nil {
				ops = append(ops, op)
			}
			granting[op] = append(granting[op], role)
		}
	}
	var b bytes.Buffer
	user, anyRoles := regexp.QuoteMeta(userPrefix+encode(u.Name)), "(/"+oneOf(u.Usable())+")*"
	for _, op := range ops {
		pattern := "^" + user + anyRoles + "/" + oneOf(granting[op]) + anyRoles + "$"
		if fmt.Fprintf(&b, ruleFormat, pattern, encode(p.TypeOf(op)), encode(op.Method.Name), "allow"); b.Len() > limit {
			return nil, false
		}
	}
	return b.Bytes(), true
}

func oneOf(roles []*policy.Role) string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = regexp.QuoteMeta(encode(role.Name))
	}
	slices.Sort(names)
	return "(" + strings.Join(names, "|") + ")"
}
