#include "core/io/table/settings.h"

#include "core/io/table/cell.h"
#include "core/io/text.h"

/* The lines above the block, nearest first, then those of the first block, which describe the whole file. */
static GPtrArray *lines_upwards(QlWhere where)
{
    GPtrArray *lines = g_ptr_array_new();
    const QlBlock *own = where.blocks->pdata[where.block], *first = where.blocks->pdata[0];
    const GPtrArray *sources[] = {own->preamble, own->margin, own == first ? NULL : first->preamble};
    for (size_t k = 0; k < G_N_ELEMENTS(sources); k++) {
        for (guint i = sources[k] ? sources[k]->len : 0; i-- > 0;)
            if (*(GStrv)sources[k]->pdata[i])
                g_ptr_array_add(lines, sources[k]->pdata[i]);
    }
    return lines;
}

static bool key_has(GStrv cells, const char *candidates)
{
    g_autofree char *words = ql_words(cells[0]);
    return ql_words_have(words, candidates);
}

const char *const *ql_settings_find(QlWhere where, const char *candidates)
{
    g_autoptr(GPtrArray) lines = lines_upwards(where);
    for (guint i = 0; i < lines->len; i++)
        if (key_has(lines->pdata[i], candidates))
            return lines->pdata[i];
    return NULL;
}

/* A line with one value per trace gives this column's own; any other line gives all of its cells. */
static const QlUnit *unit_in_line(GStrv cells, int column, QlQuantity quantities)
{
    int count = (int)g_strv_length(cells);
    const QlUnit *unit =
        count > 2 && column + 1 < count ? ql_unit_in_title(cells[column + 1], quantities) : NULL;
    for (int i = 0; !unit && i < count; i++)
        unit = ql_unit_in_title(cells[i], quantities);
    return unit;
}

/* Prose such as "All levels in dBµV" counts; "Ref level 0 dBm" and "Span 30 MHz" do not. */
static bool is_statement(GStrv cells)
{
    g_autofree char *line = g_strjoinv(" ", cells);
    g_autofree char *words = ql_words(line);
    for (const char *at = words; (at = strchr(at + 1, ' ')) && at[1];) {
        size_t length = strcspn(at + 1, " ");
        if (g_ascii_isdigit(at[-1]) && ql_unit_parse(at + 1, length))
            return false;
    }
    /* A line that ends in a number is a setting, and its unit is that of the number. */
    bool has_value =
        g_regex_match_simple("[:=\\s][-+]?\\d[\\d.,]*(e[-+]?\\d+)?\\s*$", line, G_REGEX_CASELESS, 0);
    return ql_words_have(words, "in|level*|amplitude*|pegel|frequency|values") && !has_value &&
           !ql_words_have(words, "ref*|marker*|limit*|source|generator|output");
}

/* A level's unit in a cell of its own, with no number before it to belong to. */
static bool has_lone_unit(GStrv cells)
{
    for (int i = 1; cells[i]; i++) {
        const QlUnit *unit = ql_unit_parse(cells[i], strlen(cells[i]));
        if (unit && unit->form == QL_UNIT_DECIBELS && (unit->quantity & QL_QUANTITY_LEVELS))
            return !key_has(cells, "level*|limit*|marker*|source|threshold|trig*|power");
        if (*cells[i])
            return false;
    }
    return false;
}

const QlUnit *ql_settings_unit(QlWhere where, QlQuantity quantities)
{
    g_autoptr(GPtrArray) lines = lines_upwards(where);
    const char *axis_keys = quantities & QL_QUANTITY_VALUES ? "trace*|y" : "xstart|x";

    for (int rule = 0; rule < 4; rule++) {
        for (guint i = 0; i < lines->len; i++) {
            GStrv cells = lines->pdata[i];
            bool applies = rule == 0   ? key_has(cells, "unit*|einheit*|xunit*|yunit*")
                           : rule == 1 ? key_has(cells, axis_keys)
                           : rule == 2 ? is_statement(cells)
                                       : has_lone_unit(cells);
            const QlUnit *unit = applies ? unit_in_line(cells, where.column, quantities) : NULL;
            if (unit && (rule == 0 || unit->quantity != QL_QUANTITY_RATIO) &&
                !key_has(cells, "offset|ref*|scale|math"))
                return unit;
        }
    }
    return NULL;
}

static bool is_detector_line(GStrv cells)
{
    return key_has(cells, "detector*|detection|detektor*|det") && !key_has(cells, "auto|state");
}

static bool is_trace_heading(GStrv cells)
{
    g_autofree char *line = g_strjoinv(" ", cells);
    g_autofree char *words = ql_words(line);
    return g_str_has_prefix(words, " trace") && g_ascii_isdigit(words[6 + (words[6] == ' ')]);
}

static char *detector_words_of(GStrv cells, int column)
{
    int count = (int)g_strv_length(cells);
    g_autofree char *line = g_strjoinv(" ", cells);
    return ql_words(count > 2 && column + 1 < count && *cells[column + 1] ? cells[column + 1] : line);
}

char *ql_settings_detector_words(QlWhere where)
{
    g_autoptr(GPtrArray) lines = lines_upwards(where);
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    guint own_lines = ((const QlBlock *)where.blocks->pdata[where.block])->preamble->len;
    bool has_heading = false;

    for (guint i = 0; i < lines->len; i++) {
        has_heading = is_trace_heading(lines->pdata[i]) && i < own_lines;
        if (has_heading && found->len == 1)
            break;
        if (is_detector_line(lines->pdata[i]))
            g_ptr_array_insert(found, 0, lines->pdata[i]);
        if (where.block > 0 && i + 1 == own_lines && found->len == 1)
            break;
    }
    /* Several lines describe the traces in their order. */
    if (found->len > 1)
        return (guint)where.series < found->len ? detector_words_of(found->pdata[where.series], QL_MAX_COLUMNS)
                                                : NULL;
    return found->len ? detector_words_of(found->pdata[0], where.column) : NULL;
}

bool ql_settings_hold_peaks(QlWhere where)
{
    g_autofree char *words = ql_settings_detector_words(where);
    return words && ql_detector_in_words(words) == QL_DETECTOR_PEAK && !ql_words_have(words, "min*|neg*") &&
           !ql_settings_find(where, "step size|stepsize|step width|schrittweite");
}

/* The number that follows the key, in its own cell or the next, with the unit beside it or in the key. */
static double frequency_after(GStrv cells, int key)
{
    const char *inline_value = strpbrk(cells[key], "0123456789");
    const char *text = inline_value ? inline_value : cells[key + 1];
    double value;
    const QlUnit *unit;
    if (!text || ql_cell_read((QlSlice){text, strlen(text)}, strchr(text, ',') ? ',' : '.', &value, &unit) !=
                     QL_CELL_NUMBER)
        return 0;
    if (unit)
        return unit->quantity == QL_QUANTITY_FREQUENCY ? value : 0;

    const char *after = inline_value ? cells[key + 1] : cells[key + 2];
    unit = after ? ql_unit_in_title(after, QL_QUANTITY_FREQUENCY) : NULL;
    unit = unit ? unit : ql_unit_in_title(cells[key], QL_QUANTITY_FREQUENCY);
    return value * (unit ? unit->factor : 1);
}

double ql_settings_rbw_hz(QlWhere where)
{
    g_autoptr(GPtrArray) lines = lines_upwards(where);
    double widest_hz = 0;
    for (guint i = 0; i < lines->len; i++) {
        GStrv cells = lines->pdata[i];
        for (int key = 0; cells[key]; key++) {
            g_autofree char *words = ql_words(cells[key]);
            if (ql_words_have(words, "rbw|resolution bandwidth|res bw|if bandwidth") &&
                !ql_words_have(words, "vbw|ratio|filter|span|actual"))
                widest_hz = fmax(widest_hz, frequency_after(cells, key));
        }
    }
    return widest_hz;
}

QlDetector ql_detector_in_words(const char *words)
{
    if (ql_words_have(words, "qp|qpk|qpd|qpeak|quasi*|cisprqp*|q peak"))
        return QL_DETECTOR_QP;
    /* RMS and sample readings are no lower than the average, and prove no more than it does. */
    if (ql_words_have(words, "avg|av|ave|aver|average|cav*|eavg|cisprav*|emiaver*|mittelwert|rms|sample|smp"))
        return QL_DETECTOR_AVG;
    if (ql_words_have(words, "peak|pk|ppk|pos|positive|pospeak|maxpeak|autopeak|cisprpk|pluspeak|spitze*"))
        return QL_DETECTOR_PEAK;
    return QL_DETECTOR_UNSTATED;
}

QlLine ql_line_in_words(const char *words)
{
    const bool named[QL_LINE_COUNT] = {
        ql_words_have(words, "l|l1|vl|live|plus|vbat|vbatt"),
        ql_words_have(words, "n|vn|neutral*|minus"),
        ql_words_have(words, "cm|vcm|icm|common|gleichtakt*"),
        ql_words_have(words, "dm|vdm|idm|diff|differential|gegentakt*"),
    };
    if (named[QL_LINE_CM] != named[QL_LINE_DM])
        return named[QL_LINE_CM] ? QL_LINE_CM : QL_LINE_DM;
    if (named[QL_LINE_L] != named[QL_LINE_N])
        return named[QL_LINE_L] ? QL_LINE_L : QL_LINE_N;
    return !named[QL_LINE_L] && ql_words_have(words, "line") ? QL_LINE_L : QL_LINE_UNSTATED;
}

QlLine ql_settings_line(const QlBlock *block)
{
    g_return_val_if_fail(block, QL_LINE_UNSTATED);
    static const char pattern[] = "(?: (?:phase|polarity|conductor)|^(?: (?:test|power|lisn|amn|line|lead))*)"
                                  " (l|l1|line|live|n|neutral)(?: line)? ";
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
    for (guint i = block->preamble->len; i-- > 0;) {
        g_autofree char *text = g_strjoinv(" ", block->preamble->pdata[i]), *words = ql_words(text);
        g_autoptr(GMatchInfo) match = NULL;
        int start = 0, end = 0;
        /* A row of titles, or a heading that names both lines, is none. */
        if (ql_words_have(words, "freq*|mhz|khz|hz|dbuv") || !g_regex_match(regex, words, 0, &match) ||
            !g_match_info_fetch_pos(match, 0, &start, &end) ||
            (ql_words_have(words, "l|l1|live") && ql_words_have(words, "n|neutral")) ||
            ql_words_have(words + end - 1, "and|n|neutral|l2") || (words[end] && !strchr(text, ':')))
            continue;
        g_autofree char *name = g_match_info_fetch(match, 1);
        if (!words[end] || ql_words_have(words, "phase|polarity|conductor"))
            return *name == 'n' ? QL_LINE_N : QL_LINE_L;
    }
    return QL_LINE_UNSTATED;
}
