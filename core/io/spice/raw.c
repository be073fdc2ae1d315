/* A text header (UTF-16 in LTspice), then binary or text values. */
#include "core/io/spice/raw.h"

#include "core/math/grid.h"
#include "core/math/si.h"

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

/* `imaginary` is NULL for real data. */
static void read_binary(const Raw *raw, double *const *columns, double *const *imaginary)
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
            if (imaginary)
                memcpy(&imaginary[k][i], at + sizeof(double), sizeof(double));
        }
    }
}

/* Each point is its index, then one value per variable. */
static bool read_text(Raw *raw, double *const *columns, double *const *imaginary, GError **error)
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
            if (done % per_point > 0 && imaginary && *end == ',')
                imaginary[done % per_point - 1][done / per_point] = g_ascii_strtod(end + 1, &end);
        }
    }
    return true;
}

static bool check_size(const Raw *raw, size_t most_points, GError **error)
{
    size_t present =
        (size_t)(raw->end - raw->at) / (raw->is_binary ? point_bytes(raw) : 2 * (size_t)raw->names->len);
    if (raw->points > most_points || raw->names->len > MOST_VARIABLES)
        return ql_fail_as(error, QL_ERROR_TOO_LARGE, raw->file->path, 0,
                          _("the file has more than the limit of %d samples or %d channels"), (int)most_points,
                          MOST_VARIABLES);
    return present >= raw->points ||
           ql_fail_at(error, raw->file->path, 0, _("the file ends after %zu of its %zu points"), present,
                      (size_t)raw->points);
}

static bool read_values(Raw *raw, double *const *columns, double *const *imaginary, GError **error)
{
    if (raw->is_binary)
        read_binary(raw, columns, imaginary);
    return raw->is_binary || read_text(raw, columns, imaginary, error);
}

static QlWaveform *read_transient(Raw *raw, GError **error)
{
    if (!check_size(raw, QL_MAX_SAMPLES, error))
        return NULL;
    g_autoptr(QlWaveform) waveform = ql_waveform_new(raw->points);
    g_autofree double **columns = g_new(double *, raw->names->len);
    waveform->simulated = true;
    columns[0] = waveform->time_s = g_new0(double, raw->points + 1);
    for (guint k = 1; k < raw->names->len; k++)
        ql_waveform_add_channel(waveform, raw->names->pdata[k],
                                strstr(raw->types->pdata[k], "current") ? "A" : "V",
                                columns[k] = g_new0(double, raw->points + 1));

    if (!read_values(raw, columns, NULL, error))
        return NULL;
    if (raw->is_ltspice && !strstr(raw->flags, "nocompression"))
        ql_note(waveform->notes,
                _("LTspice saved %s with its lossy compression, which adds noise and hides small signals. "
                  "Simulate again with “.options plotwinsize=0”."),
                raw->file->name);
    /* LTspice marks some points by the sign of their time. */
    for (size_t i = 0; raw->is_ltspice && i < waveform->count; i++)
        waveform->time_s[i] = fabs(waveform->time_s[i]) + raw->offset_s;
    return g_steal_pointer(&waveform);
}

static void clear_raw(Raw *raw)
{
    g_clear_pointer(&raw->names, g_ptr_array_unref);
    g_clear_pointer(&raw->types, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Raw, clear_raw)

/* Goes to the values of the first plot against "time", or else against "frequency". */
static bool find_plot(Raw *raw, const QlFile *file, const char *against, GError **error)
{
    bool any = false, is_complex = *against == 'f';
    *raw = start_of(file);
    raw->names = g_ptr_array_new_with_free_func(g_free);
    raw->types = g_ptr_array_new_with_free_func(g_free);
    while (read_header(raw) && raw->names->len > 0) {
        if (strcmp(raw->types->pdata[0], against) == 0 && is_complex == (strstr(raw->flags, "complex") != NULL))
            return true;
        any = true;
        if (raw->is_binary)
            raw->at += MIN(raw->points, (size_t)(raw->end - raw->at) / point_bytes(raw)) * point_bytes(raw);
    }
    if (!any)
        return ql_fail_at(error, file->path, raw->line, _("the header of this raw file is damaged"));
    return ql_fail_at(error, file->path, 0,
                      is_complex
                          ? _("this is a simulation of the kind “%s”; a table needs an AC analysis or an FFT")
                          : _("this is a simulation of the kind “%s”; a capture needs a transient analysis"),
                      raw->plot);
}

bool ql_spice_raw_is_sweep(const QlFile *file)
{
    g_return_val_if_fail(file, false);
    g_auto(Raw) transient = {0}, sweep = {0};
    return !find_plot(&transient, file, "time", NULL) && find_plot(&sweep, file, "frequency", NULL);
}

QlWaveform *ql_spice_raw_read(const QlFile *file, GError **error)
{
    g_return_val_if_fail(file, NULL);
    g_auto(Raw) raw = {0};
    return find_plot(&raw, file, "time", error) ? read_transient(&raw, error) : NULL;
}

static void write_titles(GString *text, const Raw *raw)
{
    g_string_append(text, "Freq.");
    for (guint k = 1; k < raw->names->len; k++) {
        const char *name = raw->names->pdata[k];
        g_string_append_printf(text, strchr(name, '(') ? "\t%.0s%s" : "\t%s(%s)",
                               strstr(raw->types->pdata[k], "current") ? "I" : "V", name);
    }
}

GString *ql_spice_raw_sweep_text(const QlFile *file, GError **error)
{
    g_return_val_if_fail(file, NULL);
    g_auto(Raw) raw = {0};
    if (!find_plot(&raw, file, "frequency", error) || !check_size(&raw, QL_MAX_POINTS, error))
        return NULL;
    guint count = raw.names->len;
    g_autofree double *values = g_new0(double, 2 * raw.points * count + 1),
                      **columns = g_new(double *, 2 * (size_t)count);
    for (size_t k = 0; k < 2 * (size_t)count; k++)
        columns[k] = values + k * raw.points;
    if (!read_values(&raw, columns, columns + count, error))
        return NULL;
    GString *text = g_string_new(NULL);
    write_titles(text, &raw);
    for (size_t i = 0; i < raw.points; i++) {
        if (i > 0 && values[i] < values[i - 1])
            g_string_append(text, "\nStep Information:");
        g_string_append_printf(text, "\n%s", ql_general(values[i], 15).text);
        for (guint k = 1; k < count; k++)
            g_string_append_printf(text, "\t(%s,%s)", ql_general(columns[k][i], 12).text,
                                   ql_general(columns[count + k][i], 12).text);
    }
    return g_string_append_c(text, '\n');
}
