/* The .raw files of LTspice, ngspice and Xyce: a text header (UTF-16 in LTspice), then binary or text values.
 */
#include "core/io/waveform.h"

enum {
    MOST_VARIABLES = 4096
};

typedef struct {
    const QlFile *file;
    const guint8 *at, *end;
    size_t width; /* bytes per character */
    size_t line;

    char plot[80], flags[80];
    bool is_ltspice, is_binary;
    guint64 points;
    double offset_s;
    GPtrArray *names, *types;
} Raw;

static Raw start_of(const QlFile *file)
{
    size_t size;
    const guint8 *data = g_bytes_get_data(file->bytes, &size);
    Raw raw = {file, data, data, 1};
    if (size < 16)
        return raw;
    raw.end += size;
    raw.at += data[0] == 0xff && data[1] == 0xfe ? 2 : 0;
    raw.width = raw.at[1] == 0 ? 2 : 1;
    return raw;
}

/* NULL at the end. */
static char *next_line(Raw *raw)
{
    if (raw->at + raw->width > raw->end)
        return NULL;
    GString *line = g_string_new(NULL);
    for (; raw->at + raw->width <= raw->end && *raw->at != '\n'; raw->at += raw->width)
        if (*raw->at != '\r' && *raw->at != '\0')
            g_string_append_unichar(line, *raw->at);
    raw->at += raw->at + raw->width <= raw->end ? raw->width : 0;
    raw->line++;
    return g_string_free(line, FALSE);
}

bool ql_is_spice_raw(const QlFile *file)
{
    Raw raw = start_of(file);
    raw.end = raw.at + MIN(raw.end - raw.at, 4096);
    for (int i = 0; i < 6; i++) {
        g_autofree char *line = next_line(&raw);
        if (!line || (i == 0 && !g_str_has_prefix(line, "Title:")))
            return false;
        if (g_str_has_prefix(line, "Plotname:"))
            return true;
    }
    return false;
}

static void add_variable(Raw *raw, char *line)
{
    g_auto(GStrv) words = g_regex_split_simple("\\s+", g_strstrip(line), 0, 0);
    if (g_strv_length(words) >= 3 && raw->names->len <= MOST_VARIABLES) {
        g_ptr_array_add(raw->names, g_strdup(words[1]));
        g_ptr_array_add(raw->types, g_strdup(words[2]));
    }
}

/* Reads up to the values of the next plot. */
static bool read_header(Raw *raw)
{
    bool in_variables = false;
    g_ptr_array_set_size(raw->names, 0);
    g_ptr_array_set_size(raw->types, 0);
    raw->points = 0;
    for (;;) {
        g_autofree char *line = next_line(raw);
        if (!line)
            return false;
        char *colon = strchr(line, ':'), *value = colon ? g_strstrip(colon + 1) : line;
        if ((raw->is_binary = g_str_has_prefix(line, "Binary:")) || g_str_has_prefix(line, "Values:"))
            return true;
        if (in_variables)
            add_variable(raw, line);
        else if (g_str_has_prefix(line, "Plotname:"))
            g_strlcpy(raw->plot, value, sizeof raw->plot);
        else if (g_str_has_prefix(line, "Flags:"))
            g_strlcpy(raw->flags, value, sizeof raw->flags);
        else if (g_str_has_prefix(line, "No. Points:"))
            raw->points = g_ascii_strtoull(value, NULL, 10);
        else if (g_str_has_prefix(line, "Offset:"))
            raw->offset_s = g_ascii_strtod(value, NULL);
        raw->is_ltspice |= raw->width == 2 || (g_str_has_prefix(line, "Command:") && strstr(line, "LTspice"));
        in_variables |= g_str_has_prefix(line, "Variables:");
    }
}

/* LTspice keeps all but the time in single precision. */
static size_t value_bytes(const Raw *raw, guint variable)
{
    if (strstr(raw->flags, "complex"))
        return 2 * sizeof(double);
    return variable > 0 && raw->is_ltspice && !strstr(raw->flags, "double") ? sizeof(float) : sizeof(double);
}

static size_t point_bytes(const Raw *raw)
{
    return value_bytes(raw, 0) + (raw->names->len - 1) * value_bytes(raw, 1);
}

static void read_binary(const Raw *raw, double *const *columns)
{
    /* "Fast access" stores one variable after the other, instead of one point after the other. */
    bool by_variable = strstr(raw->flags, "fastaccess") || strstr(raw->flags, "FastAccess");
    size_t offset = 0;
    for (guint k = 0; k < raw->names->len; offset += value_bytes(raw, k++)) {
        size_t bytes = value_bytes(raw, k), stride = by_variable ? bytes : point_bytes(raw);
        const guint8 *at = raw->at + offset * (by_variable ? raw->points : 1);
        for (size_t i = 0; i < raw->points; i++, at += stride) {
            float single;
            memcpy(bytes == sizeof single ? (void *)&single : (void *)&columns[k][i], at,
                   MIN(bytes, sizeof(double)));
            if (bytes == sizeof single)
                columns[k][i] = single;
        }
    }
}

/* Each point is its index, then one value per variable. */
static bool read_text(Raw *raw, double *const *columns, GError **error)
{
    size_t per_point = raw->names->len + 1, done = 0;
    while (done < raw->points * per_point) {
        g_autofree char *line = next_line(raw);
        if (!line)
            return ql_fail_at(error, raw->file->path, raw->line, _("the file ends after %zu of its %zu points"),
                              done / per_point, (size_t)raw->points);
        for (char *at = line, *end; *(at += strspn(at, " \t")) && done < raw->points * per_point;
             at = end, done++) {
            double value = g_ascii_strtod(at, &end);
            if (end == at)
                return ql_fail_at(error, raw->file->path, raw->line, _("“%.40s” is not a number"), at);
            if (done % per_point > 0)
                columns[done % per_point - 1][done / per_point] = value;
        }
    }
    return true;
}

static QlWaveform *read_transient(Raw *raw, GError **error)
{
    const char *path = raw->file->path;
    size_t present =
        (size_t)(raw->end - raw->at) / (raw->is_binary ? point_bytes(raw) : 2 * (size_t)raw->names->len);
    if (raw->points > QL_MAX_SAMPLES || raw->names->len > MOST_VARIABLES) {
        (void)ql_fail_as(error, QL_ERROR_TOO_LARGE, path, 0,
                         _("the file has more than the limit of %d samples or %d channels"), QL_MAX_SAMPLES,
                         MOST_VARIABLES);
        return NULL;
    }
    if (present < raw->points) {
        (void)ql_fail_at(error, path, 0, _("the file ends after %zu of its %zu points"), present,
                         (size_t)raw->points);
        return NULL;
    }
    g_autoptr(QlWaveform) waveform = ql_waveform_new(raw->points);
    g_autofree double **columns = g_new(double *, raw->names->len);
    waveform->simulated = true;
    columns[0] = waveform->time_s = g_new0(double, raw->points + 1);
    for (guint k = 1; k < raw->names->len; k++)
        ql_waveform_add_channel(waveform, raw->names->pdata[k],
                                strstr(raw->types->pdata[k], "current") ? "A" : "V",
                                columns[k] = g_new0(double, raw->points + 1));

    if (raw->is_binary)
        read_binary(raw, columns);
    else if (!read_text(raw, columns, error))
        return NULL;
    /* LTspice marks some points by the sign of their time. */
    for (size_t i = 0; raw->is_ltspice && i < waveform->count; i++)
        waveform->time_s[i] = fabs(waveform->time_s[i]) + raw->offset_s;
    return g_steal_pointer(&waveform);
}

QlWaveform *ql_spice_raw_read(const QlFile *file, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free),
                         types = g_ptr_array_new_with_free_func(g_free);
    Raw raw = start_of(file);
    raw.names = names;
    raw.types = types;

    bool any = false;
    while (read_header(&raw) && names->len > 0) {
        if (strcmp(types->pdata[0], "time") == 0 && !strstr(raw.flags, "complex"))
            return read_transient(&raw, error);
        any = true;
        if (raw.is_binary)
            raw.at += MIN(raw.points, (size_t)(raw.end - raw.at) / point_bytes(&raw)) * point_bytes(&raw);
    }
    if (any)
        (void)ql_fail_at(error, file->path, 0,
                         _("this is a simulation of the kind “%s”; a capture needs a transient analysis"),
                         raw.plot);
    else
        (void)ql_fail_at(error, file->path, raw.line, _("the header of this raw file is damaged"));
    return NULL;
}
