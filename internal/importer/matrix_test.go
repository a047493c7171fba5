package importer

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/internal/testutil/sheetgen"
	"github.com/rolewright/rolewright/model"
)

// sheets all say the same.
var sheets = map[string]string{
	"pairs":             "user,permission\nann,Bill.read\nann,Bill.pay\nbob,Bill.read\ncy,Till.open\n",
	"no header":         "ann Bill.read\nann Bill.pay\nbob Bill.read\ncy Till.open\n",
	"swapped":           "PERMISSION\tUser Name\nBill.read\tann\nBill.pay\tann\nBill.read\tbob\nTill.open\tcy\n",
	"title":             "Access, as of May;;\n;;\nuser;permission;\nann;Bill.read;\n;;\nann; Bill.pay ;\nbob;Bill.read;\ncy;Till.open;\n",
	"stated separator":  "sep=|\nuser|permission\nann|Bill.read\nann|Bill.pay\nuser|permission\nbob|Bill.read\ncy|Till.open\nbob|Bill.read\n",
	"object and action": "login,team,resource,action\nann,a,Bill,read\nann,a,Bill,pay\nbob,b,Bill,read\ncy,b,Till,open\n",
	"pairs and a total": "user,permission\nann,Bill.read\nann,Bill.pay\nbob,Bill.read\ncy,Till.open\nTotal:,4\n",
	"grid":              "user,Bill.read,Bill.pay,Till.open\nann,x,X,\nbob,x,,\ncy,,,x\n",
	"empty corner":      "Who has what\n\n,Bill.read,Bill.pay,Till.open\nann,✓,✓,-\nbob,✓,-,-\ncy,-,-,✓\n",
	"transposed":        "permission,ann,bob,cy\nBill.read,yes,yes,no\nBill.pay,yes,no,no\nTill.open,no,no,yes\n",
	"names last":        "Bill.read,Bill.pay,Till.open,user\nx,x,,ann\nx,,,bob\n,,x,cy\n",
	"names between":     "Bill.read,user,Bill.pay,Till.open\n1,ann,1,0\n1,bob,0,0\n0,cy,0,1\n",
	"row numbers":       "no,user,Bill.read,Bill.pay,Till.open\n1,ann,x,x,\n2,bob,x,,\n3,cy,,,x\n",
	"remarks":           "user,Bill.read,Bill.pay,Till.open,Remarks\nann,x,x,,checked\nbob,x,,,\ncy,,,x,yes\n",
	"totals":            "user,Bill.read,Bill.pay,Till.open,Total\nann,1,1,0,2\nbob,1,0,0,1\ncy,0,0,1,1\nTotal,2,1,1,4\n",
	"formatted numbers": "user;Bill.read;Bill.pay;Till.open\nann;1.00E+00;1,0;0\nbob;1.00E+00;0,0;0\ncy;0.00E+00;0,0;１\n",
}

// workbook says the same again, with a merged cell, a sheet of notes and a hidden one.
func workbook(t testing.TB) source.File {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	var errs []error
	for sheet, rows := range map[string]map[string][]any{
		"Sheet1": {"B2": {"Access"}, "B4": {"User", "Permission"}, "B5": {"ann", "Bill.read"}, "C6": {"Bill.pay"}, "B7": {"bob", "Bill.read"}, "B8": {"cy", "Till.open"}},
		"Notes":  {"A1": {"Checked by", "Dee"}},
		"Old":    {"A1": {"user", "permission"}, "A2": {"eve", "Bill.pay"}},
	} {
		_, err := book.NewSheet(sheet)
		errs = append(errs, err)
		for cell, values := range rows {
			errs = append(errs, book.SetSheetRow(sheet, cell, &values))
		}
	}
	errs = append(errs, book.MergeCell("Sheet1", "B5", "B6"), book.SetSheetVisible("Old", false))
	data, err := book.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return source.File{Name: "who.xlsx", Data: data.Bytes()}
}

func accessOfUsers(t *testing.T, result *source.Result) map[string][]string {
	t.Helper()
	r, access := fixture.Result(t, result.Design), map[string][]string{}
	for _, u := range result.Design.Users {
		access[u.Name] = allowed(t, r, analysis.User(u.Name))
	}
	return access
}

func TestSheetsReadTheSameInEveryLayout(t *testing.T) {
	files := []source.File{workbook(t)}
	for name, text := range sheets {
		files = append(files, file(name, text))
	}
	for _, f := range files {
		t.Run(f.Name, func(t *testing.T) {
			want := map[string][]string{"ann": {"Bill.pay", "Bill.read"}, "bob": {"Bill.read"}, "cy": {"Till.open"}}
			wantEqual(t, "the access", want, accessOfUsers(t, mustUpload(t, "matrix", f)))
		})
	}
}

func sharedSheet(t testing.TB, name string) source.File {
	t.Helper()
	files := newCollector(kindOf(t, "matrix"))
	if err := files.addPath(fixture.Shared(t, "matrix", name), nil); err != nil {
		t.Fatal(err)
	}
	return files.files[0]
}

func TestThePublicSetsAreMinedExactlyWithTheFewestRoles(t *testing.T) {
	for name, known := range map[string]struct{ users, permissions, pairs, roles int }{
		"healthcare.txt":        {46, 46, 1486, 14},
		"domino.csv":            {79, 231, 730, 20},
		"firewall1.csv":         {365, 709, 31951, 64},
		"americas_large.csv.gz": {3485, 10127, 185294, 398},
	} {
		t.Run(name, func(t *testing.T) {
			sheet, want := sharedSheet(t, name), map[string][]string{}
			for line := range strings.Lines(strings.TrimPrefix(string(sheet.Data), "user,permission\n")) {
				pair := strings.Fields(strings.ReplaceAll(line, ",", " "))
				want[pair[0]] = append(want[pair[0]], "Permission."+pair[1])
			}
			result := mustUpload(t, "matrix", sheet)
			wantCounts(t, result, map[string]int{"users": known.users, "permissions": known.permissions, "pairs": known.pairs, "roles mined, the fewest possible": known.roles})
			wantEqual(t, "the number of roles", known.roles, len(result.Design.Roles))
			for user, got := range accessOfUsers(t, result) {
				if slices.Sort(want[user]); !slices.Equal(got, want[user]) {
					t.Fatalf("%s had %v, and is allowed %v", user, want[user], got)
				}
			}
		})
	}
}

// reportRatio reports how many times as long some work takes as a baseline.
func reportRatio(b *testing.B, unit string, work, baseline func()) {
	var took [2]time.Duration
	for b.Loop() {
		for i, run := range [...]func(){work, baseline} {
			start := time.Now()
			run()
			took[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(took[0])/float64(took[1]), unit)
}

func BenchmarkMining(b *testing.B) {
	sheet := sharedSheet(b, "americas_large.csv.gz")
	reportRatio(b, "x-decoding", func() { mustUpload(b, "matrix", sheet) }, func() {
		if _, err := csv.NewReader(strings.NewReader(string(sheet.Data))).ReadAll(); err != nil {
			b.Fatal(err)
		}
	})
}

// BenchmarkMergingASheet brings the next sheet into a design, and reports the ratio to importing that sheet.
func BenchmarkMergingASheet(b *testing.B) {
	const people = 30_000
	first := sheetgen.Company(people)
	design := mustUpload(b, "matrix", file("sheet.csv", first)).Design
	for _, gaining := range []int{10, people} {
		b.Run(fmt.Sprint(gaining, " people gain a permission"), func(b *testing.B) {
			next := []byte(first)
			for user := range gaining {
				next = fmt.Appendf(next, "user%d,New.perm\n", user)
			}
			var imported *model.Design
			importing := func() { imported = mustUpload(b, "matrix", source.File{Name: "sheet.csv", Data: next}).Design }
			importing()
			reportRatio(b, "x-import", func() {
				if _, _, err := Merge(b.Context(), design, imported); err != nil {
					b.Fatal(err)
				}
			}, importing)
		})
	}
}
