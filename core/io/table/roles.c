#include "core/io/table/roles.h"

#include "core/io/table/settings.h"
#include "core/io/text.h"

/* The sums of more columns or rows than this are not looked for. */
#define MOST_COMPARED_COLUMNS 16
#define MOST_COMPARED_ROWS 200
#define ROUNDING_DB 0.11

static const char raw[] = "read|reading|raw|uncorr*|meter";

const char *ql_column_role_name(QlColumnRole role)
{
    static const char *const names[] = {[QL_COLUMN_VALUE] = N_("other values"),
                                        [QL_COLUMN_FREQUENCY] = N_("the frequency"),
                                        [QL_COLUMN_TIME] = N_("a time"),
                                        [QL_COLUMN_PHASE] = N_("a phase"),
                                        [QL_COLUMN_REAL] = N_("a real part"),
                                        [QL_COLUMN_IMAGINARY] = N_("an imaginary part"),
                                        [QL_COLUMN_CORRECTION] = N_("a correction"),
                                        [QL_COLUMN_LIMIT] = N_("a limit"),
                                        [QL_COLUMN_MARGIN] = N_("a margin"),
                                        [QL_COLUMN_UNCORRECTED] = N_("the reading before its correction"),
                                        [QL_COLUMN_COUNTER] = N_("a row or trace number"),
                                        [QL_COLUMN_SETTING] = N_("a setting"),
                                        [QL_COLUMN_EMPTY] = N_("an empty trace"),
                                        [QL_COLUMN_TEXT] = N_("text"),
                                        [QL_COLUMN_LABELS] = N_("the line or detector of each row"),
                                        [QL_COLUMN_BY_ROWS] = N_("levels, sorted by line and detector")};
    g_return_val_if_fail(role < G_N_ELEMENTS(names), "");
    return _(names[role]);
}

bool ql_words_name_a_limit(const char *words)
{
    return ql_words_have(words, "limit*|grenzwert*|lim|límite|limite") && !ql_words_have(words, "limiter*");
}

bool ql_words_name_an_impedance(const char *words)
{
    return ql_words_have(words, "z|impedan*|reactance");
}

static bool names_a_level(const char *words)
{
    return ql_detector_in_words(words) != QL_DETECTOR_UNSTATED || ql_line_in_words(words) != QL_LINE_UNSTATED ||
           ql_words_have(words, "level*|ampl*|pegel|result*|magnitude|nivel");
}

const QlUnit *ql_simulated_unit(const char *title, bool in_decibels)
{
    g_return_val_if_fail(title, NULL);
    static const char *const forms[][3] = {
        {"^-?v\\([^()]*\\)/-?ix?\\([^()]*\\)$", "ohm", "dBohm"},
        {"^[-+(\\d.*]*v\\([^()]*\\)([-+]v\\([^()]*\\))*[)/*\\d.]*$", "V", "dBV"},
        {"^-?ix?\\([^()]*\\)$", "A", "dBA"}};
    for (size_t i = 0; strchr(title, '(') && i < G_N_ELEMENTS(forms); i++)
        if (g_regex_match_simple(forms[i][0], title, G_REGEX_CASELESS, 0))
            return ql_unit_parse(forms[i][1 + in_decibels], strlen(forms[i][1 + in_decibels]));
    return NULL;
}

QlColumnRole ql_column_role_by_title(const QlColumn *column)
{
    g_return_val_if_fail(column, QL_COLUMN_VALUE);
    /* The first row that fits decides. A row does not hold against a unit of the quantities `unless`. */
    static const struct {
        const char *words;
        QlColumnRole role;
        QlQuantity unless;
    } titles[] = {
        {"rbw|vbw|bw|bandwidth|bandbreite|span|step|unit*|date|height|azimuth|dwell", QL_COLUMN_SETTING,
         QL_QUANTITY_VALUES},
        {"freq*|frq|f|frecuencia|fréquence|stimulus", QL_COLUMN_FREQUENCY,
         QL_QUANTITY_VALUES | QL_QUANTITY_TIME},
        {"time|zeit|tiempo|temps|t", QL_COLUMN_TIME, QL_QUANTITY_VALUES | QL_QUANTITY_FREQUENCY},
        {"margin*|margen|delta|abstand|over limit|Δ*", QL_COLUMN_MARGIN,
         QL_QUANTITY_IMPEDANCE | QL_QUANTITY_FREQUENCY},
        {"over|overlimit|diff to|dev|deviation", QL_COLUMN_MARGIN, QL_QUANTITY_ANY & ~QL_QUANTITY_RATIO},
        {"corr|correction*|korr*|factor*|faktor*|transducer|cf|loss|attenuation|gain", QL_COLUMN_CORRECTION,
         QL_QUANTITY_LEVELS | QL_QUANTITY_FREQUENCY},
        {"phase|angle|theta|θ|phi|winkel|arg|th", QL_COLUMN_PHASE, QL_QUANTITY_ANY},
        {"im|imag*|x|xs|reactance", QL_COLUMN_IMAGINARY, QL_QUANTITY_ANY & ~QL_QUANTITY_IMPEDANCE},
        {"re|real*|r|rs|esr|resistance", QL_COLUMN_REAL, QL_QUANTITY_ANY & ~QL_QUANTITY_IMPEDANCE},
    };
    g_autofree char *words = ql_words(column->title);
    const QlUnit *unit = ql_column_unit(column, QL_QUANTITY_VALUES);
    unit = unit ? unit : ql_column_unit(column, QL_QUANTITY_ANY);
    QlQuantity quantity = unit ? unit->quantity : 0;
    if (quantity == QL_QUANTITY_ANGLE || (!column->is_second_half && ql_simulated_unit(column->title, false)))
        return quantity == QL_QUANTITY_ANGLE ? QL_COLUMN_PHASE : QL_COLUMN_VALUE;
    for (size_t i = 0; i < G_N_ELEMENTS(titles); i++) {
        QlColumnRole role = titles[i].role;
        bool is_level =
            (role == QL_COLUMN_PHASE && ql_words_have(words, "level|peak|qp|avg")) ||
            (role == QL_COLUMN_CORRECTION && !unit && ql_detector_in_words(words) != QL_DETECTOR_UNSTATED);
        if (!(quantity & titles[i].unless) && !is_level && ql_words_have(words, titles[i].words))
            return role;
    }
    return quantity == QL_QUANTITY_FREQUENCY ? QL_COLUMN_FREQUENCY
           : quantity == QL_QUANTITY_TIME    ? QL_COLUMN_TIME
           : ql_words_name_a_limit(words)    ? QL_COLUMN_LIMIT
                                             : QL_COLUMN_VALUE;
}

/* Whether it holds only whole numbers from 0 on, and how often they stay, or go up by one. */
static bool count_steps(const QlColumn *column, size_t rows, size_t *stays, size_t *rises)
{
    *stays = *rises = 0;
    for (size_t i = 0; i < rows; i++) {
        if (!(column->values[i] >= 0) || column->values[i] != floor(column->values[i]))
            return false;
        *stays += i > 0 && column->values[i] == column->values[i - 1];
        *rises += i > 0 && column->values[i] == column->values[i - 1] + 1;
    }
    return true;
}

bool ql_column_counts_rows(const QlColumn *column, size_t rows)
{
    g_return_val_if_fail(column, false);
    size_t stays, rises;
    if (ql_column_unit(column, QL_QUANTITY_ANY))
        return false;
    return ql_column_has_word(column, "point|index|no|nr|idx|number") ||
           (rows > 2 && count_steps(column, rows, &stays, &rises) && rises == rows - 1 &&
            column->values[0] <= 1);
}

static bool has_own_word(const QlColumn *column)
{
    g_autofree char *words = ql_words(column->title);
    return ql_column_unit(column, QL_QUANTITY_LEVELS | QL_QUANTITY_IMPEDANCE) || names_a_level(words) ||
           ql_words_name_an_impedance(words);
}

static QlColumnRole role_by_numbers(const QlColumn *column, size_t rows)
{
    size_t stays, rises;
    if (ql_column_counts_rows(column, rows))
        return QL_COLUMN_COUNTER;
    if (ql_column_unit(column, QL_QUANTITY_ANY) || has_own_word(column) ||
        !count_steps(column, rows, &stays, &rises))
        return QL_COLUMN_VALUE;
    bool is_constant = rows > 2 && stays == rows - 1;
    if (ql_column_has_word(column, "entry|sig|trc|id|row|marker|mk|item|range|pos") ||
        (is_constant && column->values[0] > 0 && column->values[0] <= 6))
        return QL_COLUMN_COUNTER;
    return is_constant && column->values[0] >= 200 ? QL_COLUMN_SETTING : QL_COLUMN_VALUE;
}

/* Whether a + b is `sum` in at least three rows and wherever all have a value, and b is not just 0. */
static bool adds_up(const QlColumn *a, const QlColumn *b, double sense, const QlColumn *sum, size_t rows)
{
    size_t equal = 0;
    double largest = 0;
    for (size_t i = 0; i < MIN(rows, MOST_COMPARED_ROWS); i++) {
        double miss = fabs(a->values[i] + sense * b->values[i] - sum->values[i]);
        if (miss > ROUNDING_DB)
            return false;
        equal += miss <= ROUNDING_DB;
        largest = fmax(largest, fabs(b->values[i]));
    }
    return equal >= MIN(rows, 3) && largest > 5 * ROUNDING_DB;
}

/* A level and its correction add up to the final level; a level and its margin add up to the limit. */
static void find_sums(const QlBlock *block, QlColumnRole *roles)
{
    guint count = block->columns->len;
    QlColumn *const *columns = (QlColumn *const *)block->columns->pdata;
    for (guint i = 0; count <= MOST_COMPARED_COLUMNS && i < count * count * count; i++) {
        guint a = i % count, b = i / count % count, sum = i / count / count;
        if (a == b || a == sum || b == sum || roles[a] != QL_COLUMN_VALUE)
            continue;
        bool is_open = roles[b] == QL_COLUMN_VALUE && !ql_column_unit(columns[b], QL_QUANTITY_LEVELS);
        if (roles[b] == QL_COLUMN_CORRECTION && roles[sum] == QL_COLUMN_VALUE &&
            adds_up(columns[a], columns[b], 1, columns[sum], block->rows))
            roles[a] = QL_COLUMN_UNCORRECTED;
        else if (is_open && !has_own_word(columns[b]) && roles[sum] == QL_COLUMN_LIMIT &&
                 has_own_word(columns[a]) &&
                 (adds_up(columns[a], columns[b], 1, columns[sum], block->rows) ||
                  adds_up(columns[a], columns[b], -1, columns[sum], block->rows)))
            roles[b] = QL_COLUMN_MARGIN;
    }
}

/* A column that is titled as a raw reading makes way for one of the same detector that is not. */
static void find_raw_readings(const QlBlock *block, QlColumnRole *roles)
{
    bool has_correction = false;
    for (guint i = 0; i < block->columns->len; i++)
        has_correction |= roles[i] == QL_COLUMN_CORRECTION ||
                          ql_column_has_word(block->columns->pdata[i], "corrected|result*");
    for (guint i = 0; has_correction && i < block->columns->len; i++) {
        g_autofree char *own = ql_words(((const QlColumn *)block->columns->pdata[i])->title);
        for (guint k = 0; roles[i] == QL_COLUMN_VALUE && ql_words_have(own, raw) && k < block->columns->len;
             k++) {
            g_autofree char *other = ql_words(((const QlColumn *)block->columns->pdata[k])->title);
            if (roles[k] == QL_COLUMN_VALUE && has_own_word(block->columns->pdata[k]) &&
                !ql_words_have(other, raw) && ql_detector_in_words(own) == ql_detector_in_words(other) &&
                ql_line_in_words(own) == ql_line_in_words(other))
                roles[i] = QL_COLUMN_UNCORRECTED;
        }
    }
}

QlColumnRole *ql_column_roles(const QlBlock *block)
{
    g_return_val_if_fail(block, NULL);
    QlColumnRole *roles = g_new(QlColumnRole, block->columns->len + 1);
    for (guint i = 0; i < block->columns->len; i++) {
        roles[i] = ql_column_role_by_title(block->columns->pdata[i]);
        if (roles[i] == QL_COLUMN_VALUE && block->columns->len > 2)
            roles[i] = role_by_numbers(block->columns->pdata[i], block->rows);
    }
    find_sums(block, roles);
    find_raw_readings(block, roles);
    return roles;
}

/* Whether the other columns show that the correction is in it already. */
static bool is_final(const QlBlock *block, const QlColumnRole *roles, const QlColumn *level)
{
    guint count = MIN(block->columns->len, MOST_COMPARED_COLUMNS);
    QlColumn *const *columns = (QlColumn *const *)block->columns->pdata;
    for (guint i = 0; i < count * count; i++) {
        guint a = i % count, b = i / count;
        if ((roles[a] == QL_COLUMN_MARGIN && roles[b] == QL_COLUMN_LIMIT &&
             (adds_up(level, columns[a], 1, columns[b], block->rows) ||
              adds_up(level, columns[a], -1, columns[b], block->rows))) ||
            (roles[a] == QL_COLUMN_UNCORRECTED && roles[b] == QL_COLUMN_CORRECTION &&
             adds_up(columns[a], columns[b], 1, level, block->rows)))
            return true;
    }
    return false;
}

static void add_corrections(const QlBlock *block, const QlColumnRole *roles, QlColumn *level)
{
    g_autofree char *own = ql_words(level->title);
    bool has_total = false;
    for (guint i = 0; i < block->columns->len; i++)
        has_total |=
            roles[i] == QL_COLUMN_CORRECTION && ql_column_has_word(block->columns->pdata[i], "total|sum");
    for (guint i = 0; i < block->columns->len; i++) {
        const QlColumn *column = block->columns->pdata[i];
        g_autofree char *words = ql_words(column->title);
        QlLine line = ql_line_in_words(words);
        if (roles[i] != QL_COLUMN_CORRECTION || has_total != ql_words_have(words, "total|sum") ||
            (line != QL_LINE_UNSTATED && ql_line_in_words(own) != line))
            continue;
        double sense = ql_words_have(words, "gain") ? -1 : 1;
        for (size_t row = 0; row < block->rows; row++)
            level->values[row] += isnan(column->values[row]) ? 0 : sense * column->values[row];
        level->is_completed = true;
    }
}

void ql_complete_raw_readings(const QlBlock *block, const QlColumnRole *roles)
{
    g_return_if_fail(block && roles);
    for (guint i = 0; i < block->columns->len; i++) {
        QlColumn *column = block->columns->pdata[i];
        const QlUnit *unit = ql_column_unit(column, QL_QUANTITY_VALUES);
        if (roles[i] == QL_COLUMN_VALUE && ql_column_has_word(column, raw) &&
            !ql_column_has_word(column, "corrected") && (!unit || unit->form == QL_UNIT_DECIBELS) &&
            !is_final(block, roles, column))
            add_corrections(block, roles, column);
    }
}

/*
 * The place in `spellings` of each row's cell, or `otherwise` for any other, as a new array. NULL unless every
 * cell is one of them or empty; under a title with one of the words, half of the different cells will do, and
 * so will lone letters.
 */
static int *label_rows(const QlTextColumn *column, const char *const *spellings, int otherwise,
                       const char *title_words)
{
    g_autofree char *title = ql_words(column->title);
    g_autofree int *meanings = g_new(int, column->words ? column->words->len + 1 : 1);
    bool is_titled = ql_words_have(title, title_words), has_word = false;
    int known = 0, unknown = 0;
    for (guint i = 0; column->words && i < column->words->len; i++) {
        const char *cell = column->words->pdata[i];
        g_autofree char *words = ql_words(strcmp(cell, "+") == 0 ? "plus" : cell);
        for (meanings[i] = 0; spellings[meanings[i]] && !ql_words_have(words, spellings[meanings[i]]);)
            meanings[i]++;
        bool is_known = *cell && spellings[meanings[i]] && strlen(cell) <= 24;
        meanings[i] = is_known ? meanings[i] : otherwise;
        known += is_known;
        unknown += *cell && !is_known;
        has_word |= strlen(cell) > 1;
    }
    bool is_clear = is_titled ? known >= unknown : has_word && unknown == 0;
    int *labels = column->words && is_clear ? g_new(int, column->rows->len + 1) : NULL;
    for (guint row = 0; labels && row < column->rows->len; row++)
        labels[row] = meanings[column->rows->data[row]];
    return labels;
}

QlLine *ql_text_column_lines(const QlTextColumn *column)
{
    g_return_val_if_fail(column, NULL);
    enum {
        N,
        SECOND,
        THIRD,
        L,
        EMPTY
    };
    static const char *const spellings[] = {"n|neutral*|return|rtn|minus|negative", "l2|line 2|line2",
                                            "l3|line 3|line3", "l|l1|line|line1|live|phase|plus|positive",
                                            NULL};
    g_autofree int *labels =
        label_rows(column, spellings, EMPTY, "line|lisn|amn|phase|conductor|lead|wire|leiter|pol*");
    QlLine *lines = labels ? g_new(QlLine, column->rows->len + 1) : NULL;
    /* L2 is the second of two wires, unless there are more. */
    bool has_more = false;
    for (guint row = 0; labels && row < column->rows->len; row++)
        has_more |= labels[row] == N || labels[row] == THIRD;
    for (guint row = 0; labels && row < column->rows->len; row++)
        lines[row] = labels[row] == EMPTY                                       ? QL_LINE_UNSTATED
                     : labels[row] == N || (labels[row] == SECOND && !has_more) ? QL_LINE_N
                                                                                : QL_LINE_L;
    return lines;
}

QlDetector *ql_text_column_detectors(const QlTextColumn *column)
{
    g_return_val_if_fail(column, NULL);
    static const char *const spellings[] = {"q|qp|qpk|qpeak|quasi*", "a|av|avg|ave|aver|average|cav*|cispr av*",
                                            "p|pk|peak|maxpeak", NULL};
    static const QlDetector meanings[] = {QL_DETECTOR_QP, QL_DETECTOR_AVG, QL_DETECTOR_PEAK,
                                          QL_DETECTOR_UNSTATED};
    g_autofree int *labels = label_rows(column, spellings, 3, "det|detector*|detektor*|type|q|qp");
    QlDetector *detectors = labels ? g_new(QlDetector, column->rows->len + 1) : NULL;
    for (guint row = 0; labels && row < column->rows->len; row++)
        detectors[row] = meanings[labels[row]];
    return detectors;
}
