package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

func init() { register(importCommand) }

// importJob is one run of the import command.
type importJob struct {
	importer.Request
	name, output, into string
	choices            []source.Choice // as given, in their order
}

// choiceFlag is a flag that says how to read a sheet. It may be repeated.
type choiceFlag struct {
	name, kind string
	choices    *[]source.Choice
}

func (f choiceFlag) String() string { return "" }
func (f choiceFlag) Type() string   { return f.kind }

func (f choiceFlag) Set(value string) error {
	choice, _ := source.ParseChoice(f.name + "=" + value) // the name is one that it knows
	*f.choices = append(*f.choices, choice)
	return nil
}

func importCommand() *cobra.Command {
	var job importJob
	cmd := &cobra.Command{
		Use:   "import KIND PATH... [-o DESIGN]",
		Short: "Make a design from a policy, a sheet or code that you already have",
		Long: `Make a design that decides as its source does.

A path is a file, a folder, or - for standard input; files may be in a zip or
gzipped. The design goes to standard output, and standard error lists all that it
could not represent, by file and line. What bears on access is a gap, and the
design keeps its gaps. A failed import writes nothing.

Kinds:`,
		Example: `  kubectl get clusterroles,clusterrolebindings,roles,rolebindings -A -o yaml |
    rolewright import kubernetes - -o cluster.yaml
  rolewright import casbin model.conf policy.csv -o design.yaml
  rolewright import matrix review.xlsx --column 'Job role=ignore' -o design.yaml
  rolewright import kubernetes manifests/ --into cluster.yaml`,
		RunE: job.run,
	}
	var kinds []string
	for _, kind := range importer.Kinds() {
		cmd.Long += fmt.Sprintf("\n  %-11s %s", kind.Name, kind.Summary)
		kinds = append(kinds, cobra.CompletionWithDesc(kind.Name, kind.Title))
	}
	cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 {
			return kinds, cobra.ShellCompDirectiveNoFileComp
		}
		return nil, cobra.ShellCompDirectiveDefault
	}
	flags := cmd.Flags()
	flags.StringVarP(&job.output, "output", "o", "", "write the design to this `FILE`")
	flags.StringVar(&job.into, "into", "", "update this `DESIGN`, keeping what people added; in place, unless -o is given")
	flags.StringVar(&job.name, "name", "", "the design's `NAME`")
	flags.BoolVar(&job.Conditions, "conditions", false, "casbin, keycloak, go, java: write tests of owners, attributes and times as conditions; --into remembers it")
	flags.BoolVar(&job.Escalation, "escalation", false, "kubernetes: add the known ways to more access as calls")
	flags.StringVarP(&job.Namespace, "namespace", "n", "", "kubernetes: the `NAMESPACE` of objects that name none (default \"default\")")
	for _, flag := range [][2]string{
		{source.FlagColumn, "matrix: `COLUMN=USE` says what a column is, by heading, letter or range: user, role, resource, permission, status, sensitive, user-type, permission-marks, user-marks, role-marks or ignore"},
		{source.FlagMark, "matrix: `WORD=MEANING` says what a mark or a status means: yes, no or level"},
		{source.FlagSheet, "matrix: read only the sheet with this `NAME`; NAME=read adds one, and NAME=skip leaves one out"},
		{source.FlagHeaderRow, "matrix: the header's `ROWS`, as in 3, 2-3 or Sheet=3; 0 for none"},
		{source.FlagEncoding, "matrix: the `ENCODING` of files that are not Unicode, such as windows-1250 (default: guessed)"},
		{source.FlagListSeparator, "matrix: the `SEPARATOR` of names in one cell: none, comma, semicolon, bar, slash, space or line"},
	} {
		flags.Var(choiceFlag{flag[0], "string", &job.choices}, flag[0], flag[1])
	}
	flags.VarPF(choiceFlag{source.FlagFillDown, "bool", &job.choices}, source.FlagFillDown, "", "matrix: an empty name or resource repeats the one above").NoOptDefVal = "true"
	return cmd
}

func (job *importJob) run(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usageError(cmd, fmt.Errorf("KIND is missing: one of %s", strings.Join(importer.Names(), ", ")))
	}
	kind, err := importer.Find(args[0])
	if err != nil {
		return err
	}
	if len(args) == 1 {
		return usageError(cmd, errors.New("PATH is missing"))
	}
	if job.output == "" {
		job.output = job.into
	}
	if err := refuseToReplace(job.output, args[1:]); err != nil {
		return err
	}
	if kind.IsCode() {
		collectLessOften()
	}
	status := startProgress(cmd, "Importing")
	defer status.stop()
	job.Progress = status.set
	result, text, err := job.build(cmd, kind, args[1:])
	if err != nil {
		return err
	}
	status.stop()
	if err := writeOutput(cmd, job.output, text); err != nil {
		return err
	}
	printImported(cmd.ErrOrStderr(), result)
	return nil
}

// build returns the import with the text of its design.
func (job *importJob) build(cmd *cobra.Command, kind importer.Kind, paths []string) (result *source.Result, text []byte, err error) {
	var edited *model.Design
	var editedText []byte
	if job.into != "" {
		var name string
		if name, editedText, err = readInput(cmd, job.into, model.MaxFileSize); err != nil {
			return nil, nil, err
		}
		if edited, err = model.Parse(name, editedText); err != nil {
			return nil, nil, err
		}
		earlier := kind.OptionsFor(edited)
		job.Guards, job.Choices = earlier.Guards, earlier.Choices
		if !cmd.Flags().Changed("conditions") {
			job.Conditions = earlier.Conditions
		}
	}
	job.Choices = job.Choices.With(job.choices...)
	if result, err = kind.FromPaths(cmd.Context(), paths, cmd.InOrStdin(), job.Request); err != nil {
		return nil, nil, err
	}
	if edited != nil {
		merged, notes, err := importer.Merge(cmd.Context(), edited, result.Design)
		if err != nil {
			return nil, nil, err
		}
		result.Design, result.Notes = merged, append(result.Notes, notes...)
	}
	if job.name != "" {
		result.Design.Name = source.Legal(job.name)
	}
	if text, err = importer.Marshal(cmd.Context(), result.Design); err == nil && edited != nil {
		text, err = reimport.KeepComments(text, editedText)
	}
	return result, text, err
}

func printImported(out io.Writer, result *source.Result) {
	source.WriteNotes(out, result.Notes)
	read := make([]string, len(result.Counts))
	for i, count := range result.Counts {
		read[i] = fmt.Sprintf("%s: %d", count.Label, count.N)
	}
	if len(read) > 0 {
		fmt.Fprintf(out, "Read %s.\n", strings.Join(read, "; "))
	}
	d := result.Design
	fmt.Fprintf(out, "The design has %s, %s and %s", words.Count(len(d.Types), "type"), words.Count(len(d.Roles), "role"), words.Count(len(d.Users), "user"))
	var above []string
	gaps, notes := source.SplitGaps(result.Notes)
	if len(gaps) > 0 {
		above = append(above, words.Count(len(gaps), "gap"))
	}
	if len(notes) > 0 {
		above = append(above, words.Count(len(notes), "note"))
	}
	if len(above) > 0 {
		fmt.Fprintf(out, "; see %s above", words.And(above))
	}
	fmt.Fprintln(out, ".")
	if result.ConditionsWouldFit {
		fmt.Fprintln(out, "Some of the source's tests fit in conditions. Import with --conditions to have them analysed and enforced.")
	}
}
