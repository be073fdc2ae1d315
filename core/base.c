#include "core/base.h"

G_DEFINE_QUARK(ql_error, ql_error)

void ql_set_error(GError **error, QlErrorCode code, const char *file, size_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *raw = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    /* A cause may quote a cell that was cut in the middle of a character. */
    g_autofree char *cause = g_utf8_make_valid(raw, -1);
    if (file && line)
        g_set_error(error, QL_ERROR, (int)code, "%s:%zu: %s", file, line, cause);
    else if (file)
        g_set_error(error, QL_ERROR, (int)code, "%s: %s", file, cause);
    else
        g_set_error_literal(error, QL_ERROR, (int)code, cause);
}

GPtrArray *ql_notes_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

void ql_note(GPtrArray *notes, const char *format, ...)
{
    enum {
        MOST_NOTES = 100
    };
    if (!notes || notes->len >= MOST_NOTES)
        return;

    va_list arguments;
    va_start(arguments, format);
    g_autofree char *raw = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *note = g_utf8_make_valid(raw, -1);
    if (!g_ptr_array_find_with_equal_func(notes, note, g_str_equal, NULL))
        g_ptr_array_add(notes, g_steal_pointer(&note));
}

void ql_notes_extend(GPtrArray *notes, const GPtrArray *more)
{
    for (guint i = 0; more && i < more->len; i++)
        ql_note(notes, "%s", (const char *)more->pdata[i]);
}

int ql_name_index(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++)
        if (g_ascii_strcasecmp(names[i], name) == 0)
            return i;
    return -1;
}
