package browser

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

var retake = flag.Bool("pictures", false, "replace the pictures in docs/images")

// picture replaces one of the manual's pictures with the top of the page, if that was asked for.
func (b *tab) picture(name string, height int64) {
	b.t.Helper()
	if !*retake {
		return
	}
	b.do(chromedp.EmulateViewport(1440, height, chromedp.EmulateScale(1.5)))
	eval[bool](b, "document.activeElement.blur(), scrollTo(0, 0), true")
	must(b.t, os.WriteFile(filepath.Join(fixture.Root(), "docs", "images", name+".png"), run(b, chromedp.CaptureScreenshot()), 0o644))
	b.use()
}

// The manual's text describes these pages, so they must go on showing the same.
func TestThePagesInTheManualsPictures(t *testing.T) {
	s := serve(t)
	design, b := s.example("healthcare"), s.tab()
	b.open(design)
	b.want("Role hierarchy", "Attending_MD")
	b.picture("overview", 900)

	b.open(s.add(fixture.Notebook) + "/endpoints")
	b.wantIn(".risks", "open-endpoint", "guard-not-in-force", "sensitive-returned")
	b.picture("endpoints", 1200)

	b.open(design + "/matrix")
	b.fill("Types and methods", "Prescription")
	b.follow("Filter")
	b.click(b.matrixCell("Manager", "Prescription.Substitute"))
	b.matrixAction(func() { b.click("Assign") })
	b.wantIn("#matrix-preview", "expectation-failed", "More access for role Manager and user carla")
	b.picture("matrix", 900)

	b = s.tab()
	b.open(design + "/roles/edit?name=Manager")
	b.pick("Assigned", "Prescription.Substitute")
	b.await("#preview", "expectation-failed")
	b.picture("preview", 900)
}
