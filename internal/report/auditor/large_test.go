package auditor

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestSortingThroughAFileChangesNothing(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	for seed := range uint64(4) {
		r, o := fixture.Result(t, designgen.Random(seed, designgen.Options{Size: 6, Awkward: true})), Options{Format: CSV, Part: Authorization}
		want := write(t, r, o)
		for _, o.factsInMemory = range []int{1, 300} {
			if !bytes.Equal(write(t, r, o), want) {
				t.Errorf("seed %d: with %d facts in memory, the rows differ", seed, o.factsInMemory)
			}
		}
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("temporary files are left: %v, %v", left, err)
	}
}

func TestAPartGoesOnInFurtherSheets(t *testing.T) {
	const rowsOfSheet = 50
	r := fixture.Result(t, designgen.RoleChain(16))
	book, err := excelize.OpenReader(bytes.NewReader(write(t, r, Options{Format: XLSX, Part: Capability, sheetRows: rowsOfSheet})))
	if err != nil {
		t.Fatal(err)
	}
	want, sheets := csvRows(t, r, Capability, Scope{}), slices.DeleteFunc(book.GetSheetList(), func(name string) bool { return !strings.HasPrefix(name, "Capability") })
	total := 0
	for _, name := range sheets {
		rows, err := book.GetRows(name)
		if err != nil || len(rows) > rowsOfSheet+1 || rows[0][0] != "Kind" || !slices.Equal(rows[1], want[total]) {
			t.Fatalf("%s has %d rows, and starts with %q: %v", name, len(rows), rows[:2], err)
		}
		if extent, err := book.GetSheetDimension(name); extent != "" || err != nil {
			t.Errorf("%s claims the extent %q: %v", name, extent, err)
		}
		total += len(rows) - 1
	}
	if len(sheets) < 3 || sheets[1] != "Capability 2" || total != len(want) {
		t.Errorf("%q hold %d of %d rows", sheets, total, len(want))
	}
}

// writes counts the calls of Write, and fails them once there were enough.
type writes struct{ made, allowed int }

func (w *writes) Write(data []byte) (int, error) {
	if w.made++; w.made > w.allowed {
		return 0, io.ErrClosedPipe
	}
	return len(data), nil
}

func TestAWorkbookIsSentInPartsAndStopsWhenItsReaderLeaves(t *testing.T) {
	r, reader := fixture.Result(t, designgen.RoleChain(100)), &writes{allowed: 3}
	if err := Write(t.Context(), reader, r, Options{Format: XLSX}); !errors.Is(err, io.ErrClosedPipe) || reader.made != reader.allowed+1 {
		t.Errorf("after %d writes it ended with %v", reader.made, err)
	}
}

func TestAReportStopsWhileItSortsItsTargets(t *testing.T) {
	r := fixture.Result(t, designgen.Wide(20, 20, 2))
	fixture.StopsAnywhere(t, 2*len(r.Operations), func(ctx context.Context) error {
		return Write(ctx, io.Discard, r, Options{Format: CSV, Part: Authorization})
	})
}
