package dataflow

import (
	"go/types"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// family is a kind of library whose members are alike in name and meaning.
type family int8

const (
	noFamily family = iota
	response        // all that is given to it is sent: a ResponseWriter, an encoder on one, a stream
	web             // a router's context, with methods that respond
	viewData        // the map from which a controller's response is made
	template
	sqlBuilder
	database // SQL drivers and ORMs
	documents
	keyValue
	remoteCache // a key-value store that more often holds copies than the data itself
)

func (f family) stores() bool { return f >= sqlBuilder }

// handle is a library's object, with what the calls that led to it have said.
type handle struct {
	family    family
	verb      string // of a query that is being built
	skipsZero bool   // it is an update that leaves out the fields that are zero
	model     *value // the record that a query is about
	// text is its SQL or its template, and table is its table, collection or bucket.
	text, table                 texts
	columns, omitted, preloaded texts
}

// libraries lists, for each family, parts of import paths.
var libraries = map[family]string{
	web: `gin-gonic/gin labstack/echo gofiber/fiber beego/v2/server/web astaxie/beego beego/beego kataras/iris macaron.v1 cloudwego/hertz
		gogf/gf/v2/net/ghttp gobuffalo/buffalo emicklei/go-restful valyala/fasthttp flamego/flamego revel/revel`,
	template:   `html/template text/template`,
	sqlBuilder: `Masterminds/squirrel`,
	database: `database/sql gorm.io/gorm jinzhu/gorm xorm.io/xorm go-xorm/xorm xorm-io/xorm uptrace/bun go-pg/pg jmoiron/sqlx jackc/pgx georgysavva/scany
		russross/meddler go-gorp/gorp gorp.v1 gorp.v2 gobuffalo/pop gocraft/dbr upper/db pocketbase/dbx asdine/storm timshannon/bolthold timshannon/badgerhold
		gocql/gocql orm`,
	documents:   `mongo-driver/mongo mongo-driver/v2/mongo mgo.v2 globalsign/mgo go/firestore`,
	keyValue:    `boltdb/bolt bbolt dgraph-io/badger goleveldb/leveldb cockroachdb/pebble tidwall/buntdb etcd/client etcd/clientv3 nutsdb/nutsdb`,
	remoteCache: `go-redis redigo/redis`,
}

func (x *index) familyOf(path string) family {
	found, known := x.families[path]
	if known {
		return found
	}

	enclosed := "/" + path + "/"
	for f, parts := range libraries {
		for part := range strings.FieldsSeq(parts) {
			if f > found && strings.Contains(path, part) && strings.Contains(enclosed, "/"+part+"/") {
				found = f // the highest, so that a web framework's ORM is a database
			}
		}
	}
	if found == web && slices.ContainsFunc([]string{"/logs", "/session", "/config", "/httplib", "/middleware"}, func(part string) bool { return strings.HasSuffix(path, part) }) {
		found = noFamily
	}
	x.families[path] = found
	return found
}

func (x *index) familyOfType(path, name string) family {
	switch f := x.familyOf(path); {
	case name == "ResponseWriter" || strings.HasSuffix(name, "StreamingServer") || name == "ServerStream" || name == "BidiStream":
		return response
	case f == web && !strings.HasSuffix(name, "Context") && !strings.HasSuffix(name, "Ctx") && !strings.HasSuffix(name, "Controller") && name != "Response":
		return noFamily
	case f.stores() && (strings.HasPrefix(name, "Null") || strings.HasSuffix(name, "Model") || name == "DeletedAt" || name == "RawBytes" || strings.Contains(path, "type")):
		return noFamily
	default:
		return f
	}
}

func (x *index) familyOfNamed(t types.Type) family {
	if name := nameOf(gotypes.Pointee(t)); name != nil && name.Pkg() != nil {
		return x.familyOfType(name.Pkg().Path(), name.Name())
	}
	return noFamily
}

// among reports whether a name is in a list that spaces separate.
func among(name, list string) bool {
	for item := range strings.FieldsSeq(list) {
		if item == name {
			return true
		}
	}
	return false
}

// startsAs reports whether a name starts with one in a list that spaces separate.
func startsAs(name, list string) bool {
	for prefix := range strings.FieldsSeq(list) {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return false
}
