package matrix

import (
	"slices"
	"strings"
)

// guessUses gives a use to each column for which a person chose none.
func (t *table) guessUses() {
	t.guessStatus()
	marks := t.guessMarks(t.guessRolePair())
	t.guessUser()
	t.guessAccess(marks)
	t.guessResource(marks)
	t.guessPair(marks)
	t.orient(marks)
	t.leaveOut()
}

func (t *table) guessStatus() {
	for _, c := range t.where(func(c *column) bool { return c.use == "" && !c.empty() }) {
		switch {
		case c.topic.isStatus() && (c.exact || c.topic == decisionTopic):
			if strings.EqualFold(c.heading, "status") || slices.ContainsFunc(c.values, func(cell string) bool { return t.standingOf(c, cell) != unclearStanding }) {
				c.use = useStatus
			}
		case (c.topic == actionTopic || c.topic == unknownTopic) && mostly(c.values, isDecision):
			c.use, c.topic = useStatus, decisionTopic
		case c.topic == levelTopic && c.exact && c.onlyTicks() && len(t.open(permissionTopic, roleTopic, resourceTopic)) > 0:
			c.use, c.topic = useStatus, grantedTopic // "Access: yes"
		case (c.topic == levelTopic || c.topic == categoryTopic) && !slices.ContainsFunc(c.values, func(cell string) bool { return !isEffect(cell) }):
			c.use, c.topic = useStatus, grantedTopic // "Type: Deny"
		case c.topic == sensitiveTopic:
			c.use = useSensitive
		case c.topic == levelTopic && strings.HasSuffix(squash(c.heading), "type") && mostly(c.values, isUserType) && len(t.open(roleTopic)) > 0:
			c.topic = detailTopic // "Permission type: user" says what the holder is
			if tellsGroupsFromUsers(c) {
				c.use = useUserType
			}
		case squash(c.heading) == "resourcetype": // a group here is what the user is in
		case (c.topic == userTypeTopic && slices.ContainsFunc(c.values, isGroupType) || c.topic == categoryTopic && tellsGroupsFromUsers(c)) && mostly(c.values, isUserType):
			c.use = useUserType
		}
	}
}

// tellsGroupsFromUsers reports whether a column of types has both. One that says only
// "Role" and "Group" is about what is held, and not about who holds it.
func tellsGroupsFromUsers(c *column) bool {
	return slices.ContainsFunc(c.values, isGroupType) && slices.ContainsFunc(c.values, func(cell string) bool { return userTypes[squash(cell)] })
}

// guessMarks finds the columns of a grid. Their use is settled once it is known what the rows are.
func (t *table) guessMarks(isList bool) []*column {
	candidates := t.where(func(c *column) bool {
		return c.use == "" && c.heading != "" && c.topic != privilegedTopic && (c.topic != remarkTopic || !c.exact && namesAction(c.heading))
	})
	isList = isList || slices.ContainsFunc(candidates, func(c *column) bool { return c.topic.namesAccess() && c.exact && c.other+c.levels > 0 }) &&
		slices.ContainsFunc(candidates, func(c *column) bool { return c.topic.namesUser() && c.other > c.ticks+c.noes }) || t.has(useUser) && t.has(usePermission, useRole)
	// The first column says what the rows are about, unless another is headed as the users'.
	usersNamed := t.has(useUser) || slices.ContainsFunc(candidates, func(c *column) bool { return c.exact && c.topic.namesUser() && c.other > 0 })
	labelsRows := func(c *column) bool { return c.index <= t.body[0].first() && (!usersNamed || c.topic != unknownTopic) }
	var marks, levels []*column
	for _, c := range candidates {
		named := c.exact && (c.topic.namesUser() || c.topic.namesAccess() && c.topic != levelTopic)
		switch {
		case c.ticks+c.noes > c.other && c.ticks+c.noes >= c.levels && (!named || c.onlyTicks() || c.ticks == 0 && c.other+c.levels == 0 && !isList && c.topic.namesUser()):
			if c.ticks > 0 || c.levels == 0 || !c.exact {
				marks = append(marks, c)
			}
		case !labelsRows(c) && c.levels+c.ticks+c.noes > c.other && (!c.exact || namesJob(c.heading) && t.columns[t.body[0].first()].topic.namesAccess()),
			!c.exact && (c.topic == levelTopic || c.topic == roleTopic) && c.rank == 100 && !c.empty() && !hasAny(wordsOf(c.heading), wishes):
			levels = append(levels, c)
		}
	}
	if isList {
		marks = marksInList(marks)
	} else if !t.has(useIgnore) || len(t.markColumns()) == 0 || len(marks) > 0 {
		marks = append(marks, levelColumns(levels, len(marks))...)
	}
	if len(marks) == 1 && marks[0].ticks == 0 && marks[0].levels+marks[0].other > 0 {
		return nil // one column of names, of which many are "none", is no grid
	}
	if len(marks) > 0 && (!isList || len(marks) > 1) {
		marks = withNeighbours(candidates, marks)
	}
	assign(usePermissionMarks, marks...)
	return marks
}

// marksInList keeps the columns of yes and no that are access, in a table that has other columns for that.
func marksInList(columns []*column) []*column {
	drawn := slices.ContainsFunc(columns, func(c *column) bool {
		return slices.ContainsFunc(c.values, func(cell string) bool { return markOf(cell) == checkMark || markOf(cell) == letterX })
	})
	columns = slices.DeleteFunc(columns, func(c *column) bool {
		return c.topic != unknownTopic && !namesAction(c.heading) && !namesAdmin(c) || isFlag(c)
	})
	if drawn && len(columns) > 1 || mostly(namesOf(columns), namesAction) {
		return columns
	}
	return slices.DeleteFunc(columns, func(c *column) bool { return !namesAction(c.heading) && !namesAdmin(c) })
}

func namesAdmin(c *column) bool { return hasAny(wordsOf(c.heading), adminWords) }

// levelColumns keeps the columns that hold a level of access to what their headings name.
// A lone column such as "Current access" or "Org role" is a list instead.
func levelColumns(columns []*column, ticked int) []*column {
	sameWord := !slices.ContainsFunc(columns, func(c *column) bool { return c.topic != roleTopic })
	if len(columns) == 1 && ticked < 2 || ticked == 0 && sameWord {
		return nil
	}
	return columns
}

// withNeighbours adds the columns that lie among the marks, and the empty ones beside them.
func withNeighbours(candidates, marks []*column) (all []*column) {
	isMark, first, last := map[*column]bool{}, marks[0].index, 0
	for _, c := range marks {
		isMark[c], first, last = true, min(first, c.index), max(last, c.index)
	}
	for _, c := range candidates {
		unnamed := c.topic == unknownTopic || namesAction(c.heading) || namesJob(c.heading) && c.index > first
		if isMark[c] || unnamed && (c.empty() && c.index > 0 || c.index > first && (c.index < last && c.topic == unknownTopic && c.group == marks[0].group || c.ticks > 0)) {
			all = append(all, c)
		}
	}
	return all
}

func (t *table) guessUser() {
	if t.has(useUser, useUserMarks, useRoleMarks) {
		return
	}
	named := t.open(loginTopic, emailTopic, personIDTopic, accountTopic, personTopic, namePartTopic)
	if len(named) == 0 && len(t.markColumns()) == 0 {
		named = t.where(func(c *column) bool { return c.use == "" && c.topic == loginTopic && c.exact }) // left empty
	}
	if len(named) > 1 && named[0].topic == accountTopic && t.isShared(named[0], named[1]) {
		named = named[1:]
	}
	if len(named) > 0 && named[0].topic == namePartTopic {
		assign(useUser, t.open(namePartTopic)...)
	} else if len(named) > 0 {
		assign(useUser, named[0])
	}
}

// isShared reports whether some value of a column stands beside different values of another.
func (t *table) isShared(c, other *column) bool {
	beside := map[string]string{}
	for _, r := range t.body {
		key, value := r.own(c.index), r.own(other.index)
		if earlier, seen := beside[key]; key != "" && value != "" && seen && earlier != value {
			return true
		} else if value != "" {
			beside[key] = value
		}
	}
	return false
}

// surest drops the columns that only repeat or qualify others: "Role ID" beside "Role",
// and "Requested access" beside "Current access".
func surest(columns []*column) []*column {
	for _, lesser := range []func(*column) bool{
		func(c *column) bool { return c.rank >= 200 },
		func(c *column) bool { return hasAny(wordsOf(c.heading), wishes) },
	} {
		if rest := slices.DeleteFunc(slices.Clone(columns), lesser); len(rest) > 0 {
			columns = rest
		}
	}
	return columns
}

func (t *table) guessAccess(marks []*column) {
	if t.has(usePermission) {
		t.guessHoldingRole()
		return
	}
	rights := surest(t.open(permissionTopic, actionTopic, levelTopic))
	if slices.ContainsFunc(rights, func(c *column) bool { return c.exact }) {
		rights = slices.DeleteFunc(rights, func(c *column) bool { return c.rank >= 100 })
	}
	what := slices.DeleteFunc(slices.Clone(rights), func(c *column) bool { return c.topic != permissionTopic })
	how := slices.DeleteFunc(slices.Clone(rights), func(c *column) bool { return c.topic == permissionTopic })
	if len(how) > 1 && how[0].rank < how[1].rank && mostly(how[0].values, isLevel) && !mostly(how[1].values, isLevel) {
		how = how[:1] // "Access type" beside "Access level" says direct or inherited
	}
	roles := surest(t.open(roleTopic))
	onlyLevel := len(rights) == 1 && rights[0].topic == levelTopic && len(roles) > 0 && t.has(useUser)
	switch {
	case onlyLevel && !mostly(rights[0].values, isLevel) && (!rights[0].exact || strings.HasSuffix(squash(rights[0].heading), "type")):
		rights[0].topic = detailTopic // "Access type" says how the role was given
	case onlyLevel && strings.Contains(squash(roles[0].heading), "group") && len(t.open(resourceTopic)) == 0 && !t.has(useResource):
		roles[0].use, rights[0].use = useResource, usePermission // the owner of one group is not the owner of the next
	case len(what) == 1 && len(how) == 1 && (how[0].topic == actionTopic || mostly(how[0].values, isLevel)):
		what[0].use, how[0].use = useResource, usePermission
	case len(what) == 1:
		what[0].use = usePermission
	case len(what) > 1 && !slices.ContainsFunc(what, func(c *column) bool { return c.rank != what[0].rank }):
		assign(usePermission, what...) // "Permission 1", "Permission 2"
	case len(what) > 1 && len(marks) > 0:
		assign(useResource, what[:len(what)-1]...)
		assign(usePermission, slices.MaxFunc(what, func(a, b *column) int { return a.index - b.index }))
	case len(rights) == 1 || len(how) == 1 && len(what) == 0:
		how[0].use = usePermission
	case len(rights) > 1:
		t.ask(rights, "%s may each hold the access; say which does, and what the others are", t.flagFor(rights[0], usePermission), quoted(namesOf(rights)))
		return
	}
	t.guessRole(marks)
}

func isLevel(cell string) bool { return markOf(cell) == levelMark || markOf(cell) == noMark }

// guessHoldingRole takes a role for the holder, in a table of permissions that has no users.
func (t *table) guessHoldingRole() {
	if roles := surest(t.open(roleTopic)); len(roles) > 0 && !t.has(useUser, useRole, useUserMarks, useRoleMarks) {
		roles[0].use = useRole
	}
}

// guessRole reads roles and groups as the access, unless the table spells the access out.
// Then a role is a job title, or what the access came through.
func (t *table) guessRole(marks []*column) {
	roles := surest(t.open(roleTopic))
	spelt := t.has(usePermission) || slices.ContainsFunc(marks, func(c *column) bool { return !namesAdmin(c) })
	switch {
	case !t.has(useUser):
		t.guessHoldingRole()
	case !spelt:
		assign(useRole, roles...)
	default:
		for _, c := range roles {
			c.use, c.inDoubt = useIgnore, true
			t.remarkf(true, t.line, "the column %q is left out, as the access is taken to be in %s; confirm that with %s, or give %s if it is access too",
				c.name, quoted(namesOf(t.used(usePermission, usePermissionMarks))), t.flagFor(c, useIgnore), t.flagFor(c, useRole))
		}
	}
}

func (t *table) guessResource(marks []*column) {
	users := t.used(useUser)
	for _, c := range t.open(accountTopic) {
		if len(users) > 0 && (t.isShared(c, users[0]) || t.isShared(users[0], c) && len(t.open(resourceTopic)) == 0) {
			c.topic = resourceTopic
			if strings.HasSuffix(fold(c.heading), "id") {
				c.rank, c.exact = 200, false
			}
		}
	}
	if len(users) > 0 && t.listsMembers(users[0]) && !t.has(usePermission, useRole, usePermissionMarks) {
		if names := t.open(personTopic); len(names) > 0 {
			names[0].use = useRole // "Name, Members"
		}
	}
	resources := t.open(resourceTopic)
	if len(resources) > 0 && t.has(useResource) && t.used(useResource)[0].chosen() {
		resources = slices.DeleteFunc(resources, func(c *column) bool { return !c.exact })
	}
	for _, c := range resources {
		// A column that tells no two rows' resources apart only repeats another, as an ID does.
		if others := t.used(useResource); !slices.ContainsFunc(others, func(other *column) bool { return !c.exact && !t.isShared(other, c) }) {
			c.use = useResource
		}
	}
	for _, c := range t.open(categoryTopic) {
		if squash(c.heading) == "resourcetype" && (!t.has(useResource) || t.isShared(t.used(useResource)[0], c)) {
			c.use = useResource
		}
	}
	if categories := t.open(categoryTopic); len(categories) > 0 && !t.has(useResource) {
		acts := slices.ContainsFunc(t.used(usePermission), func(c *column) bool { return c.topic == actionTopic })
		if acts || len(marks) > 0 && !t.has(useUser, useRole) {
			categories[0].use = useResource
		}
	}
}

func (t *table) listsMembers(c *column) bool {
	return c.topic == loginTopic && strings.HasSuffix(fold(c.heading), "s") && c.exact || c.topic == roleTopic && strings.HasSuffix(fold(c.heading), "groups")
}

// guessPair completes a table of two columns, of which one at most has a known heading.
func (t *table) guessPair(marks []*column) {
	filled := t.where(func(c *column) bool { return !c.empty() })
	if len(filled) != 2 || len(marks) > 0 || len(t.questions) > 0 {
		return
	}
	for _, c := range filled {
		switch {
		case c.use != "" || c.topic != unknownTopic:
		case !t.has(useUser) && (c == filled[0] && filled[1].use != useUser || t.has(usePermission, useRole, useResource)):
			c.use = useUser
		default:
			c.use = usePermission
		}
	}
}

// orient settles whether a grid has its holders down the side or along the top.
func (t *table) orient(marks []*column) {
	if t.has(useUser) || len(t.markColumns()) == 0 {
		return
	}
	if chosen := t.where(func(c *column) bool { return c.use.isMarks() && c.chosen() }); len(chosen) > 0 {
		assign(chosen[0].use, marks...)
		t.guessLabels()
		return
	}
	var headings []string
	for _, c := range marks {
		headings = append(headings, c.heading)
	}
	along := useUserMarks
	if mostly(headings, namesJob) || mostly(headings, t.isHeldRole) ||
		slices.ContainsFunc(headings, namesJob) && !slices.ContainsFunc(headings, func(h string) bool { return !namesJob(h) && strings.ContainsAny(h, ".@") }) {
		along = useRoleMarks
	}
	addresses := mostly(headings, func(heading string) bool { return strings.Contains(heading, "@") })
	actions := mostly(headings, namesAction)
	switch roles, labels := t.used(useRole), t.labels(); {
	case len(roles) > 0 && (t.has(usePermission, useResource) || actions || roles[0].chosen()) && !addresses:
	case len(roles) > 0:
		if addresses || mostly(headings, looksLikePerson) {
			assign(useUserMarks, marks...)
		}
		if !addresses && !slices.ContainsFunc(marks, func(c *column) bool { return c.levels > 0 }) {
			t.doubtOrientation(roles[0], marks)
		}
	case t.has(usePermission, useResource),
		len(labels) > 0 && (addresses || !actions && (along == useRoleMarks || mostly(labels[len(labels)-1].values, namesAction))):
		assign(along, marks...)
		if t.guessLabels(); along == useUserMarks && !addresses {
			t.remarkf(false, t.line, "the columns are read as users; if they are roles, give %s", t.flagFor(rangeOf(marks), useRoleMarks))
		}
	case len(labels) > 0:
		if t.guessLabels(); !actions {
			t.doubtOrientation(labels[0], marks)
		}
	}
}

// labels returns the columns of text before a grid's marks that have no use yet.
func (t *table) labels() []*column {
	first := t.markColumns()[0].index
	return t.where(func(c *column) bool {
		return c.use == "" && c.other+c.levels > 0 && c.index < first && (c.topic == unknownTopic || c.index == t.body[0].first() && c.topic != remarkTopic)
	})
}

// guessLabels finds what the rows of a grid are about, once it is known what its columns are.
func (t *table) guessLabels() {
	switch labels := t.labels(); {
	case len(labels) == 0:
	case !t.has(useUserMarks, useRoleMarks):
		if t.has(useRole) {
			break
		} else if labels[0].use = useUser; mostly(labels[0].values, namesJob) || mostly(labels[0].values, t.isHeldRole) {
			labels[0].use = useRole
		}
	case t.has(usePermission, useRole):
	case len(labels) > 1 && !t.has(useResource):
		labels[0].use, labels[1].use = useResource, usePermission
	default:
		labels[0].use = usePermission
	}
}

func looksLikePerson(text string) bool {
	return len(strings.Fields(text)) == 2 && !namesJob(text) || text == strings.ToLower(text) && !strings.ContainsAny(text, "_:")
}

// rangeOf stands for some columns in a flag.
func rangeOf(columns []*column) *column {
	return &column{name: columnLetter(columns[0].index) + ":" + columnLetter(columns[len(columns)-1].index)}
}

func (t *table) doubtOrientation(label *column, marks []*column) {
	label.inDoubt = true
	all := rangeOf(marks)
	columns, other := "permissions", t.flagFor(all, useUserMarks)
	if marks[0].use == useUserMarks {
		columns, other = "users", t.flagFor(all, usePermissionMarks)
	}
	t.remarkf(true, t.line, "the rows are read as %ss and the columns as %s; confirm that with %s, or give %s if it is the other way round",
		label.use, columns, t.flagFor(all, marks[0].use), other)
}

// leaveOut ignores the remaining columns. One that may take access away, or give it, is a gap.
func (t *table) leaveOut() {
	var plain []*column
	for _, c := range t.used("") {
		c.use = useIgnore
		example := slices.IndexFunc(c.values, func(cell string) bool {
			s := standings[squash(cell)]
			return s != unclearStanding && s != inForce || markOf(cell) == noMark && c.ticks > 0 && c.other == 0
		})
		switch {
		case c.empty() || c.inDoubt || c.topic == privilegedTopic:
		case c.topic == conditionTopic && c.other+c.levels > 0:
			t.remarkf(true, t.line, "the column %q is left out, so rows with a condition such as %.60q grant without it; confirm that with %s",
				c.name, c.values[0], t.flagFor(c, useIgnore))
		case c.heading == "" && c.ticks > c.other && len(t.markColumns()) > 0:
			t.ask([]*column{c}, "column %s has marks and no heading; give it one, or leave it out", t.flagFor(c, useIgnore), c.name)
		case (c.topic == unknownTopic || c.topic.isStatus()) && example >= 0:
			c.inDoubt = true
			t.remarkf(true, t.line, "the column %q is left out, though it holds %q, so its rows all count; confirm that with %s, or give %s",
				c.name, c.values[example], t.flagFor(c, useIgnore), t.flagFor(c, useStatus))
		case c.topic.namesAccess() && c.rank < 200 && c.topic != resourceTopic && !hasAny(wordsOf(c.heading), wishes),
			c.topic == unknownTopic && c.levels > c.other:
			c.inDoubt = true
			t.remarkf(true, t.line, "the column %q is left out, though it may hold access, such as %.60q; confirm that with %s, or give %s",
				c.name, c.values[0], t.flagFor(c, useIgnore), t.flagFor(c, usePermission))
		default:
			plain = append(plain, c)
		}
	}
	if len(plain) == 1 {
		t.remarkf(false, t.line, "the column %s is left out", quoted(namesOf(plain)))
	} else if len(plain) > 1 {
		t.remarkf(false, t.line, "the columns %s are left out", quoted(namesOf(plain)))
	}
}
