#include "core/io/text.h"

void ql_fail_with_cause(GFile *location, const GError *cause, GError **error)
{
    g_autofree char *path = g_file_get_parse_name(location);
    const char *message = cause->message;
    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_NOT_FOUND))
        message = _("no such file or folder");
    else if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED))
        message = _("permission denied");
    ql_set_error(error, QL_ERROR_INVALID, path, 0, "%s", message);
}

static bool check_size_and_type(GFile *location, GFileInfo *info, GError **error)
{
    g_autofree char *path = g_file_get_parse_name(location);
    if (g_file_info_get_file_type(info) == G_FILE_TYPE_DIRECTORY)
        return ql_fail_at(error, path, 0, _("this is a folder, not a file"));
    if (g_file_info_get_file_type(info) != G_FILE_TYPE_REGULAR)
        return ql_fail_at(error, path, 0, _("this is not an ordinary file"));
    if (g_file_info_get_size(info) > QL_MAX_FILE_BYTES)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, path, 0, _("the file is larger than the limit of 1 GiB"));
    return true;
}

QlFile *ql_file_load(GFile *location, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GFileInfo) info = g_file_query_info(location, "standard::type,standard::size", 0, NULL, &cause);
    if (info && !check_size_and_type(location, info, error))
        return NULL;

    g_autoptr(GBytes) bytes = info ? g_file_load_bytes(location, NULL, NULL, &cause) : NULL;
    if (!bytes) {
        ql_fail_with_cause(location, cause, error);
        return NULL;
    }
    return ql_file_new(location, bytes);
}

char *ql_file_extension(const QlFile *file)
{
    const char *dot = strrchr(file->name, '.');
    return g_ascii_strdown(dot ? dot + 1 : "", -1);
}

static bool starts_with(const char *data, size_t size, const char *magic, size_t magic_size)
{
    return size >= magic_size && memcmp(data, magic, magic_size) == 0;
}

/* NULL for an encoding of one byte per ASCII character. */
static const char *wide_encoding(const char *data, size_t size)
{
    if (starts_with(data, size, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(data, size, "\0\0\xfe\xff", 4))
        return "UTF-32BE";

    size_t pairs = MIN(size, 2000) / 2, zeros[2] = {0};
    for (size_t i = 0; i < 2 * pairs; i++)
        zeros[i % 2] += data[i] == '\0';
    if (starts_with(data, size, "\xff\xfe", 2) || (zeros[1] > pairs * 3 / 4 && zeros[0] < pairs / 8))
        return "UTF-16LE";
    if (starts_with(data, size, "\xfe\xff", 2) || (zeros[0] > pairs * 3 / 4 && zeros[1] < pairs / 8))
        return "UTF-16BE";
    return NULL;
}

/* Some instruments pad their text with NUL, at its end or behind each line. */
static bool is_binary(const char *data, size_t size)
{
    size_t looked = MIN(size, 4096), controls = 0, scattered_nuls = 0;
    for (size_t i = 0; i < looked; i++) {
        controls += data[i] > 0 && data[i] < ' ' && !g_ascii_isspace(data[i]) && data[i] != '\x1a';
        scattered_nuls += i + 1 < looked && data[i] == '\0' && (guchar)data[i + 1] >= 0x7f;
    }
    return controls + scattered_nuls > 2 + looked / 100;
}

static bool check_is_text(const QlFile *file, const char *data, size_t size, GError **error)
{
    if (starts_with(data, size, "PK\3\4", 4) || starts_with(data, size, "\x1f\x8b", 2))
        return ql_fail_at(error, file->path, 0,
                          _("this is an archive or a workbook, not text; unpack an archive first"));
    if (starts_with(data, size, "\xd0\xcf\x11\xe0", 4))
        return ql_fail_at(error, file->path, 0,
                          _("this is an old or a locked workbook; save it as .xlsx, .ods or CSV"));
    if (starts_with(data, size, "%PDF", 4) || (!wide_encoding(data, size) && is_binary(data, size)))
        return ql_fail_at(error, file->path, 0, _("this is a binary file; export the data as text or CSV"));
    return true;
}

static GString *plain_lines(const char *data, size_t size)
{
    GString *text = g_string_sized_new(size);
    size_t length = 0;
    for (size_t i = starts_with(data, size, "\xef\xbb\xbf", 3) ? 3 : 0; i < size; i++) {
        char c = data[i];
        if (c == '\r') {
            /* "\r\r\n" comes from writing Windows line ends through a text stream. */
            bool before_newline =
                starts_with(data + i, size - i, "\r\n", 2) || starts_with(data + i, size - i, "\r\r\n", 3);
            if (!before_newline)
                text->str[length++] = '\n';
        } else if (c != '\0' && c != '\x1a') {
            text->str[length++] = c;
        }
    }
    return g_string_set_size(text, length);
}

/* Keeps what is valid UTF-8, as in a file that two programs wrote to. */
static GString *from_legacy(const GString *text)
{
    GString *converted = g_string_sized_new(text->len);
    const char *at = text->str, *end = text->str + text->len, *bad;
    while (!g_utf8_validate_len(at, (gsize)(end - at), &bad)) {
        g_string_append_len(converted, at, bad - at);
        g_autofree char *letter =
            (guchar)*bad < 0xa0 ? g_convert(bad, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL) : NULL;
        g_string_append_unichar(converted, letter ? g_utf8_get_char(letter) : (guchar)*bad);
        at = bad + 1;
    }
    return g_string_append_len(converted, at, end - at);
}

GString *ql_text_decode(const QlFile *file, GError **error)
{
    size_t size;
    const char *data = g_bytes_get_data(file->bytes, &size);
    if (!check_is_text(file, data, size, error))
        return NULL;

    const char *encoding = wide_encoding(data, size);
    g_autofree char *narrow = NULL;
    if (encoding) {
        size_t read = 0;
        data = narrow = g_convert(data, (gssize)size, "UTF-8", encoding, &read, &size, NULL);
        if (!narrow) {
            (void)ql_fail_at(error, file->path, 0, _("the %s text is damaged at byte %zu"), encoding, read);
            return NULL;
        }
    }
    g_autoptr(GString) text = plain_lines(data, size);
    if (text->str[strspn(text->str, " \t\n")] == '\0') {
        (void)ql_fail_at(error, file->path, 0, _("the file is empty"));
        return NULL;
    }
    return g_utf8_validate_len(text->str, text->len, NULL) ? g_steal_pointer(&text) : from_legacy(text);
}

bool ql_text_is_in_other_code_page(const QlFile *file)
{
    g_return_val_if_fail(file, false);
    size_t size = 0, run = 0, longest = 0;
    const char *data = g_bytes_get_data(file->bytes, &size), *end = NULL;
    size = MIN(size, 65536);
    if (wide_encoding(data, size) || is_binary(data, size) || g_utf8_validate_len(data, size, &end) ||
        end + 4 > data + size)
        return false;
    /* Western words have a letter or two beyond ASCII; Cyrillic, Greek and East Asian ones are made of them. */
    for (size_t i = 0; i < size; i++) {
        run = (guchar)data[i] >= 0x80 ? run + 1 : 0;
        longest = MAX(longest, run);
    }
    return longest >= 4;
}

void ql_text_blame_code_page(const QlFile *file, GError **error)
{
    if (!error || !*error || !ql_text_is_in_other_code_page(file))
        return;
    g_autofree char *cause = (*error)->message;
    (*error)->message =
        g_strdup_printf(_("%s (the text is in a code page other than Windows-1252; save it as UTF-8)"), cause);
}

/* The ASCII character that stands for `c`, or 0 to keep it. */
static char simple_form(gunichar c, bool between_digits)
{
    if (c == 0xa0 || c == 0x202f || c == 0x2009 || c == 0x2019)
        return between_digits || c == 0x2019 ? '\'' : ' ';
    if (c == 0x2212 || c == 0x2013)
        return '-';
    if (c == 0xfeff || c == 0x200b || c == 0x3000)
        return ' ';
    return c > 0xff00 && c < 0xff5f ? (char)(c - 0xfee0) : '\0';
}

void ql_text_simplify(GString *text)
{
    char *out = text->str;
    for (const char *at = text->str; *at;) {
        if ((guchar)*at < 0x80) {
            *out++ = *at++;
            continue;
        }
        const char *next = g_utf8_next_char(at);
        char simple = simple_form(g_utf8_get_char(at),
                                  out > text->str && g_ascii_isdigit(out[-1]) && g_ascii_isdigit(*next));
        if (simple)
            *out++ = simple;
        for (; !simple && at < next; at++)
            *out++ = *at;
        at = next;
    }
    g_string_truncate(text, (gsize)(out - text->str));
}

char *ql_words(const char *text)
{
    GString *words = g_string_new(" ");
    for (const char *at = text; *at; at++) {
        if (g_ascii_isalnum(*at) || (guchar)*at >= 0x80)
            g_string_append_c(words, g_ascii_tolower(*at));
        else if (words->str[words->len - 1] != ' ')
            g_string_append_c(words, ' ');
    }
    if (words->str[words->len - 1] != ' ')
        g_string_append_c(words, ' ');
    return g_string_free(words, FALSE);
}

bool ql_words_have(const char *words, const char *candidates)
{
    while (*candidates) {
        int length = (int)strcspn(candidates, "|");
        bool prefix = candidates[length - 1] == '*';
        char wanted[48];
        g_snprintf(wanted, sizeof wanted, " %.*s%s", length - prefix, candidates, prefix ? "" : " ");
        if (strstr(words, wanted))
            return true;
        candidates += length + (candidates[length] == '|');
    }
    return false;
}
