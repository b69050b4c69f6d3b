asyncapi: 3.0.0
info:
  title: Accession
  version: 0.3.0
  description: >-
    Accession loads publication metadata. Post a ticket, and read its event from the results or the errors topic.
    The operations are described from Accession's side. The topic names are those of the shipped settings.
defaultContentType: application/json

servers:
  kafka:
    host: localhost:9092
    protocol: kafka
    description: The brokers named by `kafka.brokers`.

channels:
  tickets:
    address: accession.tickets
    description: Tickets with one key, and keyless tickets of one partition, run in order. Others run side by side.
    messages:
      ticket: {$ref: "#/components/messages/ticket"}
  results:
    address: accession.results
    description: Events with the status `completed` or `previewed`.
    messages:
      event: {$ref: "#/components/messages/event"}
  errors:
    address: accession.errors
    description: Events with the status `needs_confirmation`, `rejected` or `failed`. Such a ticket stored nothing.
    messages:
      event: {$ref: "#/components/messages/event"}
  progress:
    address: accession.progress
    description: Tickets that are `queued` or `running`. Best effort, and only if `kafka.topics.progress` is set.
    messages:
      progress: {$ref: "#/components/messages/progress"}
  changes:
    address: accession.changes
    description: >-
      Each record that is `created`, `updated` or `deleted`, if `kafka.topics.changes` is set. It may be compacted.
      A term's new label announces the records that use it, and a restore announces those that it has changed.
    messages:
      change: {$ref: "#/components/messages/change"}

operations:
  loadTicket:
    action: receive
    channel: {$ref: "#/channels/tickets"}
    summary: Loads a ticket whole or not at all, and once however often it is delivered.
    bindings:
      kafka:
        groupId: {type: string, default: accession}
  publishResult:
    action: send
    channel: {$ref: "#/channels/results"}
    summary: Says that a ticket was loaded, or that a dry run would have been.
  publishError:
    action: send
    channel: {$ref: "#/channels/errors"}
    summary: Says why a ticket was not loaded.
  publishProgress:
    action: send
    channel: {$ref: "#/channels/progress"}
    summary: Says that a ticket waits, or how far it is.
  publishChange:
    action: send
    channel: {$ref: "#/channels/changes"}
    summary: Names a record that a committed ticket changed.

components:
  messages:
    ticket:
      title: Ticket
      correlationId: {location: "$message.payload#/id"}
      payload: {$ref: ticket.schema.json}
      bindings:
        kafka:
          key: {type: string, description: "Shared by tickets that must stay in order, such as one supplier's."}
      examples:
        - name: bookInTwoLanguages
          payload:
            id: T-1001
            type: books
            user: cataloguing
            files: ["file:///srv/inbox/en.xml", {url: "https://files.example.org/42", name: fr.xml}]
            context: {batch: 7}
    event:
      title: Event
      description: >-
        A CloudEvent in binary mode, of at most 256 KiB. It may arrive twice, with the same `event_id`.
        A ticket's state is that of its event with the highest `attempt`.
      correlationId: {location: "$message.payload#/ticket_id"}
      headers:
        type: object
        required: [ce_specversion, ce_id, ce_source, ce_type, content-type]
        properties:
          ce_specversion: {type: string, const: "1.0"}
          ce_id: {type: string, description: The event's `event_id`.}
          ce_source: {type: string}
          ce_type:
            type: string
            enum:
              - accession.ticket.completed
              - accession.ticket.previewed
              - accession.ticket.needs_confirmation
              - accession.ticket.rejected
              - accession.ticket.failed
          ce_subject: {type: string, description: "The ticket's id, if it has one."}
          ce_time: {type: string, format: date-time}
          content-type: {type: string, const: application/json}
      payload: {$ref: event.v2.schema.json}
      bindings:
        kafka:
          key: {type: string, description: "The ticket's id. Without one, none; or the event's id on a compacted topic."}
    progress:
      title: Progress
      description: >-
        `running` when a ticket starts, then at most once a second; `queued` once it has waited a second.
        The ticket's event ends it.
      correlationId: {location: "$message.payload#/ticket_id"}
      headers:
        type: object
        required: [ce_specversion, ce_id, ce_source, ce_type, content-type]
        properties:
          ce_specversion: {type: string, const: "1.0"}
          ce_id: {type: string, description: A UUID.}
          ce_source: {type: string}
          ce_type:
            type: string
            enum:
              - accession.ticket.queued
              - accession.ticket.running
          ce_subject: {type: string, description: "The ticket's id."}
          ce_time: {type: string, format: date-time}
          content-type: {type: string, const: application/json}
      payload: {$ref: progress.schema.json}
      bindings:
        kafka:
          key: {type: string, description: "The ticket's id."}
    change:
      title: Change
      description: It may arrive twice. A record's state is that of its change with the highest `sequence`.
      correlationId: {location: "$message.payload#/ticket_id"}
      headers:
        type: object
        required: [ce_specversion, ce_id, ce_source, ce_type, content-type]
        properties:
          ce_specversion: {type: string, const: "1.0"}
          ce_id: {type: string, description: The change's `sequence`.}
          ce_source: {type: string}
          ce_type:
            type: string
            enum:
              - accession.record.created
              - accession.record.updated
              - accession.record.deleted
          ce_subject: {type: string, description: "The record's key."}
          ce_time: {type: string, format: date-time}
          content-type: {type: string, const: application/json}
      payload: {$ref: change.schema.json}
      bindings:
        kafka:
          key: {type: string, description: "The record's key."}
