/* What every part of the engine needs: errors, notes for the user, and shared immutable objects. */
#pragma once

#include <glib.h>
#include <glib/gi18n-lib.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#define QL_ERROR (ql_error_quark())
GQuark ql_error_quark(void);

typedef enum {
    QL_ERROR_INVALID,
    QL_ERROR_TOO_LARGE,
    /* The file can be read once the user has said what it leaves open. */
    QL_ERROR_NEEDS_UNIT,
    QL_ERROR_NEEDS_FREQUENCY_UNIT,
    QL_ERROR_NEEDS_PROBE,
    QL_ERROR_NEEDS_DECIMAL_MARK,
    QL_ERROR_NEEDS_SAMPLE_RATE,
    QL_ERROR_NEEDS_SHEET,
    QL_ERROR_NEEDS_COLUMN,
} QlErrorCode;

void ql_set_error(GError **error, QlErrorCode code, const char *file, size_t line, const char *format, ...)
    G_GNUC_PRINTF(5, 6);

static inline bool ql_false(void)
{
    return false;
}

/* These set the error and yield false. The message starts with "file:line: "; line 0 is the whole file. */
#define ql_fail_as(error, code, file, line, ...) \
    (ql_set_error(error, code, file, line, __VA_ARGS__), ql_false())
#define ql_fail_at(error, file, line, ...) ql_fail_as(error, QL_ERROR_INVALID, file, line, __VA_ARGS__)
#define ql_fail(error, ...) ql_fail_at(error, NULL, 0, __VA_ARGS__)

/* Notes are sentences for the user that do not stop the work. Each is kept once; `notes` may be NULL. */
GPtrArray *ql_notes_new(void);
void ql_note(GPtrArray *notes, const char *format, ...) G_GNUC_PRINTF(2, 3);
void ql_notes_extend(GPtrArray *notes, const GPtrArray *more);

/* Position of `name` in a NULL-terminated list, or -1. */
int ql_name_index(const char *const *names, const char *name);

/* Objects that never change once built, so that threads and undo states share them. NULL is allowed. */
#define QL_DECLARE_SHARED(Type, prefix)   \
    Type *prefix##_ref(const Type *self); \
    void prefix##_unref(void *self);      \
    G_DEFINE_AUTOPTR_CLEANUP_FUNC(Type, prefix##_unref)

#define QL_DEFINE_SHARED(Type, prefix, clear)                       \
    Type *prefix##_ref(const Type *self)                            \
    {                                                               \
        return self ? g_atomic_rc_box_acquire((Type *)self) : NULL; \
    }                                                               \
    void prefix##_unref(void *self)                                 \
    {                                                               \
        if (self)                                                   \
            g_atomic_rc_box_release_full(self, clear);              \
    }

/* Shared between long work and whoever waits for it. Every function takes NULL. */
typedef struct {
    gint done_per_million;
    gint cancelled;
} QlProgress;

static inline void ql_progress_set(QlProgress *progress, double fraction)
{
    if (progress)
        g_atomic_int_set(&progress->done_per_million, (gint)(1e6 * fraction));
}

static inline bool ql_progress_is_cancelled(QlProgress *progress)
{
    return progress && g_atomic_int_get(&progress->cancelled);
}
