package web

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestATypeIsUsedOutrightThroughItsDataToo(t *testing.T) {
	c, err := fixture.Analyze(t, `rolewright: 2
types:
  Report: {methods: {show: {reads: Ledger.total}}}
  Ledger: {attributes: {total: int}}
  Vault: {methods: {open: {reads: Key.code}}}
  Key: {attributes: {code: int}}
roles: {Clerk: {assigned: Report.show, conditional: [{grant: Vault.open, if: resource.id == subject.id}]}}`).Can(analysis.Role("Clerk"))
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]bool{}
	for _, use := range c.Types {
		got[use.Name] = usedOutright(c, use)
	}
	if diff := cmp.Diff(map[string]bool{"Report": true, "Ledger": true, "Vault": false, "Key": false}, got); diff != "" {
		t.Error(diff)
	}
}
