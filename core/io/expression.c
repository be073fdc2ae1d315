#include "core/io/expression.h"

enum {
    DEEPEST = 64
};

typedef struct {
    const char *at;
    QlLookup lookup;
    void *data;
    int depth;
    GError *error;
} Parser;

static double fail(Parser *parser)
{
    if (!parser->error)
        (void)ql_fail(&parser->error, _("the value cannot be read at “%.30s”"), parser->at);
    return NAN;
}

static bool take(Parser *parser, const char *token)
{
    parser->at += strspn(parser->at, " \t");
    bool found = strncmp(parser->at, token, strlen(token)) == 0;
    parser->at += found ? strlen(token) : 0;
    return found;
}

/* In SPICE, M is milli and F is femto, and letters behind the prefix mean nothing. */
static double number(Parser *parser)
{
    static const struct {
        const char *prefix;
        double factor;
    } prefixes[] = {{"meg", 1e6}, {"mil", 25.4e-6}, {"t", 1e12}, {"g", 1e9},  {"k", 1e3},
                    {"m", 1e-3},  {"u", 1e-6},      {"µ", 1e-6}, {"μ", 1e-6}, {"n", 1e-9},
                    {"p", 1e-12}, {"f", 1e-15},     {"r", 1},    {"", 1}};
    char *end;
    double value = g_ascii_strtod(parser->at, &end), digit = 0.1;
    if (end == parser->at)
        return fail(parser);
    size_t i = 0;
    while (strncmp(end, prefixes[i].prefix, strlen(prefixes[i].prefix)) != 0)
        i++;
    for (parser->at = end + strlen(prefixes[i].prefix); g_ascii_isdigit(*parser->at); parser->at++) {
        value += digit * (*parser->at - '0');
        digit /= 10;
    }
    while (g_ascii_isalpha(*parser->at))
        parser->at++;
    return value * prefixes[i].factor;
}

static double sum(Parser *parser);

static double call(Parser *parser, const char *name)
{
    static const struct {
        const char *name;
        double (*one)(double);
        double (*two)(double, double);
    } functions[] = {{"sqrt", sqrt},      {"abs", fabs},      {"exp", exp},       {"ln", log},
                     {"log", log},        {"log10", log10},   {"sin", sin},       {"cos", cos},
                     {"tan", tan},        {"atan", atan},     {"pow", NULL, pow}, {"pwr", NULL, pow},
                     {"min", NULL, fmin}, {"max", NULL, fmax}};
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++) {
        if (strcmp(name, functions[i].name) != 0)
            continue;
        double first = sum(parser);
        double value = functions[i].one    ? functions[i].one(first)
                       : take(parser, ",") ? functions[i].two(first, sum(parser))
                                           : fail(parser);
        return take(parser, ")") ? value : fail(parser);
    }
    if (!parser->error)
        (void)ql_fail(&parser->error, _("the function “%.30s” is not supported"), name);
    return NAN;
}

static double atom(Parser *parser)
{
    static const char *const brackets[][2] = {{"(", ")"}, {"{", "}"}, {"'", "'"}};
    for (size_t i = 0; i < G_N_ELEMENTS(brackets); i++) {
        if (take(parser, brackets[i][0])) {
            double value = sum(parser);
            return take(parser, brackets[i][1]) ? value : fail(parser);
        }
    }
    if (!g_ascii_isalpha(*parser->at) && *parser->at != '_')
        return number(parser);
    g_autofree char *name = g_strndup(parser->at, strspn(parser->at, G_CSET_a_2_z G_CSET_DIGITS "_"));
    double value = G_PI;
    parser->at += strlen(name);
    if (take(parser, "("))
        return call(parser, name);
    return !parser->error &&
                   (strcmp(name, "pi") == 0 || parser->lookup(name, parser->data, &value, &parser->error))
               ? value
               : NAN;
}

static bool take_power_sign(Parser *parser)
{
    return take(parser, "**") || take(parser, "^");
}

static double power(Parser *parser)
{
    if (parser->error || parser->depth >= DEEPEST)
        return fail(parser);
    parser->depth++;
    double value = take(parser, "-") ? -power(parser) : take(parser, "+") ? power(parser) : atom(parser);
    if (take_power_sign(parser))
        value = pow(value, take(parser, "-") ? -atom(parser) : atom(parser));
    /* Simulators disagree on what a**b**c means. */
    if (take_power_sign(parser))
        value = fail(parser);
    parser->depth--;
    return value;
}

static double product(Parser *parser)
{
    double value = power(parser);
    for (bool times; (times = take(parser, "*")) || take(parser, "/");)
        value = times ? value * power(parser) : value / power(parser);
    return value;
}

static double sum(Parser *parser)
{
    double value = product(parser);
    for (bool plus; (plus = take(parser, "+")) || take(parser, "-");)
        value += (plus ? 1 : -1) * product(parser);
    return value;
}

bool ql_expression_evaluate(const char *text, QlLookup lookup, void *data, double *value, GError **error)
{
    Parser parser = {text, lookup, data};
    *value = sum(&parser);
    if (*parser.at)
        fail(&parser);
    if (!parser.error)
        return isfinite(*value) || ql_fail(error, _("“%.60s” has no finite value"), text);
    g_propagate_error(error, parser.error);
    return false;
}
