/* The records that the option `records` names, found and locked. */
#pragma once

#include "loaders/job.h"

typedef enum {
    LEVEL_RECORD,
    LEVEL_VERSION,
    LEVEL_FORMAT,
} Level;

/* For the option `level`, in that order. */
extern const char *const level_names[];

/* One name, and the rows that it names. What it does not tell is 0. */
typedef struct {
    const char *name;
    gint64 work_id;
    gint64 expression_id;
    gint64 manifestation_id;
} Mention;

/* A record that the catalogue no longer has, as history knows it. */
typedef struct {
    const char *kind;
    const char *key;
    const char *reference;
    const char *title; /* or NULL */
} Gone;

/* All of it is in the arena. */
typedef struct {
    Level level;
    List works; /* the ids of roots, as texts; parents before their members */
    List terms;
    List slugs;
    List gone;            /* Gone: those that are named, and those that had a named record's identifiers before it */
    GHashTable *mentions; /* a List of them for each of `works` */
} Targets;

void targets_free(Targets *targets);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Targets, targets_free)

/* A Loader.read that checks what needs no catalogue. */
bool targets_check(Job *job, GError **error);

typedef enum {
    REACH_NAMED,
    REACH_MEMBERS, /* also what a bepress record holds */
    REACH_GONE,    /* also the records that only history has, and the slugs that only a split has */
} Reach;

/* A name that means no record, or several, is a problem. */
Targets *targets_lock(Job *job, Database *database, Arena *arena, Reach reach, GError **error);

const List *targets_mentions(const Targets *targets, const Work *record);

/* Hands `visit` the works as whole records, a batch at a time and in order, in an arena that lasts for that batch. */
typedef bool (*TargetVisitor)(Arena *arena, const List *records, void *data, GError **error);
bool targets_each_batch(const Targets *targets, const Job *job, Catalogue *catalogue, ProgressStage stage,
                        TargetVisitor visit, void *data, GError **error);
