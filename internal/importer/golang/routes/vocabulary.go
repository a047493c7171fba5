package routes

import "strings"

// vocabulary is a set of words. It says what a name in the code is about, where its code
// is absent or tells nothing: which header carries credentials, or which flag is a role.
type vocabulary struct {
	words map[string]bool
	stems []string
}

// wordsOf takes words in lower case. One that ends in * stands for all that start with it.
func wordsOf(list string) vocabulary {
	v := vocabulary{words: setOf(list)}
	for word := range strings.FieldsSeq(list) {
		if stem, ok := strings.CutSuffix(word, "*"); ok {
			v.stems = append(v.stems, stem)
		}
	}
	return v
}

func setOf(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// in reports whether a name or a sentence has one of the words, or two words that join to one.
func (v vocabulary) in(name string) bool { return v.among(name, len(name)) }

// starts reports whether the first word of a name is one of the words.
func (v vocabulary) starts(name string) bool { return v.among(name, 1) }

// among looks at the first words of a name such as "parseJWTToken", "X-Api-Key" or "user_id".
func (v vocabulary) among(name string, words int) bool {
	var buffer [200]byte
	letters, previous := buffer[:0], 0
	name = name[:min(len(name), len(buffer))]
	for at := 0; at < len(name) && words > 0; {
		if !isUpper(name, at) && !isLower(name, at) {
			at++
			continue
		}
		start := len(letters)
		for end := endOfWord(name, at); at < end; at++ {
			letters = append(letters, name[at]|0x20)
		}
		word := letters[start:]
		if v.words[string(word)] || previous < start && v.words[string(letters[previous:])] {
			return true
		}
		for _, stem := range v.stems {
			if len(word) >= len(stem) && string(word[:len(stem)]) == stem {
				return true
			}
		}
		previous, words = start, words-1
	}
	return false
}

func isUpper(s string, i int) bool { return i < len(s) && 'A' <= s[i] && s[i] <= 'Z' }
func isLower(s string, i int) bool { return i < len(s) && 'a' <= s[i] && s[i] <= 'z' }

func endOfWord(name string, at int) int {
	end := at
	for isUpper(name, end) {
		end++
	}
	if isPlural := isLower(name, end) && name[end] == 's' && !isLower(name, end+1); end-at > 1 && isLower(name, end) && !isPlural {
		return end - 1 // the last capital starts the next word
	}
	for isLower(name, end) {
		end++
	}
	return end
}

// namesRight reports whether a name is about what a caller may do. An access token is not.
func namesRight(name string) bool {
	return roleWords.in(name) && (!credentialWords.in(name) || !accessWord.in(name) || roleFieldWords.in(name))
}

var (
	// Who the caller is.
	credentialWords = wordsOf("authorization auth token jwt apikey bearer session sessionid signature secret accesskey credential*")
	identityWords   = wordsOf("user username userid uid auth authn authentic* claims claim session sess token jwt principal subject account login " +
		"identity caller actor viewer doer member security signed logged me apikey")
	notIdentityWords = wordsOf("csrf xsrf agent lang language locale theme state oauthstate nonce flash redirect captcha page next continuation reset invite " +
		"tx db store service manager repository logger trace config verifier")
	roleWords = wordsOf("role roles admin* superuser superadmin super root staff perm perms permission* priv privs privilege* scope scopes right rights " +
		"access grant* can may allow* authoriz* authoris* authorit* authz acl rbac owner owned owns moderator manager leader member membership* group groups " +
		"level elevated guest restricted readonly capabilit* entitle* enforce* writer reader editor")
	bearerWords         = wordsOf("accesstoken apikey jwt bearer")
	authenticationWords = wordsOf("auth authn authenticat* jwt bearer apikey")
	queryWords          = wordsOf("list count search upsert sync all send")
	fillWords           = wordsOf("decode unmarshal* bind scan parse* read get first find take last load select claims one query retrieve copy verify parser lookup")
	stateWords          = wordsOf("is has")
	decodingWords       = wordsOf("unmarshal decode scan bind")
	modeWords           = wordsOf("demo debug dev maintenance")
	adminWords          = wordsOf("admin* superuser staff")
	accessWord          = wordsOf("access")
	personWords         = wordsOf("admin email")
	verifyWords         = wordsOf("valid* verif* authenticate*")
	signInWords         = wordsOf("login signin callback signup register")
	stepWords           = wordsOf("start begin finish complete")
	signUpWords         = wordsOf("signup signups register registration")
	roleFieldWords      = wordsOf("role roles perm perms permission* scope scopes group groups authorit* privilege*")
	signedInWords       = wordsOf("valid active activated enabled verified confirmed signed logged authenticated login")
	signedOutWords      = wordsOf("anonymous anon unauthenticated")
	lockedOutWords      = wordsOf("expired disabled deleted banned blocked locked archived prohibit* revoked suspended inactive deactivated invalid mustchange")
	secretWords         = wordsOf("password passwd pass pwd hash secret code otp totp salt token csrf")
	idWords             = wordsOf("id ids uid uuid guid slug name key username login owner email sub subject")
	everybodyWords      = wordsOf("anyone anybody everyone everybody")
	questionWords       = wordsOf("check* authoriz* authoris* can may allow* require* verify enforce* permit* has must ensure assert is validate")
	actionWords         = wordsOf("read* write* edit* delete manage admin view create update own* push pull")
	creationWords       = wordsOf("create add insert new log record audit notify send publish emit track render build make convert to format append write json")
	authLibraryWord     = wordsOf("auth authn authenticat* basicauth keyauth jwt* echojwt oidc oauth* login bearer paseto httpauth keycloak")
	policyWords         = wordsOf("casbin authz rbac authorizer opa acl")
	partnerWords        = wordsOf("provider party client")
	timeWords           = wordsOf("expir* deadline timeout")
	loaderWords         = wordsOf("verifier verify optional trace sessions cors csrf handler")

	// How a request ends.
	denialWords = wordsOf("forbid* unauthoriz* unauthoris* unauthentic* denied deny permission* notallowed notauthorized notpermitted noaccess " +
		"administrator admin privilege* login signin")
	failureWords = wordsOf("err error errorf errors fail* forbid* unauthoriz* unauthoris* unauthentic* denied deny reject* refuse* notfound badrequest " +
		"notallowed invalid")
	refusalWords   = wordsOf("forbid* unauthoriz* unauthoris* unauthentic* denied notallowed notauthorized notpermitted noaccess nopermission")
	challengeWords = wordsOf("unauthoriz* unauthoris* unauthentic*")
	crashWords     = wordsOf("internal servererror")
	logWords       = wordsOf("log logs logger logging")
	loggingWords   = wordsOf("log logger logf debug warn* trace print* report capture")
)
