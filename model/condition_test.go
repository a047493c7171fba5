package model_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/model"
)

const billing = `rolewright: 2
subject: {department: string, level: int, projects: string list}
context: {mfa: bool}
types:
  Invoice:
    attributes: {owner: string, amount: long, total: float, note: }
    methods:
      show: {reads: [amount]}
      edit: {params: {amount: int}, writes: [amount]}
  Report:
    attributes: {amount: String}
    methods:
      totals: {calls: [Invoice.show, totals], reads: [Invoice.amount, amount]}
`

// Each case is a line to add to the design, and under it a mark at the column of its one problem.
func TestFaultsInConditionsAreFoundAtTheirColumn(t *testing.T) {
	for block := range strings.SplitSeq(`
roles: {R: {conditional: [{grant: Invoice.show, if: context.mfa && resource.ownr == subject.id}]}}
                                                                   ^ did you mean "owner"?

roles: {R: {conditional: [{grant: Invoice.*, if: '''é'' == subject.id && args.amount < 5'}]}}
                                                                         ^ Invoice.show has no parameter "amount"

roles: {R: {conditional: [{grant: "*", if: "subject.id == \"a\" && resource.amount < 5"}]}}
                                                                                     ^ resource.amount is a string

roles: {R: {conditional: [{grant: Invoice.show, if: resource.total < 5}]}}
                                                    ^ Invoice.total has the type float

roles: {R: {conditional: [{grant: Invoice.show, if: has(resource.note)}]}}
                                                        ^ Invoice.note has no type

roles: {R: {conditional: [{grant: Nothing.*, if: resource.x && context.vpn}]}}
                                                               ^ declare it with its type under context

roles: {R: {conditional: [{prohibit: read Invoice.amount, if: args.amount < 5}]}}
                                                              ^ has no parameter "amount"

roles: {R: {conditional: [{prohibit: Invoice.show, if: '"R" in subject.roles'}]}}
                                                        ^ only in a role's grant

roles: {R: {conditional: [{grant: Invoice.show, if: '"Q" in subject.roles'}]}}
                                                     ^ unknown role "Q"

roles: {R: {conditional: [{grant: Invoice.show, if: ! context.mfa}]}}
                                                    ^ put this condition in quotes

roles: {R: {conditional: [{grant: Invoice.show, if: !context.mfa }]}}
                                                    ^ put this condition in quotes

roles: {R: {conditional: [{prohibit: Invoice.show}]}}
                                     ^ prohibit needs a condition

roles: {R: {conditional: [{grant: Invoice.show, if: context.mfa, when: asked}]}}
                                                                       ^ if or when, not both

roles: {R: }|users: {u: {conditional: [{role: R, if: resource.owner == resource.project}]}}
                                                                       ^ no type with a public method has an attribute "project"

roles: {R: }|users: {u: {conditional: [{role: R, if: resource.owner < 5}]}}
                                                                      ^ 5 is an int

roles: {R: {kind: type}}|users: {u: {conditional: [{role: R, if: context.mfa}]}}
                                                          ^ users hold roles only

users: {u: {attributes: {level: high}}}
                                ^ "high" is not an int

users: {u: {attributes: {levl: 1}}}
                               ^ did you mean "level"?

roles: {R: }|expect: [{role: R, cannot: Report.totals, if: has(resource.owner)}]
                                                               ^ no attribute "owner"

outside_users: true
               ^ needs activation: concurrent`[1:], "\n\n") {
		line, mark, _ := strings.Cut(block, "\n")
		indent, want, _ := strings.Cut(mark, "^ ")
		column := len(indent) - strings.LastIndex(line, "|")
		_, err := model.Parse("d", []byte(billing+strings.ReplaceAll(line, "|", "\n")))
		if problems, _ := err.(model.Problems); len(problems) != 1 || problems[0].Column != column || !strings.Contains(problems[0].Message, want) { //nolint:errorlint // it is never wrapped
			t.Errorf("%s\ngot %v\nwant column %d: %s", line, err, column, want)
		}
	}
}

func TestAUsersConditionIsUnknownWhereItsValuesAreNotDeclared(t *testing.T) {
	const text = `resource.amount < 5 && (has(args.amount) || context.mfa)`
	ix, err := model.Load("d", []byte(billing+"roles: {R: }\nusers: {u: {attributes: {projects: a, level: 2}, conditional: [{role: R, if: "+text+"}]}}"))
	if err != nil {
		t.Fatal(err)
	}
	for op, want := range []string{"resource.amount < 5 && (unknown || context.mfa)", text, "unknown && (unknown || context.mfa)"} {
		if got := ix.Condition(text, model.OperationID(op)).String(); got != want {
			t.Errorf("for %s it is %s", ix.Operations[op].Name, got)
		}
	}
	if got := ix.Representatives("not one of its conditions"); len(got) != 1 {
		t.Errorf("another text has the representatives %v", got)
	}
	if written, _ := model.Marshal(ix.Design); !strings.Contains(string(written), `attributes: {projects: a, level: "2"}`) {
		t.Errorf("it is written as\n%s", written)
	}
	if own, others := ix.SplitEffects(2); len(own.Calls) != 1 || own.Calls[0].Operation != 2 || len(others.Calls) != 1 || len(own.Reads) != 1 || len(others.Reads) != 1 {
		t.Errorf("Report.totals has %v on its receiver, and %v on others", own, others)
	}
}

func TestANewWriterMustFitTheConditionsOnItsData(t *testing.T) {
	ix, err := model.Load("d", []byte(billing+"roles: {R: {conditional: [{prohibit: write Invoice.amount, if: args.amount > 5}]}}"))
	if err != nil {
		t.Fatal(err)
	}
	fork := ix.Design.Fork()
	model.Find(model.Edit(fork.Types, "Invoice").Methods, "show").Writes = []string{"amount"}
	if _, err := ix.Update(fork); err == nil || !strings.Contains(err.Error(), `Invoice.show has no parameter "amount"`) {
		t.Errorf("the update's error is %v", err)
	}
}
