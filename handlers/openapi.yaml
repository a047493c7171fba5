openapi: 3.0.3
info:
  title: Rolewright
  version: "1"
  description: >-
    Push a design, read its findings, fetch exports and publish. A server with
    accounts needs an API token, which may do what both its scope and its
    account's role allow; x-action names the rule. A design that the caller may
    not view does not exist for them.
servers: [{url: /}]
security: [{token: []}, {}]

paths:
  /api/v1/openapi.json:
    get:
      operationId: describe
      summary: This description
      x-action: Server.Browse
      responses:
        "200": {description: The description, content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs:
    get:
      operationId: listDesigns
      summary: List the designs that the caller may view
      x-action: Server.Browse
      responses:
        "200":
          description: The designs, the last changed first
          content:
            application/json:
              schema:
                type: object
                required: [designs]
                properties: {designs: {type: array, items: {$ref: "#/components/schemas/Design"}}}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: createDesign
      summary: Create a design from a design file
      x-action: Server.Create
      parameters: [{$ref: "#/components/parameters/summary"}]
      requestBody: {$ref: "#/components/requestBodies/DesignFile"}
      responses:
        "201": {$ref: "#/components/responses/Pushed"}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getDesign
      summary: Describe a design
      x-action: Design.View
      responses:
        "200": {description: The design, content: {application/json: {schema: {$ref: "#/components/schemas/Design"}}}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}/source:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getSource
      summary: Fetch the design file
      x-action: Design.Export
      parameters: [{$ref: "#/components/parameters/revision"}]
      responses:
        "200":
          description: The design file
          headers: {Rolewright-Revision: {description: The revision that was sent, schema: {type: integer}}}
          content: {application/yaml: {}}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: pushDesign
      summary: Save a design file as the next revision
      description: >-
        A file that changes nothing makes no revision. A malformed one gets 422
        with every problem. A well-formed one is saved whatever its findings.
      x-action: Design.Edit
      parameters:
        - name: base
          in: query
          required: true
          description: >-
            The revision from which the file was made. Changes saved since are
            kept, and if both change one part the answer is 409. With "latest",
            the file replaces whatever is there.
          schema: {type: string, pattern: "^([1-9][0-9]*|latest)$"}
        - {$ref: "#/components/parameters/summary"}
        - {name: dry_run, in: query, description: Answer without saving, schema: {type: boolean}}
      requestBody: {$ref: "#/components/requestBodies/DesignFile"}
      responses:
        "200": {$ref: "#/components/responses/Pushed"}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}/revisions:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: listRevisions
      summary: List up to 100 revisions, the newest first
      x-action: Design.View
      parameters: [{name: before, in: query, description: Only revisions with a lower number, schema: {type: integer, minimum: 0}}]
      responses:
        "200":
          description: The revisions
          content:
            application/json:
              schema:
                type: object
                required: [revisions]
                properties: {revisions: {type: array, items: {$ref: "#/components/schemas/Revision"}}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}/findings:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getFindings
      summary: The findings, as `rolewright check` gives them
      x-action: Design.View
      parameters:
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/format"}
        - {name: fixes, in: query, description: "Try fixes for this many findings, errors first", schema: {type: integer, minimum: 0, maximum: 100, default: 0}}
      responses:
        "200":
          description: The findings
          content:
            application/json:
              schema:
                type: object
                required: [findings]
                properties:
                  findings: {type: array, description: "The risks come first, the worst first", items: {$ref: "#/components/schemas/Finding"}}
                  fixes_untried: {type: integer, description: Errors and warnings whose fixes were not tried}
                  gaps: {type: integer, description: "The gaps that the design's imports list. While there is one, the real system may allow what the design does not show. Absent if there is none."}
            text/csv: {}
            text/plain: {}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}/diff:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getDiff
      summary: Who gains and loses what, as `rolewright diff` gives it
      x-action: Design.View
      parameters:
        - {name: from, in: query, description: "By default the revision before `to`; 0 is an empty design", schema: {type: integer, minimum: 0}}
        - {name: to, in: query, description: By default the newest revision, schema: {type: integer, minimum: 1}}
        - {$ref: "#/components/parameters/format"}
      responses:
        "200":
          description: The roles and users whose access differs, by name
          content:
            application/json:
              schema:
                type: object
                required: [roles, users]
                properties:
                  roles: {type: object, additionalProperties: {$ref: "#/components/schemas/Change"}}
                  users: {type: object, additionalProperties: {$ref: "#/components/schemas/Change"}}
            text/csv: {}
            text/plain: {}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}/export:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: export
      summary: What `rolewright export` writes, as a zip
      x-action: Design.Export
      parameters:
        - {name: target, in: query, required: true, schema: {type: string, example: go}}
        - {$ref: "#/components/parameters/revision"}
        - {name: mechanism, in: query, schema: {type: string, enum: [gea, ucla, ursa, bfa]}}
        - {name: architecture, in: query, schema: {type: string, enum: [ls1, ls2, cp1, cp2, cp3, cp4]}}
        - {name: package, in: query, schema: {type: string}}
        - {name: serial, in: query, schema: {type: integer, minimum: 1}}
        - {name: persist, in: query, schema: {type: boolean}}
        - {name: guard-only, in: query, schema: {type: boolean}}
        - {name: force, in: query, description: Export in spite of unaccepted errors, schema: {type: boolean}}
      responses:
        "200": {description: The files, content: {application/zip: {}}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/designs/{id}/publications:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: listPublications
      summary: List the publications, the one in force first, and the officers' verdicts
      x-action: Design.View
      responses:
        "200":
          description: The publications and verdicts
          content:
            application/json:
              schema:
                type: object
                required: [publications, approvals]
                properties:
                  publications: {type: array, items: {$ref: "#/components/schemas/Publication"}}
                  approvals: {type: array, items: {$ref: "#/components/schemas/Approval"}}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: publish
      summary: Publish a revision, or roll back to an earlier one
      description: A revision that needs approval and has none gets 422.
      x-action: Design.Publish
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [revision]
              additionalProperties: false
              properties:
                revision: {type: integer, minimum: 1}
                force: {type: boolean, description: Publish in spite of unaccepted errors}
                new_id: {type: boolean, description: Publish although the id by which enforcers know the design changes}
      responses:
        "201": {description: The publication, content: {application/json: {schema: {$ref: "#/components/schemas/Publication"}}}}
        default: {$ref: "#/components/responses/Error"}

  /designs/{id}/published/bundle:
    parameters: [{$ref: "#/components/parameters/id"}, {$ref: "#/components/parameters/etag"}]
    get:
      operationId: getBundle
      summary: The published bundle, for the package enforce
      x-action: Design.Fetch
      responses:
        "200": {description: The bundle, headers: {ETag: {schema: {type: string}}}, content: {application/octet-stream: {}}}
        "304": {description: It has not changed}
        default: {$ref: "#/components/responses/Error"}

  /designs/{id}/published/opa:
    parameters: [{$ref: "#/components/parameters/id"}, {$ref: "#/components/parameters/etag"}]
    get:
      operationId: getOPABundle
      summary: The published bundle, for OPA
      x-action: Design.Fetch
      responses:
        "200": {description: The bundle, headers: {ETag: {schema: {type: string}}}, content: {application/gzip: {}}}
        "304": {description: It has not changed}
        default: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  parameters:
    id: {name: id, in: path, required: true, schema: {type: integer, format: int64, minimum: 1}}
    revision: {name: revision, in: query, description: By default the newest, schema: {type: integer, minimum: 1}}
    summary: {name: summary, in: query, description: "What the history says of the revision, such as a commit's id and subject", schema: {type: string}}
    format: {name: format, in: query, schema: {type: string, enum: [json, text, csv], default: json}}
    etag: {name: If-None-Match, in: header, schema: {type: string}}

  requestBodies:
    DesignFile:
      required: true
      description: A design file in YAML or JSON, of up to 64 MB
      content: {application/yaml: {}, application/json: {schema: {type: object}}}

  responses:
    Pushed:
      description: What came of the design file
      content:
        application/json:
          schema:
            type: object
            required: [id, revision, changed, errors, warnings, gains_access]
            properties:
              id: {type: integer, format: int64}
              revision: {type: integer, description: The newest revision that is stored}
              changed: {type: boolean}
              errors: {type: integer, description: Findings that are errors and are not accepted}
              warnings: {type: integer}
              gains_access: {type: boolean, description: Some role or user has access that it had not}
    Error:
      description: >-
        400 a bad parameter; 401 no valid token; 403 not allowed; 404 not found;
        409 a conflict; 413 too large; 422 a malformed design, a refusal, or work that
        is too large for the server's memory budget; 503 the server is busy or the
        database is away; 507 the database is full.
      headers:
        Retry-After: {description: "With 503, the seconds to wait before trying again", schema: {type: integer}}
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string}
              problems:
                type: array
                items:
                  type: object
                  required: [message]
                  properties:
                    message: {type: string}
                    line: {type: integer}
                    column: {type: integer}
                    path: {$ref: "#/components/schemas/Names"}

  schemas:
    Names: {type: array, items: {type: string}}
    Time: {type: string, format: date-time}
    Design:
      type: object
      required: [id, name, description, revision, errors, warnings, updated, needs_approval]
      properties:
        id: {type: integer, format: int64}
        name: {type: string}
        description: {type: string}
        revision: {type: integer}
        errors: {type: integer}
        warnings: {type: integer}
        updated: {$ref: "#/components/schemas/Time"}
        needs_approval: {type: boolean}
    Revision:
      type: object
      required: [design, revision, author, summary, time]
      properties:
        design: {type: integer, format: int64}
        revision: {type: integer}
        author: {type: string}
        summary: {type: string}
        time: {$ref: "#/components/schemas/Time"}
    Finding:
      type: object
      required: [rule, level, severity, subject, message, path, fixes, accepted]
      properties:
        rule: {type: string}
        level: {type: string, description: "Such as risk, intra-role or end-user"}
        severity: {type: string, enum: [error, warning, note]}
        subject: {type: string}
        message: {type: string}
        path: {$ref: "#/components/schemas/Names"}
        fixes: {type: array, items: {}}
        accepted: {type: boolean}
        reason: {type: string, description: Why it is accepted}
        evidence: {type: string, description: A hash of the names involved. An acceptance lapses when it changes.}
        source: {type: string, description: "The file:line to look at in the imported source"}
        steps: {type: array, description: The chain that shows a risk, items: {$ref: "#/components/schemas/Step"}}
        details: {type: array, description: "The subject's lesser risks, a gap's other places, or the notes that this one stands for", items: {type: string}}
    Step:
      type: object
      required: [from, to, text, operations]
      properties:
        from: {type: string, description: "A user or a public role, or what an earlier step gained"}
        to: {type: string, description: "Another user, an attribute, the selectors gained, or everything"}
        text: {type: string, description: The step as a sentence}
        operations: {$ref: "#/components/schemas/Names"}
        role: {type: string, description: The role that allows the first operation}
        source: {type: string, description: "The file:line of the rule that allows it"}
        binding: {type: string, description: "The file:line where the role is given"}
    Delta:
      type: object
      required: [gained, lost]
      properties:
        gained: {$ref: "#/components/schemas/Names"}
        lost: {$ref: "#/components/schemas/Names"}
    Change:
      allOf:
        - {$ref: "#/components/schemas/Delta"}
        - type: object
          required: [reached, reads, writes]
          properties:
            reached: {$ref: "#/components/schemas/Delta"}
            reads: {$ref: "#/components/schemas/Delta"}
            writes: {$ref: "#/components/schemas/Delta"}
            conditional: {$ref: "#/components/schemas/Delta"}
    Publication:
      type: object
      required: [design, serial, revision, bundle_id, author, time]
      properties:
        design: {type: integer, format: int64}
        serial: {type: integer, format: int64}
        revision: {type: integer}
        bundle_id: {type: string}
        author: {type: string}
        time: {$ref: "#/components/schemas/Time"}
    Approval:
      type: object
      required: [revision, approved, officer, comment, time]
      properties:
        revision: {type: integer}
        approved: {type: boolean}
        officer: {type: string}
        comment: {type: string}
        time: {$ref: "#/components/schemas/Time"}
