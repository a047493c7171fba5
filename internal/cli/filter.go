package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/enforce/sqlfilter"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/words"
)

func init() { register(filterCommand) }

const formatSQL report.Format = "sql"

func filterCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "filter DESIGN (--role ROLE | --user USER) TYPE.METHOD | filter DESIGN --request FILE",
		Short: "Say on which objects a role or user may invoke an operation",
		Long: "Say on which objects a role or user may invoke an operation: always, never, or a condition on resource. " +
			"Arguments, the context and subject.id of a role are unknown. With --request they come from a request in the shape of AuthZEN, " +
			"which can also name the active roles. SQL has its parameters in comments after it.",
		Example:           `  rolewright filter design.yaml --user ann Invoice.show --format sql --table invoices --column owner=owner_id`,
		Args:              operationOrRequest,
		ValidArgsFunction: completeFromDesign(operationNames),
	}
	flags := cmd.Flags()
	request := flags.String("request", "", "a JSON `FILE` with subject, action, the resource's type, and perhaps context and \"now\"; - for standard input")
	dialect := flags.String("dialect", string(sqlfilter.PostgreSQL), "the `KIND` of SQL: postgres or sqlite")
	tableName := flags.String("table", "", "the table's `NAME` in SQL; by default, the type's")
	columns := flags.StringToString("column", nil, "the column of an attribute or of id, as `ATTRIBUTE=COLUMN`, if its name differs; may be repeated")
	format, subject := &formatFlag{report.Text, []string{string(report.Text), string(formatSQL), string(report.JSON)}}, addSubject(cmd, "request")
	flags.Var(format, "format", "output format")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := loadAccess(cmd, args[0])
		if err != nil {
			return err
		}
		var q *analysis.Request
		if flags.Changed("request") {
			_, q, err = readRequest(cmd, *request)
		} else {
			q, err = requestFor(r, subject(), args[1])
		}
		if err != nil {
			return err
		}
		filter, err := r.Filter(q)
		if err != nil {
			return err
		}
		if decision, err := r.Decide(q); err == nil && decision.Reason == analysis.Unusable {
			fmt.Fprintln(cmd.ErrOrStderr(), decision.Message) // "never" alone would not say that other roles may do
		} else if !flags.Changed("request") {
			noteUnknownValues(cmd.ErrOrStderr(), r, subject(), args[1])
		}
		table := sqlfilter.Table{Dialect: sqlfilter.Dialect(*dialect), Name: cmp.Or(*tableName, q.Resource.Type), ID: cmp.Or((*columns)["id"], "id")}
		table.Columns = map[string]string{}
		for ref := range filter.Refs() {
			table.Columns[ref.Name] = cmp.Or((*columns)[ref.Name], ref.Name)
		}
		return writeFilter(cmd, format.Format, filter, table)
	}
	return cmd
}

// noteUnknownValues names the values that a subject's access rests on, and that only a request can give.
func noteUnknownValues(w io.Writer, r *analysis.Result, subject analysis.Subject, operation string) {
	op, _ := r.FindOperation(operation) // the filter has found both
	access, _ := r.AllowedIf(subject, op)
	var names []string
	for ref := range access.Refs() {
		if !slices.Contains([]cond.Source{cond.Resource, cond.ResourceID, cond.Now}, ref.Source) && !slices.Contains(names, ref.String()) {
			names = append(names, ref.String())
		}
	}
	if names != nil {
		fmt.Fprintf(w, "This is the answer without %s. Give a request with --request to see what more it allows.\n", words.And(names))
	}
}

// requestFor returns a request with no values.
func requestFor(r *analysis.Result, subject analysis.Subject, operation string) (*analysis.Request, error) {
	id, err := r.FindOperation(operation)
	if err != nil {
		return nil, err
	}
	op, kind := r.Operations[id], "role"
	if subject.User {
		kind = "user"
	}
	return &analysis.Request{
		Subject:  analysis.Entity{Type: kind, ID: subject.Name},
		Action:   analysis.Action{Name: op.Method.Name},
		Resource: analysis.Entity{Type: r.Types[op.Type].Name},
	}, nil
}

func writeFilter(cmd *cobra.Command, format report.Format, filter *cond.Expr, table sqlfilter.Table) error {
	where, parameters, err := table.Where(filter)
	if err != nil {
		return err
	}
	answer := struct {
		Allowed    string     `json:"allowed"` // always, never or if
		If         string     `json:"if"`
		Tree       *cond.Expr `json:"tree"`
		SQL        string     `json:"sql"`
		Parameters []any      `json:"parameters"`
	}{cmp.Or(map[cond.Op]string{cond.OpTrue: "always", cond.OpFalse: "never"}[filter.Op], "if"), filter.String(), filter, where, append([]any{}, parameters...)}

	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	switch {
	case format == report.JSON:
		encoder.SetIndent("", "  ")
		err = encoder.Encode(answer)
	case format == formatSQL:
		fmt.Fprintln(&out, where)
		for i := 0; i < len(parameters) && err == nil; i++ {
			fmt.Fprintf(&out, "-- %d: ", i+1)
			err = encoder.Encode(parameters[i]) // on one line, whatever it holds
		}
	case answer.Allowed == "if":
		fmt.Fprintln(&out, "if", answer.If)
	default:
		fmt.Fprintln(&out, answer.Allowed)
	}
	if err != nil {
		return err
	}
	return writeOutput(cmd, "", out.Bytes())
}
