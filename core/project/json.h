/* JSON with the line of every value, and typed access whose errors name file, line and key. */
#pragma once

#include "core/model/file.h"
#include "core/model/param.h"

#include <json-glib/json-glib.h>

#define QL_MAX_NESTING 1000

typedef struct {
    char *path;
    JsonNode *root;
    GHashTable *lines; /* JsonNode to line */
} QlJson;

QlJson *ql_json_parse(const QlFile *file, GError **error);
void ql_json_free(QlJson *json);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlJson, ql_json_free)

/* A value in a document. `node` is NULL for a key that is absent; `line` is then that of its object. */
typedef struct {
    const QlJson *json;
    JsonNode *node;
    const char *key;
    size_t line;
} QlValue;

#define ql_value_fail(value, error, ...) ql_fail_at(error, (value).json->path, (value).line, __VA_ARGS__)
/* Puts the value's place, and its key, before an error that is already set. Yields false. */
bool ql_value_blame(QlValue value, GError **error);

QlValue ql_json_root(const QlJson *json);
QlValue ql_value_member(QlValue object, const char *key);
QlValue ql_value_element(QlValue array, guint index);
guint ql_value_length(QlValue array);

static inline bool ql_value_is(QlValue value, JsonNodeType type)
{
    return value.node && JSON_NODE_TYPE(value.node) == type;
}

/* Present and not null. */
static inline bool ql_value_is_set(QlValue value)
{
    return value.node && !JSON_NODE_HOLDS_NULL(value.node);
}

bool ql_value_require(QlValue value, GError **error);
/* An object with no keys but `keys`, which are separated by spaces; NULL allows any. */
bool ql_value_object(QlValue value, const char *keys, GError **error);
/* An absent array counts as empty. */
bool ql_value_array(QlValue value, guint most, GError **error);

/* These leave the result untouched if the key is absent. */
bool ql_value_string(QlValue value, const char **text, GError **error);
bool ql_value_boolean(QlValue value, bool *flag, GError **error);
bool ql_value_number(QlValue value, const char *unit, double *number, GError **error);
bool ql_value_integer(QlValue value, int least, int most, int *number, GError **error);
bool ql_value_param(QlValue value, const QlParam *param, double *number, GError **error);
bool ql_value_choice(QlValue value, const char *const *choices, int *choice, GError **error);

/* For writing. */
void ql_json_add_string(JsonBuilder *builder, const char *key, const char *text);
void ql_json_add_integer(JsonBuilder *builder, const char *key, gint64 number);
/* Left out when false. */
void ql_json_add_flag(JsonBuilder *builder, const char *key, bool flag);
/* In a form that reads back exactly: 20, "4.7n", "0.995". `key` is NULL inside an array. */
void ql_json_add_number(JsonBuilder *builder, const char *key, double number);
void ql_json_add_param(JsonBuilder *builder, const QlParam *param, double value);
void ql_json_begin_object(JsonBuilder *builder, const char *key);
void ql_json_begin_array(JsonBuilder *builder, const char *key);
char *ql_json_finish(JsonBuilder *builder);
