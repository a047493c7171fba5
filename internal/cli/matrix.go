package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/internal/report"
)

func init() { register(matrixCommand) }

func matrixCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "matrix DESIGN",
		Short:   "List what every role and user may invoke",
		Example: `  rolewright example healthcare | rolewright matrix - --format csv`,
		Args:    arguments("DESIGN"),
	}
	format := addFormat(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := loadAccess(cmd, args[0])
		if err != nil {
			return err
		}
		r, whole := r.WithTypes(nil)
		if !whole {
			fmt.Fprintln(cmd.ErrOrStderr(), "note: the cluster is too large to list every resource in every namespace; this has the types that the design lists")
		}
		return format.write(cmd, report.Matrix{Result: r})
	}
	return cmd
}
