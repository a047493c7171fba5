// Package matrix imports sheets of who has what, and mines roles from them.
//
// A file holds sheets, and a sheet holds tables. Each column of a table gets a use,
// from a person's choice or else from its heading and its cells. The rows then become
// grants, and the grants a design. A guess that bears on access is a gap, and a doubt
// that no guess would settle stops the import with [source.Unsettled].
package matrix

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rolewright/rolewright/internal/importer/matrix/mining"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// importer is one import.
type importer struct {
	*source.Result
	access
	choices    *choices
	today      time.Time
	sheetCount int

	heldRoles   map[string]bool   // the folded names in users' columns of roles
	commonNames map[string]string // the distinguished name that each stands for
	itemMarks   map[string]mark
	sharedNames []*entitlement // without a resource, and in several files
	asked       int
	plain       map[string]string // each problem that names flags, without them
}

// Import reads lists and grids, and gives each user exactly what they list.
func Import(ctx context.Context, in source.Input) (_ *source.Result, err error) {
	defer stop.Catch(&err)
	im := &importer{
		Result: source.NewResult("Mined roles"), access: newAccess(), today: time.Now().UTC().Truncate(24 * time.Hour),
		choices:   &choices{all: in.Choices, applied: map[source.Choice]bool{}},
		heldRoles: map[string]bool{}, commonNames: map[string]string{}, itemMarks: map[string]mark{}, plain: map[string]string{},
	}
	im.StopWith(ctx)
	im.Reading = &source.Reading{}
	if im.checkValues(); im.Err() != nil {
		return nil, im.Err()
	}
	im.readTables(im.findTables(in))
	if im.Err() == nil && !slices.ContainsFunc(slices.Concat(im.users, im.roles), func(h *holder) bool { return len(h.has)+len(h.concerns) > 0 }) {
		im.Failf(in.Files[0].At(0), "nobody has any permission here%s", im.firstGap())
	}
	if im.Err() != nil {
		return nil, im.unsettled()
	}
	im.settle()
	im.reportConcerns()
	im.linkRoles()
	im.reportHolders()
	in.Step("Mining roles")
	mined, err := im.mine(ctx)
	if errors.Is(err, mining.ErrTooLarge) {
		return nil, source.Refuse(in.Files[0].At(0), "this is too large to mine: %v", err)
	} else if err != nil {
		return nil, err
	}
	im.write(mined)
	return im.Result, nil
}

func (im *importer) firstGap() string {
	if gaps, _ := source.SplitGaps(im.Notes); len(gaps) > 0 {
		return ": " + gaps[0].Message
	}
	return ""
}

// findTables reads the files, and decides what each column of their tables is.
func (im *importer) findTables(in source.Input) (tables []*table) {
	var books [][]*table
	for _, f := range in.Files {
		im.StopIfEnded()
		in.Step("Reading " + f.Name)
		sheets, err := im.readSheets(f)
		if err != nil {
			im.Fail(f, err)
			continue
		}
		var book []*table
		for _, s := range sheets {
			if len(s.rows) > 0 {
				book = append(book, im.tablesOf(s)...)
				im.sheetCount++
			}
		}
		if len(book) == 0 {
			im.Failf(f.At(0), "the file is empty")
		}
		books, tables = append(books, book), append(tables, book...)
	}
	for _, t := range tables {
		t.layOut()
	}
	if im.findHeldRoles(tables) {
		for _, t := range tables {
			if len(t.markColumns()) > 0 {
				t.layOut() // its headings may be those roles
			}
		}
	}
	leaveOutJobTitles(tables)
	findAccountLists(tables)
	im.selectTables(tables)
	for _, book := range books {
		separateSheets(book)
	}
	return tables
}

func (im *importer) findHeldRoles(tables []*table) bool {
	for _, t := range tables {
		if len(tables) == 1 || !t.has(useUser) {
			continue
		}
		for _, c := range t.used(useRole) {
			for _, cell := range c.values {
				for _, name := range splitOutsideBrackets(cell, ",;|\n") {
					im.heldRoles[fold(name)] = true
				}
			}
		}
	}
	return len(im.heldRoles) > 0
}

func (im *importer) isHeldRole(name string) bool { return im.heldRoles[fold(name)] }

func (im *importer) readTables(tables []*table) {
	var rosters []*table
	for _, t := range tables {
		switch t.report(); {
		case t.skipped || len(t.questions) > 0:
		case t.isRoster():
			rosters = append(rosters, t)
		default:
			t.readRows()
		}
	}
	for _, t := range rosters {
		t.readRoster()
	}
	for _, t := range tables[:min(len(tables), maxShownTables)] {
		im.Reading.Tables = append(im.Reading.Tables, t.shown())
	}
	im.checkSubjects(tables)
}

// askf records a doubt that stops the import, with the flags that would settle it.
func (im *importer) askf(at model.Position, flags, format string, args ...any) {
	question := fmt.Sprintf(format, args...)
	message := question
	if flags != "" {
		message += "; for example, give " + flags
	}
	if len(im.plain) < source.MaxProblems {
		im.plain[message] = question
	}
	im.Failf(at, "%s", message)
}

// unsettled returns the problems, with the reading that led to them if there is one to change.
func (im *importer) unsettled() error {
	problems, _ := errors.AsType[model.Problems](im.Err())
	if len(im.Reading.Tables)+len(im.Reading.Settings) == 0 {
		return problems
	}
	questions := slices.Clone(problems)
	for i, problem := range questions {
		if plain, ok := im.plain[problem.Message]; ok {
			questions[i].Message = plain
		}
	}
	return &source.Unsettled{Problems: problems, Questions: questions, Reading: im.Reading}
}

// mine finds roles for what users have outside the roles that the tables define.
func (im *importer) mine(ctx context.Context) (*mining.Result, error) {
	has, pairs, permissions := make([][]int, len(im.users)), 0, 0
	for i, h := range im.users {
		has[i], pairs = h.has, pairs+len(h.has)
	}
	for _, e := range im.permissions {
		if !e.replaced {
			permissions++
		}
	}
	im.Count("users", len(im.users))
	im.Count("permissions", permissions)
	im.Count("pairs", pairs)
	im.Count("roles as given", len(im.roles))
	if pairs == 0 {
		if len(im.roles) > 0 {
			im.Design.Name = "Roles"
		}
		return &mining.Result{Held: make([][]int, len(has))}, nil
	}
	mined, err := mining.Mine(ctx, has, len(im.permissions))
	if err != nil {
		return nil, err
	}
	if mined.Minimal {
		im.Count("roles mined, the fewest possible", len(mined.Roles))
	} else {
		im.Count("roles mined", len(mined.Roles))
		im.Notef(model.Position{}, "the roles give each user exactly what they had, but the search stopped at its limit, and fewer roles may do")
	}
	return mined, nil
}
