package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/gitrev"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/report/sarif"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

func init() { register(reviewCommand) }

const formatMarkdown = "markdown"

// reviewJob is one run of the review command.
type reviewJob struct {
	base, designFile string
	format           *formatFlag

	cmd      *cobra.Command
	kind     importer.Kind
	revision *gitrev.Revision
	design   *model.Design // as the base revision has it; may be nil
}

func reviewCommand() *cobra.Command {
	var job reviewJob
	cmd := &cobra.Command{
		Use:   "review go|java PATH --base GIT-REVISION",
		Short: "Show what a change of code does to its endpoints, and fail on new access",
		Long: `Import the code as it is and as it was at a git revision, and print what changed in
endpoints, guards and data. It exits 1 on a gain: a guard is removed, weakened or no
longer understood; a new endpoint is public or weaker than its siblings; or an
endpoint writes or returns stored data that it did not, or runs a handler that its
callers could not get to.

No design is needed. One given with --design is read as it stood at the base
revision, so that a change cannot excuse itself.`,
		Example: `  rolewright review go . --base origin/main
  rolewright review java . --base HEAD~1 --design design.yaml --format markdown`,
		Args: arguments("go or java", "PATH"),
		RunE: job.run,
	}
	cmd.Flags().StringVar(&job.base, "base", "", "the `GIT-REVISION` to compare with")
	cmd.Flags().StringVar(&job.designFile, "design", "", "a design `FILE` that says what guards mean, and which findings are accepted")
	_ = cmd.MarkFlagRequired("base") // the flag exists
	job.format = addFormat(cmd, formatMarkdown, formatSARIF)
	return cmd
}

func (job *reviewJob) run(cmd *cobra.Command, args []string) (err error) {
	job.cmd = cmd
	if job.kind, err = codeKind(args[0]); err != nil {
		return usageError(cmd, err)
	}
	collectLessOften()
	folder := filepath.Clean(args[1])
	if filepath.Base(folder) == "..." {
		folder = filepath.Dir(folder)
	}
	if job.revision, err = gitrev.Open(cmd.Context(), folder, job.base); err != nil {
		return err
	} else if err := job.readDesign(); err != nil {
		return err
	}
	newer, err := job.analyse(folder, "Reading the code")
	if err != nil {
		return err
	}
	older, err := job.analyseBase(folder)
	if err != nil {
		return fmt.Errorf("at %s: %w", job.base, err)
	}
	if len(older.Endpoints())+len(newer.Endpoints()) == 0 {
		return fmt.Errorf("no endpoints were found in %s, so there is nothing to review; \"rolewright endpoints %s %[1]s\" lists what was not understood", args[1], job.kind.Name)
	}
	gate := report.NewGate(job.base, older, newer)
	if err := job.write(gate); err != nil {
		return err
	}
	return failIf(len(gate.Gains()) > 0)
}

func (job *reviewJob) write(gate *report.Gate) error {
	switch job.format.Format {
	case formatMarkdown:
		return gate.WriteMarkdown(job.cmd.OutOrStdout())
	case formatSARIF:
		root, _ := os.Getwd() // without it, absolute paths stay so
		return sarif.Log{Results: sarif.OfGate(gate), Version: Version(), Root: root}.Write(job.cmd.OutOrStdout())
	}
	return job.format.write(job.cmd, gate)
}

func (job *reviewJob) readDesign() (err error) {
	if job.designFile == "" {
		return nil
	}
	name, text := job.designFile, []byte(nil)
	if inner, tracked := job.revision.Within(name); !tracked || name == "-" {
		name, text, err = readInput(job.cmd, name, model.MaxFileSize)
	} else if text, err = job.revision.ReadFile(job.cmd.Context(), inner); errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(name); err != nil {
			return err
		}
		fmt.Fprintf(job.cmd.ErrOrStderr(), "%s is not in %s, so it is not used yet.\n", name, job.base)
		return nil
	}
	if err == nil {
		job.design, err = model.Parse(name, text)
	}
	return err
}

func (job *reviewJob) analyseBase(folder string) (*analysis.Result, error) {
	scratch, err := os.MkdirTemp("", "rolewright-review-")
	if err != nil {
		return nil, fmt.Errorf("make a folder for the base revision: %w", err)
	}
	defer os.RemoveAll(scratch)
	top := filepath.Join(scratch, filepath.Base(job.revision.Top)) // code without a module is named for its folder
	borrowed, err := job.revision.Extract(job.cmd.Context(), top)
	if err != nil {
		return nil, err
	} else if len(borrowed) > 0 {
		fmt.Fprintf(job.cmd.ErrOrStderr(), "Git does not hold %s (%s), so both sides have the work tree's.\n", words.Count(len(borrowed), "file"), words.Some(borrowed, 1))
	}
	inner, _ := job.revision.Within(folder)
	if _, err := os.Stat(filepath.Join(top, inner)); errors.Is(err, fs.ErrNotExist) {
		return analysis.Of(job.cmd.Context(), model.New("")) // the change adds all of the code
	}
	older, err := job.analyse(filepath.Join(top, inner), "Reading the base revision")
	if problems, is := errors.AsType[model.Problems](err); is {
		for i, problem := range problems {
			if inner, err := filepath.Rel(top, problem.File); err == nil {
				problems[i].File = inner
			}
		}
	}
	return older, err
}

func (job *reviewJob) analyse(folder, step string) (*analysis.Result, error) {
	status := startProgress(job.cmd, step)
	defer status.stop()
	var options source.Options
	if job.design != nil {
		options = job.kind.OptionsFor(job.design)
	}
	imported, err := job.kind.FromPaths(job.cmd.Context(), []string{folder}, job.cmd.InOrStdin(), importer.Request{Options: options})
	if err != nil {
		return nil, err
	}
	design := imported.Design
	if job.design != nil {
		if design, _, err = importer.Merge(job.cmd.Context(), job.design, design); err != nil {
			return nil, err
		}
	}
	return analysis.Of(job.cmd.Context(), design)
}
