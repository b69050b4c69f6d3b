openapi: 3.1.0
info:
  title: Accession
  version: "1"
  description: >-
    Reads tickets and the catalogue. Every change is a ticket on Kafka. Identifiers in a path are percent-encoded. A
    parameter that is unknown, empty or wrongly repeated is refused. Later releases may add keys to any answer.
security:
  - bearer: []
  - basic: []

paths:
  /v1/tickets:
    get:
      operationId: listTickets
      summary: Tickets
      description: >-
        Answers to tickets, newest first. If `status` has queued or running, those tickets come before them.
      parameters:
        - name: status
          in: query
          description: Several may be given, or have commas between them
          schema:
            type: array
            items: {type: string, pattern: "^(queued|running|completed|previewed|needs_confirmation|rejected|failed)(,(queued|running|completed|previewed|needs_confirmation|rejected|failed))*$"}
        - name: type
          in: query
          description: The ticket's type
          schema: {$ref: "#/components/schemas/Text"}
        - name: user
          in: query
          description: The ticket's user
          schema: {$ref: "#/components/schemas/Text"}
        - name: code
          in: query
          description: The code of one of its problems
          schema: {$ref: "#/components/schemas/Text"}
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/ListedTicket"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/tickets/{id}:
    get:
      operationId: getTicket
      summary: A ticket's state
      parameters:
        - $ref: "#/components/parameters/ticket"
        - $ref: "#/components/parameters/event"
      responses:
        "200":
          description: Its progress, or its event
          content:
            application/json:
              schema: {$ref: "#/components/schemas/TicketState"}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/tickets/{id}/problems:
    get:
      operationId: listProblems
      summary: A ticket's problems, uncut
      description: >-
        Errors come first. 409 while the ticket is in flight, as for its other lists.
      parameters:
        - $ref: "#/components/parameters/ticket"
        - $ref: "#/components/parameters/event"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/Problem"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/tickets/{id}/records:
    get:
      operationId: listTicketRecords
      summary: The records that a ticket touched, or would have, uncut
      parameters:
        - $ref: "#/components/parameters/ticket"
        - $ref: "#/components/parameters/event"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/TouchedRecord"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/tickets/{id}/files_erased:
    get:
      operationId: listErasedFiles
      summary: The full texts that a ticket takes from records, uncut
      parameters:
        - $ref: "#/components/parameters/ticket"
        - $ref: "#/components/parameters/event"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/ErasedFile"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/tickets/{id}/staged:
    get:
      operationId: listStaged
      summary: A split's preview
      parameters:
        - $ref: "#/components/parameters/ticket"
        - name: problems
          in: query
          description: Only the records that have a problem or no slug
          schema: {type: boolean}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/StagedRecord"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/tickets/{id}/staged/{index}:
    get:
      operationId: getStaged
      summary: One staged record, with its XML and CMR
      parameters:
        - $ref: "#/components/parameters/ticket"
        - name: index
          in: path
          required: true
          description: Its place in the file
          schema: {type: integer, minimum: 1}
      responses:
        "200":
          description: The record
          content:
            application/json:
              schema: {$ref: "#/components/schemas/StagedRecordInFull"}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/records:
    get:
      operationId: listRecords
      summary: Public records, in brief
      description: >-
        Works in the order in which they were first loaded, and then slugs. With `q`, the best matches come first.
      parameters:
        - name: q
          in: query
          description: Words of a title or an author, or an identifier
          schema: {$ref: "#/components/schemas/Text"}
        - name: type
          in: query
          description: A work's type, or slug
          schema: {$ref: "#/components/schemas/Text"}
        - name: language
          in: query
          description: An ISO 639 code
          schema: {$ref: "#/components/schemas/Text"}
        - name: term
          in: query
          description: A term's id, such as theme:health
          schema: {$ref: "#/components/schemas/Text"}
        - name: parent
          in: query
          description: An identifier of the serial, journal or issue that they belong to
          schema: {$ref: "#/components/schemas/Text"}
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/Brief"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/records/{id}:
    get:
      operationId: getRecord
      summary: A public record, as `show --json` prints it
      parameters:
        - $ref: "#/components/parameters/record"
      responses:
        "200":
          description: A work, a slug or a term
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Record"}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/records/{id}/history:
    get:
      operationId: listHistory
      summary: The changes to a public record, oldest first
      parameters:
        - $ref: "#/components/parameters/record"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/HistoryEntry"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/files/{sha256}:
    get:
      operationId: getFile
      summary: A public record's file
      description: >-
        One range of bytes may be asked for. If-Range and If-None-Match take the ETag.
      parameters:
        - name: sha256
          in: path
          required: true
          description: As the record gives it
          schema: {type: string, pattern: "^[0-9a-fA-F]{64}$"}
      responses:
        "200": {$ref: "#/components/responses/File"}
        "206": {$ref: "#/components/responses/File"}
        "304": {description: The client has it}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/exports/{format}:
    get:
      operationId: getExport
      summary: Public records in one of the formats
      description: >-
        A record must pass each of `id`, `ticket` and `since` that is given. An export of over 1 MiB is sent as it is
        made: its counts are trailers, and if it fails the connection is broken off.
      parameters:
        - name: format
          in: path
          required: true
          description: books and crossref come as a zip
          schema: {enum: [books, jsonl, onix, crossref, marcxml, marc, kbart]}
        - name: id
          in: query
          description: An identifier. Several may be given
          schema: {type: array, items: {$ref: "#/components/schemas/Text"}}
        - name: ticket
          in: query
          description: The completed ticket that loaded them
          schema: {$ref: "#/components/schemas/Text"}
        - $ref: "#/components/parameters/since"
        - name: report
          in: query
          description: In place of the export, its counts and its first 1,000 problems
          schema: {type: boolean}
      responses:
        "200":
          description: The export, as an attachment; or its report
          headers:
            Accession-Written: {description: "How many products, rows or the like it has", schema: {type: integer}}
            Accession-Errors: {description: How many could not be found or written, schema: {type: integer}}
            Accession-Warnings: {schema: {type: integer}}
          content:
            application/zip: {}
            application/jsonl: {}
            application/xml: {}
            application/marcxml+xml: {}
            application/marc: {}
            text/tab-separated-values: {}
            application/json:
              schema: {$ref: "#/components/schemas/ExportReport"}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/terms:
    get:
      operationId: listTerms
      summary: The vocabulary, by id
      parameters:
        - name: scheme
          in: query
          description: Such as theme
          schema: {$ref: "#/components/schemas/Text"}
        - name: q
          in: query
          description: The starts of words in the label, or an id
          schema: {$ref: "#/components/schemas/Text"}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items: {items: {$ref: "#/components/schemas/Term"}}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/summary:
    get:
      operationId: getSummary
      summary: Tickets by hour and status, and their problem codes
      description: >-
        Of the last 24 hours, unless `since` is given.
      parameters:
        - $ref: "#/components/parameters/since"
      responses:
        "200":
          description: The counts
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Summary"}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}
  /v1/openapi.yaml:
    get:
      operationId: getDescription
      summary: This file
      responses:
        "200":
          description: OpenAPI 3.1
          content:
            application/yaml: {}
        4XX: {$ref: "#/components/responses/Refusal"}
        5XX: {$ref: "#/components/responses/Refusal"}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic, description: "The token is the password, with any user name"}

  parameters:
    ticket:
      name: id
      in: path
      required: true
      description: The ticket's id
      schema: {$ref: "#/components/schemas/Text"}
    record:
      name: id
      in: path
      required: true
      description: An ISBN, ISSN, DOI, submission path, slug, term, or a key such as work:17
      schema: {$ref: "#/components/schemas/Text"}
    event:
      name: event
      in: query
      description: The event_id of one of the ticket's answers, in place of its latest attempt
      schema: {$ref: "#/components/schemas/Text"}
    since:
      name: since
      in: query
      description: A time such as 2026-01-05 or 2026-01-05T10:00, in UTC unless it has a zone; or an age such as 2h or 7d
      schema: {$ref: "#/components/schemas/Text"}
    limit:
      name: limit
      in: query
      description: The most items on a page. A page of large items has fewer
      schema: {type: integer, minimum: 1, maximum: 1000, default: 100}
    after:
      name: after
      in: query
      description: The `next` of the page before
      schema: {type: string, pattern: "^[A-Za-z0-9._-]+$"}

  responses:
    Refusal:
      description: Why not, as RFC 9457 has it
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Refusal"}
    File:
      description: Its bytes, as an attachment
      headers:
        ETag: {required: true, schema: {type: string}}
        Content-Disposition: {required: true, schema: {type: string}}
      content:
        "*/*": {}

  schemas:
    Text: {type: string, minLength: 1}
    MaybeText: {type: [string, "null"]}
    Time: {type: string, format: date-time}
    Count: {type: integer, minimum: 0}
    Counts: {type: object, additionalProperties: {$ref: "#/components/schemas/Count"}}
    Problems: {type: array, items: {$ref: "#/components/schemas/Problem"}}

    Page:
      type: object
      required: [items, next]
      properties:
        items: {type: array, maxItems: 1000}
        next: {description: Null if nothing follows, type: [string, "null"]}

    Refusal:
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: {const: "about:blank"}
        title: {type: string}
        status: {type: integer, minimum: 400, maximum: 599}
        code:
          enum: [invalid_request, token_required, not_found, read_only, not_finished, not_set_up, body_too_large,
                 address_too_long, range_outside, nothing_written, headers_too_large, internal, too_many_connections,
                 busy, too_slow, unavailable]
        detail: {$ref: "#/components/schemas/Text"}
        problems: {$ref: "#/components/schemas/Problems"}

    Flight:
      description: A progress message, as in progress.schema.json, with `since` and `status`
      type: object
      required: [ticket_id, ticket_type, user, context, state, status, stage, done, total, unit, since, at]
      properties:
        ticket_id: {type: string}
        ticket_type: {$ref: "#/components/schemas/MaybeText"}
        user: {$ref: "#/components/schemas/MaybeText"}
        context: {}
        state: {enum: [queued, running]}
        status: {enum: [queued, running]}
        stage: {type: string}
        done: {$ref: "#/components/schemas/Count"}
        total: {type: [integer, "null"]}
        unit: {enum: [bytes, files, records]}
        waits_for: {$ref: "#/components/schemas/MaybeText"}
        since: {$ref: "#/components/schemas/Time"}
        at: {$ref: "#/components/schemas/Time"}

    EventHead:
      description: What every event has besides its lists. event.v2.schema.json has all the keys
      type: object
      required: [event_id, ticket_id, ticket_type, attempt, status, user, context, finished_at, duration_ms, counts]
      properties:
        event_id: {type: string, format: uuid}
        ticket_id: {$ref: "#/components/schemas/MaybeText"}
        ticket_type: {$ref: "#/components/schemas/MaybeText"}
        attempt: {type: [integer, "null"]}
        status: {enum: [completed, previewed, needs_confirmation, rejected, failed]}
        user: {$ref: "#/components/schemas/MaybeText"}
        context: {}
        finished_at: {$ref: "#/components/schemas/Time"}
        duration_ms: {$ref: "#/components/schemas/Count"}
        counts: {$ref: "#/components/schemas/Counts"}

    Event:
      $ref: "#/components/schemas/EventHead"
      required: [records, problems, truncated]
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/TouchedRecord"}}
        problems: {$ref: "#/components/schemas/Problems"}
        files_erased: {type: array, items: {$ref: "#/components/schemas/ErasedFile"}}
        truncated: {type: boolean}
        confirmation: {type: string}

    ListedTicket:
      oneOf:
        - $ref: "#/components/schemas/Flight"
        - $ref: "#/components/schemas/EventHead"
          required: [reverted, codes]
          properties:
            reverted: {type: boolean}
            codes: {type: array, items: {type: string}}

    TicketState:
      type: object
      required: [ticket_id, state, progress, event, reverted, ticket]
      properties:
        ticket_id: {type: string}
        state: {enum: [queued, running, finished]}
        progress:
          description: Null once it has finished
          oneOf: [{$ref: "#/components/schemas/Flight"}, {type: "null"}]
        event:
          description: Null until it has finished. Its lists may be cut
          oneOf: [{$ref: "#/components/schemas/Event"}, {type: "null"}]
        reverted: {type: boolean}
        ticket:
          description: >-
            The ticket as it was posted, if the status is previewed or needs_confirmation. In its URLs, the user,
            password and query are "[hidden]"
          type: [object, "null"]

    Problem:
      type: object
      required: [severity, code, message]
      properties:
        severity: {enum: [error, warning]}
        code: {type: string}
        message: {type: string}
        hint: {type: string}
        file: {type: string}
        line: {type: integer}
        sheet: {type: string}
        row: {type: integer}
        column: {type: string}
        record: {type: integer}
        detail: {type: object}

    TouchedRecord:
      type: object
      required: [id, title, action]
      properties:
        id: {type: string}
        key: {type: string}
        title: {$ref: "#/components/schemas/MaybeText"}
        action: {enum: [created, updated, unchanged, deleted]}
        changes:
          type: array
          items:
            type: object
            required: [path, from, to]
            properties: {path: {type: string}, from: {}, to: {}}

    HistoryEntry:
      $ref: "#/components/schemas/TouchedRecord"
      required: [ticket_id, ticket_type, user, finished_at, reverted, changes]
      properties:
        ticket_id: {type: string}
        ticket_type: {type: string}
        user: {$ref: "#/components/schemas/MaybeText"}
        finished_at: {$ref: "#/components/schemas/Time"}
        reverted: {type: boolean}

    ErasedFile:
      type: object
      required: [record, name]
      properties: {record: {type: string}, name: {type: string}, sha256: {type: string}}

    StagedRecord:
      type: object
      required: [index, id, label, valid, found, duplicate, problems]
      properties:
        index: {type: integer, minimum: 1}
        id: {description: Its slug, type: [string, "null"]}
        label: {type: string}
        valid: {type: boolean}
        found: {description: Whether the slug exists now, type: boolean}
        duplicate: {description: Whether another record of the split has the slug, type: boolean}
        problems: {$ref: "#/components/schemas/Problems"}

    StagedRecordInFull:
      $ref: "#/components/schemas/StagedRecord"
      required: [xml, cmr]
      properties:
        xml: {$ref: "#/components/schemas/MaybeText"}
        cmr: {type: object, additionalProperties: {type: [string, array], items: {type: string}}}

    Brief:
      type: object
      required: [key, id, type, title, subtitle, titles, authors]
      properties:
        key: {type: string}
        id: {type: string}
        type: {type: string}
        title: {type: string}
        subtitle: {$ref: "#/components/schemas/MaybeText"}
        titles:
          type: array
          items:
            type: object
            required: [language, title]
            properties: {language: {type: string}, title: {type: string}}
        authors: {type: array, items: {$ref: "#/components/schemas/MaybeText"}}
        match: {description: Only with `q`, enum: [identifier, words, word_starts, components]}

    Record:
      oneOf:
        - $ref: "#/components/schemas/Work"
        - $ref: "#/components/schemas/Slug"
        - $ref: "#/components/schemas/Term"

    Work:
      description: The manual's page on records has all the keys
      type: object
      required: [id, type, title, subtitle, authors, created_at, updated_at, parent, expressions, components]
      properties:
        id: {type: integer}
        type: {type: string}
        title: {type: string}
        subtitle: {$ref: "#/components/schemas/MaybeText"}
        authors: {type: array, items: {type: object, required: [name]}}
        created_at: {$ref: "#/components/schemas/Time"}
        updated_at: {$ref: "#/components/schemas/Time"}
        parent: {type: [object, "null"]}
        expressions: {type: array, items: {$ref: "#/components/schemas/Expression"}}
        components: {type: array, items: {$ref: "#/components/schemas/Work"}}

    Expression:
      type: object
      required: [id, master, languages, language_tags, titles, subtitles, abstracts, doi, manifestations]
      properties:
        id: {type: integer}
        master: {type: boolean}
        languages: {type: array, items: {type: string}}
        language_tags: {type: array, items: {type: string}}
        titles: {$ref: "#/components/schemas/ByLanguage"}
        subtitles: {$ref: "#/components/schemas/ByLanguage"}
        abstracts: {$ref: "#/components/schemas/ByLanguage"}
        doi: {$ref: "#/components/schemas/MaybeText"}
        manifestations: {type: array, items: {$ref: "#/components/schemas/Manifestation"}}

    ByLanguage: {type: object, additionalProperties: {type: string}}

    Manifestation:
      type: object
      required: [id, medium, isbn13, issn, publication_date, availability, files]
      properties:
        id: {type: integer}
        medium: {$ref: "#/components/schemas/MaybeText"}
        isbn13: {$ref: "#/components/schemas/MaybeText"}
        issn: {$ref: "#/components/schemas/MaybeText"}
        publication_date: {$ref: "#/components/schemas/MaybeText"}
        availability: {$ref: "#/components/schemas/MaybeText"}
        files:
          type: array
          items:
            type: object
            required: [name, role, sha256, bytes]
            properties: {name: {type: string}, role: {type: string}, sha256: {type: string}, bytes: {type: integer}}

    Slug:
      type: object
      required: [slug, label, metadata_type, xml]
      properties:
        slug: {type: string}
        label: {type: object, additionalProperties: {type: array, items: {type: string}}}
        metadata_type: {$ref: "#/components/schemas/MaybeText"}
        xml: {$ref: "#/components/schemas/MaybeText"}

    Term:
      type: object
      required: [id, scheme, label]
      properties: {id: {type: string}, scheme: {type: string}, label: {type: string}}

    ExportReport:
      type: object
      required: [format, counts, problems]
      properties:
        format: {type: string}
        counts:
          $ref: "#/components/schemas/Counts"
          required: [written, files, skipped, skipped_components, errors, warnings]
        problems: {$ref: "#/components/schemas/Problems"}

    Summary:
      type: object
      required: [since, hours, codes]
      properties:
        since: {$ref: "#/components/schemas/Time"}
        hours:
          description: Oldest first. An hour in which no ticket finished is left out
          type: array
          items:
            type: object
            required: [hour, counts]
            properties:
              hour: {$ref: "#/components/schemas/Time"}
              counts: {$ref: "#/components/schemas/Counts"}
        codes:
          description: The commonest first
          type: array
          items:
            type: object
            required: [code, tickets, errors]
            properties:
              code: {type: string}
              tickets: {description: How many had a problem with it, type: integer}
              errors: {description: How many of those list it as an error in their event, type: integer}
