#include "core/math/si.h"

#include <stdlib.h>

static const struct {
    const char *symbol;
    int exponent;
} prefixes[] = {
    {"meg", 6}, {"Meg", 6}, {"MEG", 6}, {"p", -12}, {"n", -9}, {"u", -6}, {"µ", -6},
    {"μ", -6},  {"m", -3},  {"k", 3},   {"K", 3},   {"M", 6},  {"G", 9},  {"R", 0},
};

static const char *skip_spaces(const char *text)
{
    while (*text && g_unichar_isspace(g_utf8_get_char(text)))
        text = g_utf8_next_char(text);
    return text;
}

static size_t take_digits(const char **text, GString *number)
{
    size_t count = strspn(*text, "0123456789");
    g_string_append_len(number, *text, (gssize)count);
    *text += count;
    return count;
}

static bool is_unit(const char *text, const char *unit)
{
    static const char *const ohm[] = {"Ω", "\u2126", "ohm", "ohms", "R", NULL};
    static const char *const degree[] = {"°", "deg", NULL};
    static const char *const level[] = {"dBµV", "dBμV", "dBuV", NULL};
    const char *const *families[] = {ohm, degree, level};

    for (size_t i = 0; i < G_N_ELEMENTS(families); i++)
        if (ql_name_index(families[i], unit) >= 0 && ql_name_index(families[i], text) >= 0)
            return true;
    return !*text || g_ascii_strcasecmp(text, unit) == 0;
}

static long take_exponent(const char **text)
{
    const char *at = *text;
    if (g_ascii_tolower(at[0]) != 'e' || !g_ascii_isdigit(at[at[1] == '+' || at[1] == '-' ? 2 : 1]))
        return 0;
    char *end;
    long exponent = strtol(at + 1, &end, 10);
    *text = end;
    return CLAMP(exponent, -9999, 9999);
}

bool ql_si_parse(const char *text, const char *unit, double *value, GError **error)
{
    g_autofree char *clean = g_strstrip(g_utf8_make_valid(text, -1));
    g_autoptr(GString) number = g_string_new(NULL);
    const char *at = skip_spaces(clean);

    if (*at == '-' || g_str_has_prefix(at, "−"))
        g_string_append_c(number, '-');
    if (number->len || *at == '+')
        at = g_utf8_next_char(at);

    bool leading_zero = *at == '0';
    size_t whole = take_digits(&at, number);
    size_t fraction = 0;
    char mark = *at == '.' || *at == ',' ? *at++ : '\0';
    g_string_append_c(number, '.');
    if (mark)
        fraction = take_digits(&at, number);
    if (whole + fraction == 0)
        return ql_fail(error, _("“%.40s” is not a number"), clean);
    if (mark == ',' && fraction == 3 && whole >= 1 && whole <= 3 && !leading_zero)
        return ql_fail(
            error, _("the comma in “%.40s” could mark decimals or thousands; use a point or no mark"), clean);

    long exponent = take_exponent(&at);
    at = skip_spaces(at);
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++) {
        if (!g_str_has_prefix(at, prefixes[i].symbol) || (prefixes[i].exponent == 0 && !is_unit("R", unit)))
            continue;
        at += strlen(prefixes[i].symbol);
        exponent += prefixes[i].exponent;
        if (!mark)
            take_digits(&at, number); /* 4n7 */
        break;
    }
    if (!is_unit(skip_spaces(at), unit)) {
        if (*unit)
            return ql_fail(error, _("“%.40s” is not a value in %s"), clean, unit);
        return ql_fail(error, _("“%.40s” is not a number"), clean);
    }

    /* One conversion of "4.7e-9" rounds correctly; 4.7 * 1e-9 does not. */
    g_string_append_printf(number, "e%ld", exponent);
    *value = g_ascii_strtod(number->str, NULL);
    return isfinite(*value) || ql_fail(error, _("“%.40s” is too large"), clean);
}

static QlText formatted(double value, int precision, char conversion)
{
    QlText out;
    char format[16];
    g_snprintf(format, sizeof format, "%%.%d%c", precision, conversion);
    g_ascii_formatd(out.text, sizeof out.text, format, value);
    return out;
}

QlText ql_general(double value, int digits)
{
    return formatted(value, digits, 'g');
}

QlText ql_fixed(double value, int decimals)
{
    return formatted(value, decimals, fabs(value) < 1e15 ? 'f' : 'e');
}

QlText ql_signed(double value, int decimals)
{
    QlText out;
    g_snprintf(out.text, sizeof out.text, "%s%s", value < 0 ? "−" : "+", ql_fixed(fabs(value), decimals).text);
    return out;
}

/* Moves the decimal point in the digits themselves, so that no arithmetic rounds them again. */
static QlText with_prefix(double value, int digits, const char *micro, const char *unit)
{
    const char *symbols[] = {"p", "n", micro, "m", "", "k", "M", "G"};
    const char *gap = *unit ? " " : "";
    QlText out;
    QlText scientific = formatted(fabs(value), digits - 1, 'e');
    char *exponent_at = strchr(scientific.text, 'e');
    int exponent = exponent_at ? (int)strtol(exponent_at + 1, NULL, 10) : 0;

    if (!exponent_at || exponent < -15 || exponent > 11) {
        g_snprintf(out.text, sizeof out.text, "%s%s%s", ql_general(value, digits).text, gap, unit);
        return out;
    }
    int group = MAX(exponent + 15, 3) / 3 - 1;
    int whole = exponent - 3 * (group - 4) + 1;
    g_autoptr(GString) number = g_string_new(NULL);
    for (; whole < 1; whole++)
        g_string_append_c(number, '0');
    for (const char *at = scientific.text; at < exponent_at; at++)
        if (*at != '.')
            g_string_append_c(number, *at);
    while (number->len < (size_t)whole)
        g_string_append_c(number, '0');
    while (number->len > (size_t)whole && number->str[number->len - 1] == '0')
        g_string_truncate(number, number->len - 1);
    if (number->len > (size_t)whole)
        g_string_insert_c(number, whole, '.');

    g_snprintf(out.text, sizeof out.text, "%s%s%s%s%s", value < 0 ? "-" : "", number->str, gap, symbols[group],
               unit);
    return out;
}

QlText ql_si(double value, const char *unit, int digits)
{
    return with_prefix(value, digits, "µ", unit);
}

QlText ql_si_exact(double value)
{
    int digits = 1;
    while (digits < 17 && ql_round_to_digits(value, digits) != value)
        digits++;
    return with_prefix(value, digits, "u", "");
}

double ql_round_to_digits(double value, int digits)
{
    return g_ascii_strtod(formatted(value, digits - 1, 'e').text, NULL);
}
