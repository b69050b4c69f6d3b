// What the API answers, as far as the page reads it. config/schemas/openapi.yaml has the whole.

/**
 * @template T
 * @typedef {{items: T[], next: string | null}} Page
 */

/**
 * @typedef {object} Flight
 * @property {string} ticket_id
 * @property {string | null} ticket_type
 * @property {string | null} user
 * @property {unknown} context
 * @property {string} state
 * @property {string} stage
 * @property {number} done
 * @property {number | null} total
 * @property {string} unit
 * @property {string | null} waits_for
 * @property {string} since
 */

/**
 * @typedef {object} TicketEvent
 * @property {string} event_id
 * @property {string | null} ticket_id
 * @property {string | null} ticket_type
 * @property {number | null} attempt
 * @property {string} status
 * @property {string | null} user
 * @property {unknown} context
 * @property {string} finished_at
 * @property {number} duration_ms
 * @property {Record<string, number>} counts
 * @property {string} [confirmation]
 * @property {ErasedFile[]} [files_erased]
 * @property {boolean} [truncated]
 */

/** @typedef {TicketEvent & {reverted: boolean, codes: string[]}} ListedTicket */
/** @typedef {{id: string, type: string, options?: Record<string, unknown>, files?: unknown[]}} Ticket */
/** @typedef {{record: string, name: string}} ErasedFile */

/**
 * @typedef {object} TicketState
 * @property {string} ticket_id
 * @property {Flight | null} progress
 * @property {TicketEvent | null} event
 * @property {boolean} reverted
 * @property {Ticket | null} ticket
 */

/**
 * @typedef {object} Problem
 * @property {string} severity
 * @property {string} code
 * @property {string} message
 * @property {string} [hint]
 * @property {string} [file]
 * @property {number} [line]
 * @property {string} [sheet]
 * @property {number} [row]
 * @property {string} [column]
 * @property {number} [record]
 * @property {{outlines?: Outlines, in_doubt?: boolean}} [detail]
 */

/** @typedef {{position: number, kind: string, level: number, title: string, line: number | null}} OutlinePart */
/** @typedef {{language: string, file: string | null, components: number}} OutlineSide */
/** @typedef {{difference: string | null, expected: OutlinePart | null, found: OutlinePart | null}} OutlineRow */
/** @typedef {{expected: OutlineSide, found: OutlineSide, cut: boolean, rows: OutlineRow[]}} Outlines */

/** @typedef {{path: string, from: unknown, to: unknown}} Change */
/** @typedef {{id: string, key?: string, title: string | null, action: string, changes?: Change[]}} Touched */
/**
 * @typedef {Touched & {ticket_id: string, ticket_type: string, user: string | null, finished_at: string,
 *                      reverted: boolean}} HistoryEntry
 */

/**
 * @typedef {object} Staged
 * @property {number} index
 * @property {string | null} id
 * @property {string} label
 * @property {boolean} valid
 * @property {boolean} found
 * @property {boolean} duplicate
 * @property {Problem[]} problems
 * @property {string | null} [xml]
 * @property {Record<string, string | string[]>} [cmr]
 */

/**
 * @typedef {object} Summary
 * @property {string} since
 * @property {{hour: string, counts: Record<string, number>}[]} hours
 * @property {{code: string, tickets: number, errors: number}[]} codes
 */

/**
 * @typedef {object} Brief
 * @property {string} key
 * @property {string} id
 * @property {string} type
 * @property {string} title
 * @property {string | null} subtitle
 * @property {{language: string, title: string}[]} titles
 * @property {(string | null)[]} authors
 * @property {string} [match]
 */

/** @typedef {{name: string, sha256: string, bytes: number}} StoredFile */

/**
 * @typedef {object} Manifestation
 * @property {string | null} medium
 * @property {string | null} isbn13
 * @property {string | null} issn
 * @property {string | null} publisher
 * @property {string | null} [publisher_name]
 * @property {string | null} publication_date
 * @property {string | null} availability
 * @property {StoredFile[]} files
 */

/**
 * @typedef {object} Expression
 * @property {boolean} master
 * @property {string[]} languages
 * @property {string[]} language_tags
 * @property {Record<string, string> | null} titles
 * @property {Record<string, string> | null} subtitles
 * @property {Record<string, string> | null} abstracts
 * @property {string | null} doi
 * @property {string | null} [version]
 * @property {Manifestation[]} manifestations
 */

/**
 * @typedef {object} Work
 * @property {number} id
 * @property {string} type
 * @property {string} title
 * @property {string | null} subtitle
 * @property {{name: string | null, term?: string | null}[]} authors
 * @property {string | null} main_theme
 * @property {string[]} other_themes
 * @property {string[]} countries
 * @property {string[]} regions
 * @property {string} updated_at
 * @property {Work | null} parent
 * @property {Expression[]} expressions
 * @property {Work[]} components
 * @property {string[]} [keywords]
 * @property {string | null} [submission_path] Only bepress records have the key
 * @property {{id: number, title: string}[]} [books] Only serials have the key
 */

/** @typedef {{slug: string, label: Record<string, string[]>, metadata_type: string | null, xml: string | null}} Slug */
/** @typedef {{id: string, scheme: string, label: string}} Term */

/**
 * A view's part of the page. `signal` ends its requests when another view takes its place.
 * @typedef {{root: HTMLElement, id: string, query: URLSearchParams, signal: AbortSignal}} Visit
 */

export {};
