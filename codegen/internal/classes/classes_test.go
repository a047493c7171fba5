package classes

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/model"
)

func build(t *testing.T, types string) (*Model, error) {
	t.Helper()
	index, err := model.Load("design.yaml", []byte("rolewright: 1\ntypes:"+types))
	if err != nil {
		t.Fatal(err)
	}
	return Build(index, t.Context().Err)
}

func TestFlattensADiamond(t *testing.T) {
	m, err := build(t, `
  Both:  {extends: [Left, Right], attributes: {own: bool}, methods: {open: {private: true}}}
  Left:  {extends: [Top], methods: {copy: {returns: Left}}}
  Right: {extends: [Top], attributes: {n: int}, methods: {copy: {}}}
  Top:   {attributes: {id: date}, methods: {copy: {returns: Top}, open: {params: {key: int}}}}`)
	if err != nil {
		t.Fatal(err)
	}
	both := m.Classes[3]
	var fields []string
	for _, f := range both.Fields {
		fields = append(fields, f.Name)
	}
	if got := strings.Join(fields, " "); both.Name != "Both" || got != "id n own" || both.Fields[0].Type.Kind != Text {
		t.Errorf("%s has the fields %s", both.Name, got)
	}
	if open := both.Methods[0]; !open.Private || !open.Exposed || len(open.Params) != 1 {
		t.Errorf("a private override keeps the interface, got %+v", open)
	}
	if inherited := both.Methods[1]; inherited.Declarer.Name != "Left" || inherited.Returns.Class.Name != "Top" {
		t.Errorf("copy comes from %s and returns %s", inherited.Declarer.Name, inherited.Returns.Class.Name)
	}
}

func TestRecognisesOnlyPlainAccessors(t *testing.T) {
	m, err := build(t, `
  Bill:
    attributes: {total: int}
    methods:
      Get_Total: {returns: int, reads: total}
      setTotal:  {params: {v: int}, writes: total}
      Settle:    {params: {v: int}, writes: total}
      Tax:       {returns: int, reads: total}
      Get_Text:  {returns: string, reads: total}
      Set_Twice: {params: {v: int}, writes: total, calls: setTotal}`)
	if err != nil {
		t.Fatal(err)
	}
	for i, method := range m.Operations {
		if method.IsAccessor() != (i < 2) {
			t.Errorf("%s: plain is %v", method.Name, method.IsAccessor())
		}
	}
}

func TestRefusesMembersThatDisagree(t *testing.T) {
	_, err := build(t, `
  A: {attributes: {x: int}, methods: {m: {params: {p: int}}}}
  B: {attributes: {x: bool}, methods: {m: {params: {p: string}}}}
  C: {extends: [A, B]}`)
	for _, want := range []string{"A.x and B.x", "A.m and B.m", "different parameters"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %q", err, want)
		}
	}
}
