/* PostgreSQL's advisory locks, as the arguments of its functions. All of this program's are listed here.
 *
 * Those with one key are a ticket's, which is a hash of its id, and a living process's, which is its owner number. */
#pragma once

#define LOCK_SPACE "1094927187" /* "ACCS" in ASCII */

#define LOCK_OF_MIGRATIONS "(" LOCK_SPACE ", 1)"
#define LOCK_OF_STORE "(" LOCK_SPACE ", 2)" /* loads share it, and whoever deletes files has it alone */
/* Lock 3 of LOCK_SPACE is taken by the SQL function begin_running, while it counts the deaths of daemons. */

#define LOCK_OF_TICKET(id) "(hashtextextended(" id ", 0))"
#define LOCK_OF_OWNER(number) "(" number "::bigint)"
