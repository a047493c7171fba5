package java

import (
	"strconv"
	"testing"
)

func TestGuardsWithTooManyCombinationsGrantOnlyConditionally(t *testing.T) {
	many := func(name string) guard {
		var roles []string
		for i := range 20 {
			roles = append(roles, name+strconv.Itoa(i))
		}
		return guard{name: "@" + name, allows: anyOf(roles, asRole)}
	}
	grants := (&accessReader{builder: &builder{}}).grants([]guard{many("First"), many("Second")})
	if len(grants) != 20 {
		t.Errorf("there are %d grants", len(grants))
	}
	for _, g := range grants {
		if g.when != "@Second lets the caller through" {
			t.Errorf("%s is granted when %q", g.grantee.name, g.when)
		}
	}
}
