package routes

import (
	"strings"
	"testing"
)

func init() { panicsOnFault = true }

func FuzzReadProto(f *testing.F) {
	f.Add(`package a.b; service S { rpc M(R) returns (R) { option (google.api.http) = {get: "/v1/{name=x/*}"}; } // rpc N` + "\n}")
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range readProto(text) {
			if !strings.HasSuffix(p.name, p.service()+"/"+p.method()) {
				t.Errorf("%q is not a service and a method", p.name)
			}
		}
	})
}
