package browser

import (
	"path/filepath"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestARiskIsFollowedFromTheOverviewToItsFix(t *testing.T) {
	s := serve(t)
	design := s.add(fixture.Risky)
	b := s.tab()
	b.open(design)
	b.wantIn(".risks", "guest stands for anybody", "rbac/bindings.yaml:11")
	b.wantIn("#gaps", "The role view is not in these files", "rbac/bindings.yaml:40")
	b.inspect("risks-overview")
	b.use(narrow, dark)
	b.inspect("risks-overview-narrow")

	b.follow(".risks li:nth-child(4) a")
	b.wantIn(".chain", "ci may use Job.run", "rbac/roles.yaml:10", "root holds all")
	b.inspect("risk-narrow")
	b.use()
	b.inspect("risk")
	b.follow("Apply")
	b.wantIn("#saved", "This save mended", "ci can gain")

	b.open(design + "/matrix")
	b.inspect("risk-marks")
}

func TestAClustersWorstRisksAreOnTheFirstScreen(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(fixture.Shared(t, "kubernetes"), "*", "*.yaml"))
	must(t, err)
	b := serve(t).tab()
	b.open("/import")
	b.upload("Files", files...)
	b.follow("Preview")
	b.wantIn(".risks", "system:serviceaccount:argocd:argocd-application-controller may do everything")
	b.measure("cluster-preview")
	b.fill("Name", "Production cluster")
	b.follow("Create design")
	b.follow("Overview")
	if !eval[bool](b, `document.querySelector(".risks li:nth-child(3)").getBoundingClientRect().bottom < innerHeight`) {
		t.Error("the three worst risks are not on the first screen")
	}
	b.wantNo("passes every check")
	b.inspect("cluster-overview")
	b.picture("risks", 900)
	b.use(dark)
	b.follow(".risks li:nth-child(5) a")
	b.inspect("cluster-risk")
}
