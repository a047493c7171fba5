package authzen

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

const billing = `
rolewright: 2
name: Billing
activation: concurrent
outside_users: true
subject: {department: string}
context: {mfa: bool}
types:
  Invoice:
    attributes: {owner: string, department: string}
    methods: {list: {}, show: {}, audit: {}, approve: {}, pay: {params: {amount: int}}}
  Note:
    attributes: {owner: string}
    methods: {read: {}, edit: {}}
roles:
  Clerk:
    assigned: [Invoice.pay, Note.read]
    conditional:
      - {grant: Invoice.show, if: resource.owner == subject.id}
      - {grant: Note.edit, if: resource.owner == subject.id}
      - {grant: Invoice.audit, if: resource.department == subject.department}
      - {grant: Invoice.approve, if: context.mfa}
      - {grant: Invoice.list, if: 'now > timestamp("2001-01-01T00:00:00Z")'}
      - {prohibit: Invoice.pay, if: args.amount > 9007199254740992}
users:
  ann: {roles: [Clerk], attributes: {department: Sales}}
`

const invoices = `[
	{"type": "Invoice", "id": "7", "properties": {"owner": "ann", "department": "Legal"}},
	{"type": "Invoice", "id": "8", "properties": {"owner": "zoe"}},
	{"type": "Invoice", "id": "9", "properties": {"owner": "ann"}}]`

func TestPropertiesDecide(t *testing.T) {
	s, ann := serverFor(t, billing, invoices), user("ann")
	paying := func(amount string) string {
		return `"action": {"name": "pay", "properties": {"amount": ` + amount + `}}`
	}
	having := func(properties string) string {
		return `"resource": {"type": "Invoice", "id": "7", "properties": ` + properties + `}`
	}
	inLegal := func(id string) string { return playing(id, `["Clerk", "offline_access"], "department": "Legal"`) }
	for _, c := range [][4]string{
		{ann, doing("show"), on("Invoice"), "assigned"},
		{ann, doing("show"), having(`{"department": "Sales"}`), "assigned"},
		{ann, doing("show"), having(`[]`), "assigned"},
		{ann, doing("show"), having(`{"owner": "zoe"}`), "condition-not-met"},
		{ann, doing("show"), having(`{"owner": null}`), "condition-not-met"},
		{ann, doing("list"), on("Invoice"), "assigned"},
		{ann, paying("9007199254740992"), on("Invoice"), "assigned"},
		{ann, paying("2e4"), on("Invoice"), "assigned"},
		{ann, paying("9007199254740993"), on("Invoice"), "blocked"},
		{ann, paying("1e999"), on("Invoice"), "blocked"},
		{ann, paying(`"1"`), on("Invoice"), "blocked"},
		{ann, doing("pay"), on("Invoice"), "blocked"},
		{inLegal("zoe"), doing("audit"), on("Invoice"), "assigned"},
		{playing("ann", `["Clerk"], "department": "Legal"`), doing("audit"), on("Invoice"), "condition-not-met"},
		{inLegal("ann"), doing("audit"), on("Invoice"), "role-not-held"},
		{user("zoe"), doing("list"), on("Invoice"), "no-active-role"},
	} {
		var got decision
		if s.post(evaluation, c[:3]...).decode(&got); string(got.Context.Reason) != c[3] || got.Decision != (c[3] == "assigned") {
			t.Errorf("%s: got %+v", c, got)
		}
	}
}

func TestAnItemReplacesTheContext(t *testing.T) {
	var got struct{ Evaluations []verdict }
	serverFor(t, billing, "[]").post(evaluations, user("ann"), doing("approve"), on("Invoice"),
		`"context": {"mfa": true}, "evaluations": [{}, {"context": {}}, {"context": {"mfa": true}}]`).decode(&got)
	if fmt.Sprint(got) != "{[{true} {false} {true}]}" {
		t.Errorf("got %v", got)
	}
}

func TestResourceSearch(t *testing.T) {
	s := serverFor(t, billing, invoices)
	for _, c := range [][4]string{
		{user("ann"), doing("show"), on("Invoice"), "[Invoice:7 Invoice:9]"},
		{user("ann"), doing("show"), `"resource": {"type": "Invoice", "properties": {"owner": "ann"}}`, "[Invoice:7 Invoice:9]"},
		{playing("zoe", `["Clerk"]`), doing("show"), on("Invoice"), "[Invoice:8]"},
		{playing("ann", `[]`), doing("show"), on("Invoice"), "[]"},
		{user("ann"), doing("read"), on("Note"), "[Note:*]"},
		{user("ann"), doing("edit"), on("Note"), "[]"},
	} {
		var got searchResults
		if s.post(search+"resource", c[:3]...).decode(&got); fmt.Sprint(got.sorted()) != c[3] {
			t.Errorf("%s: got %v", c, got)
		}
	}

	request := []string{user("ann"), doing("show"), on("Invoice"), `"context": {"a": 1, "b": 2, "c": 3, "d": 4, "e": 5, "f": 6}`}
	var page searchResponse
	s.post(search+"resource", append(request, `"page": {"limit": 1}`)...).decode(&page)
	s.post(search+"resource", append(request, fmt.Sprintf(`"page": {"token": %q}`, page.Page.NextToken))...).want(http.StatusOK, `[{"type":"Invoice","id":"9"}]`)
}

func TestTooManyPropertiesAreRefused(t *testing.T) {
	var members []string
	for i := range MaxProperties + 1 {
		members = append(members, fmt.Sprintf(`"%d": 0`, i))
	}
	serverFor(t, billing, "[]").post(evaluation, user("ann"), doing("show"), `"resource": {"type": "Invoice", "id": "7", "properties": {`+strings.Join(members, ",")+"}}").
		want(http.StatusRequestEntityTooLarge, "1000 properties")
}

func TestBadObjectsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{}`:                       "the file must be an array",
		`[`:                        "the file is not valid JSON",
		`[{"type": "A", "id": 7}]`: "0.id must be a string",
		`[{"type": "A"}]`:          "item 0 needs a type and an id",
		`[{"type": "A", "id": "7"}, {"type": "A", "id": "7"}]`: `item 1: the A "7" comes twice`,
	} {
		if _, err := ParseObjects([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestObjectsAreReadAsPowerShellSavesThem(t *testing.T) {
	data := []byte{0xff, 0xfe}
	for _, b := range []byte(`[{"type": "A", "id": "7", "properties": {"owner": "ann"}}]` + "\r\n") {
		data = append(data, b, 0)
	}
	if objects, err := ParseObjects(data); err != nil || objects["A"]["7"]["owner"] != "ann" {
		t.Errorf("got %v, %v", objects, err)
	}
}
