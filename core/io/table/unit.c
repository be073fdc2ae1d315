#include "core/io/table/unit.h"

#include "core/math/phasor.h"

enum {
    LONGEST_UNIT = 24
};

static const QlUnit units[] = {
    {"Hz", "hz|hertz", QL_QUANTITY_FREQUENCY, QL_UNIT_LINEAR, 1},
    {"kHz", "khz", QL_QUANTITY_FREQUENCY, QL_UNIT_LINEAR, 1e3},
    {"MHz", "mhz", QL_QUANTITY_FREQUENCY, QL_UNIT_LINEAR, 1e6},
    {"GHz", "ghz", QL_QUANTITY_FREQUENCY, QL_UNIT_LINEAR, 1e9},
    {"s", "s|sec|second|seconds", QL_QUANTITY_TIME, QL_UNIT_LINEAR, 1},
    {"ms", "ms", QL_QUANTITY_TIME, QL_UNIT_LINEAR, 1e-3},
    {"µs", "us", QL_QUANTITY_TIME, QL_UNIT_LINEAR, 1e-6},
    {"ns", "ns", QL_QUANTITY_TIME, QL_UNIT_LINEAR, 1e-9},
    {"ps", "ps", QL_QUANTITY_TIME, QL_UNIT_LINEAR, 1e-12},
    {"dBµV", "dbuv|dbmicrov|dbmuv", QL_QUANTITY_VOLTAGE, QL_UNIT_DECIBELS, 0},
    {"dBmV", "dbmv", QL_QUANTITY_VOLTAGE, QL_UNIT_DECIBELS, 60},
    {"dBV", "dbv|dbvrms", QL_QUANTITY_VOLTAGE, QL_UNIT_DECIBELS, 120},
    {"dBm", "dbm|dbmw", QL_QUANTITY_VOLTAGE, QL_UNIT_DECIBELS, QL_DBUV_OF_0_DBM},
    {"dBW", "dbw", QL_QUANTITY_VOLTAGE, QL_UNIT_DECIBELS, QL_DBUV_OF_0_DBM + 30},
    {"V", "v|volt|volts|vrms", QL_QUANTITY_VOLTAGE, QL_UNIT_LINEAR, 1},
    {"mV", "mv", QL_QUANTITY_VOLTAGE, QL_UNIT_LINEAR, 1e-3},
    {"µV", "uv", QL_QUANTITY_VOLTAGE, QL_UNIT_LINEAR, 1e-6},
    {"W", "w|watt|watts", QL_QUANTITY_VOLTAGE, QL_UNIT_WATTS, 1},
    {"mW", "mw", QL_QUANTITY_VOLTAGE, QL_UNIT_WATTS, 1e-3},
    {"dBµA", "dbua", QL_QUANTITY_CURRENT, QL_UNIT_DECIBELS, 0},
    {"dBmA", "dbma", QL_QUANTITY_CURRENT, QL_UNIT_DECIBELS, 60},
    {"dBA", "dba", QL_QUANTITY_CURRENT, QL_UNIT_DECIBELS, 120},
    {"A", "a|ampere", QL_QUANTITY_CURRENT, QL_UNIT_LINEAR, 1},
    {"mA", "ma", QL_QUANTITY_CURRENT, QL_UNIT_LINEAR, 1e-3},
    {"dBµV/m", "dbuv/m|dbuvm|dbmv/m|dbv/m", QL_QUANTITY_FIELD, QL_UNIT_DECIBELS, 0},
    {"dBµA/m", "dbua/m|dbuam|dba/m|dbpt|dbg", QL_QUANTITY_FIELD, QL_UNIT_DECIBELS, 0},
    {"V/m", "v/m|mv/m|uv/m|a/m|w/m|mw/cm|w/m2|mw/cm2", QL_QUANTITY_FIELD, QL_UNIT_LINEAR, 1},
    {"dB/Hz", "dbm/hz|dbuv/hz|dbuv/mhz|dbm/mhz|dbuv/khz|dbc/hz", QL_QUANTITY_DENSITY, QL_UNIT_DECIBELS, 0},
    {"Ω", "ohm|ohms|o", QL_QUANTITY_IMPEDANCE, QL_UNIT_LINEAR, 1},
    {"kΩ", "kohm|kohms", QL_QUANTITY_IMPEDANCE, QL_UNIT_LINEAR, 1e3},
    {"mΩ", "milliohm", QL_QUANTITY_IMPEDANCE, QL_UNIT_LINEAR, 1e-3},
    {"MΩ", "megohm", QL_QUANTITY_IMPEDANCE, QL_UNIT_LINEAR, 1e6},
    {"dBΩ", "dbohm|dbohms", QL_QUANTITY_IMPEDANCE, QL_UNIT_DECIBELS, 0},
    {"°", "deg|degree|degrees|grad", QL_QUANTITY_ANGLE, QL_UNIT_LINEAR, 1},
    {"rad", "rad|radian|radians", QL_QUANTITY_ANGLE, QL_UNIT_LINEAR, 360 / QL_TAU},
    {"dB", "db", QL_QUANTITY_RATIO, QL_UNIT_DECIBELS, 0},
};

static const QlUnit *look_up(const char *word, size_t length)
{
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        for (const char *at = units[i].spellings; *at;) {
            size_t size = strcspn(at, "|");
            if (size == length && memcmp(at, word, length) == 0)
                return &units[i];
            at += size + (at[size] == '|');
        }
    }
    return NULL;
}

/* Steps over what stands for the µ after "dB": any code page's form of it, or the '?' that replaced it. */
static const char *skip_micro(const char *at)
{
    const char *end = at;
    while ((guchar)*end >= 0x80 || *end == '?')
        end++;
    return end > at && (g_ascii_tolower(*end) == 'v' || g_ascii_tolower(*end) == 'a') ? end : at;
}

/* Lower-case ASCII in which every unit is one word: "dB (µV)" becomes "dbuv", "MΩ" "megohm". */
static char *normalise(const char *text)
{
    static const char *const spelled[][2] = {
        {"MΩ", "megohm"},     {"MOhm", "megohm"}, {"mΩ", "milliohm"}, {"mOhm", "milliohm"},
        {"mohm", "milliohm"}, {"Ω", "ohm"},       {"\u2126", "ohm"},  {"°", "deg"},
        {"º", "deg"},         {"µ", "u"},         {"μ", "u"},
    };
    GString *out = g_string_new(NULL);
    for (const char *at = text; *at;) {
        bool after_db = g_str_has_suffix(out->str, "db");
        const char *inner = after_db ? at + strspn(at, " (_") : at;
        if (after_db && skip_micro(inner) > inner) {
            g_string_append_c(out, 'u');
            at = skip_micro(inner);
            continue;
        }
        if (inner > at &&
            (g_ascii_strncasecmp(inner, "uv", 2) == 0 || g_ascii_strncasecmp(inner, "ua", 2) == 0 ||
             g_ascii_strncasecmp(inner, "mv", 2) == 0 || g_ascii_strncasecmp(inner, "mw", 2) == 0))
            at = inner;

        size_t i = 0;
        while (i < G_N_ELEMENTS(spelled) && !g_str_has_prefix(at, spelled[i][0]))
            i++;
        if (i < G_N_ELEMENTS(spelled)) {
            g_string_append(out, spelled[i][1]);
            at += strlen(spelled[i][0]);
        } else {
            g_string_append_c(out, g_ascii_tolower(*at++));
        }
    }
    return g_string_free(out, FALSE);
}

const QlUnit *ql_unit_parse(const char *text, size_t length)
{
    if (length == 0 || length > LONGEST_UNIT)
        return NULL;
    g_autofree char *copy = g_strndup(text, length);
    g_autofree char *word = g_strstrip(g_strdelimit(normalise(copy), "()[]{}", ' '));
    return look_up(word, strlen(word));
}

static size_t word_length(const char *at)
{
    size_t length = 0;
    while (g_ascii_isalnum(at[length]))
        length++;
    return length;
}

/* A lone letter is a unit in "Level (V)", "U/V" or "time_s", but not in "Channel A" or "V(out)". */
static bool is_set_off(const char *text, const char *word)
{
    char before = word > text ? word[-1] : '\0';
    if (before && strchr("([", before))
        return word[1] && strchr(")]", word[1]);
    if (word[1] != '\0')
        return false;
    return !before || before == '/' || before == ':' ||
           (word - text >= 3 && strncmp(word - 3, "in ", 3) == 0) || (before == '_' && strchr("vs", *word));
}

const QlUnit *ql_unit_in_title(const char *title, QlQuantity quantities)
{
    g_autofree char *text = g_strstrip(normalise(title));
    const QlUnit *found = NULL;

    for (const char *at = text; *at;) {
        size_t length = word_length(at);
        if (length == 0) {
            at++;
            continue;
        }
        size_t slash = length + strspn(at + length, ")");
        size_t below = at[slash] == '/' ? word_length(at + slash + 1) : 0;
        g_autofree char *fraction =
            g_strdup_printf("%.*s/%.*s", (int)length, at, (int)below, below ? at + slash + 1 : "");
        const QlUnit *unit = below ? look_up(fraction, strlen(fraction)) : NULL;
        if (unit)
            length = slash + 1 + below;
        else if (length > 1 || is_set_off(text, at))
            unit = look_up(at, length);

        /* "Level at 10 dB attenuation" names no unit of its own. A bare "dB" yields to anything more exact. */
        bool follows_number = at - text >= 2 && at[-1] == ' ' && g_ascii_isdigit(at[-2]) && unit &&
                              unit->quantity == QL_QUANTITY_RATIO;
        if (unit && (unit->quantity & quantities) && !follows_number &&
            (!found || unit->quantity != QL_QUANTITY_RATIO))
            found = unit;
        at += length;
    }
    return found;
}

double ql_unit_to_db_micro(const QlUnit *unit, double value)
{
    if (unit->form == QL_UNIT_DECIBELS)
        return value + unit->factor;
    return ql_dbuv(unit->form == QL_UNIT_WATTS ? sqrt(value * unit->factor * QL_REFERENCE_OHM)
                                               : value * unit->factor);
}
