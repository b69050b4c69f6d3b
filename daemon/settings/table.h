/* Every setting, with its type, its default and whether SIGHUP changes it. */
#pragma once

#include "settings/settings.h"

typedef enum {
    SETTING_TEXT,        /* char * */
    SETTING_PATH,        /* char *; a relative one starts at the folder of the settings file */
    SETTING_NUMBER,      /* gint64 */
    SETTING_FLAG,        /* bool; false by default */
    SETTING_PATHS,       /* char ** */
    SETTING_TEXTS,       /* char ** */
    SETTING_PROPERTIES,  /* GHashTable */
    SETTING_TOKENS,      /* GHashTable */
    SETTING_CREDENTIALS, /* GPtrArray of FetchCredential */
} SettingType;

typedef struct {
    const char *name;
    SettingType type;
    size_t offset; /* in Settings */
    bool reloadable;
    const char *text; /* the default of a text or a path */
    gint64 number;    /* the default of a number */
    gint64 minimum;
    gint64 maximum;
    const char *(*find_fault)(const char *text); /* completes "NAME ...", or gives NULL for a good value */
} Setting;

/* The last has no name. */
extern const Setting settings_table[];

void *setting_field(const Setting *setting, const Settings *settings);

/* Why a librdkafka property cannot be set by the operator, or NULL if it can. */
const char *kafka_property_refusal(const char *name);

/* Parts a key of fetch.credentials into new strings. Gives the host; *scheme is NULL if there is none. */
char *setting_split_server(const char *text, char **scheme);
