// Package sheetgen writes large sheets of who has what, for tests and benchmarks.
package sheetgen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Company returns who has which permissions. Most come with a job, and three people in ten have some of their own.
func Company(people int) string {
	var out strings.Builder
	out.WriteString("user,permission\n")
	random := rand.New(rand.NewPCG(1, 2))
	for user := range people {
		grant := func(from *rand.Rand, count int) {
			for range count {
				p := from.IntN(people / 4)
				fmt.Fprintf(&out, "user%d,App%d.perm%d\n", user, p/10, p%10)
			}
		}
		grant(rand.New(rand.NewPCG(0, 0)), 5)
		for range 1 + random.IntN(2) {
			grant(rand.New(rand.NewPCG(random.Uint64N(uint64(people/40)), 1)), 15)
		}
		if random.IntN(10) < 3 {
			grant(random, 1+random.IntN(3))
		}
	}
	return out.String()
}
