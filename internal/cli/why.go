package cli

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/textfile"
)

func init() { register(whyCommand) }

func whyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "why DESIGN (--role ROLE | --user USER) TYPE.METHOD | why DESIGN --request FILE",
		Short: "Decide one operation, and show the evidence",
		Long: "Decide whether a role or user may invoke an operation, and show the evidence. " +
			"With --request, decide one request in the shape of AuthZEN, and show the value of each test. It exits 1 for a denial, and for what only some requests are allowed.",
		Example:           `  rolewright example tour | rolewright why - --role Teller Account.close`,
		Args:              operationOrRequest,
		ValidArgsFunction: completeFromDesign(operationNames),
	}
	request := cmd.Flags().String("request", "", `a JSON file with subject, action, resource, and perhaps context and "now"; - for standard input`)
	format, subject := addFormat(cmd), addSubject(cmd, "request")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := loadAccess(cmd, args[0])
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("request") {
			return decideRequest(cmd, r, *request, format)
		}
		explanation, err := r.Why(subject(), args[1])
		if err != nil {
			return err
		}
		if err := format.write(cmd, report.Why{Explanation: explanation}); err != nil {
			return err
		}
		return failIf(!explanation.Allowed)
	}
	return cmd
}

// operationOrRequest requires a design and, unless --request names one, an operation.
func operationOrRequest(cmd *cobra.Command, args []string) error {
	if cmd.Flags().Changed("request") {
		return arguments("DESIGN")(cmd, args)
	}
	return arguments("DESIGN", "TYPE.METHOD")(cmd, args)
}

// maxRequestSize is the size in bytes of the largest file with a request.
const maxRequestSize = 1 << 20

// readRequest reads a file with one request.
func readRequest(cmd *cobra.Command, path string) (name string, request *analysis.Request, err error) {
	name, data, err := readInput(cmd, path, maxRequestSize)
	if err != nil {
		return name, nil, err
	} else if len(data) > maxRequestSize {
		return name, nil, fmt.Errorf("%s: a request is at most 1 MiB", name)
	}
	request = new(analysis.Request)
	if data, err = textfile.Decode(data); err == nil {
		err = json.Unmarshal(data, request)
	}
	if err != nil {
		return name, nil, fmt.Errorf("%s is not a request in JSON: %w", name, err)
	}
	for _, field := range [...][2]string{
		{"subject.type", request.Subject.Type}, {"subject.id", request.Subject.ID}, {"action.name", request.Action.Name}, {"resource.type", request.Resource.Type},
	} {
		if field[1] == "" {
			return name, nil, fmt.Errorf("%s: the request has no %s", name, field[0])
		}
	}
	return name, request, nil
}

func decideRequest(cmd *cobra.Command, r *analysis.Result, path string, format *formatFlag) error {
	name, request, err := readRequest(cmd, path)
	if err != nil {
		return err
	}
	decision, err := r.Decide(request)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if err := format.write(cmd, report.Decision{Decision: decision}); err != nil {
		return err
	}
	return failIf(!decision.Allowed)
}
