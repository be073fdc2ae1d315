#include "core/io/spice/expression.h"

enum {
    DEEPEST = 64,
    MOST_ARGUMENTS = 256,
    MOST_STEPS = 20000
};

/* Each function of the parser returns a place in the formula; after an error, 0. */
typedef struct {
    const char *at;
    const QlNames *names;
    QlFormula *formula;
    GStrv argument_names; /* of the function whose body this is */
    const int *arguments;
    int depth;
    GError **error;
} Parser;

static int fail(Parser *parser)
{
    if (!*parser->error)
        (void)ql_fail(parser->error, _("the value cannot be read at “%.30s”"), parser->at);
    return 0;
}

static bool take(Parser *parser, const char *token)
{
    parser->at += strspn(parser->at, " \t");
    bool found = !*parser->error && strncmp(parser->at, token, strlen(token)) == 0;
    parser->at += found ? strlen(token) : 0;
    return found;
}

static int constant(Parser *parser, double value)
{
    return ql_formula_add(parser->formula, (QlFormulaStep){.op = QL_OP_NUMBER, .value = value});
}

static int combine(Parser *parser, QlOp op, int first, int second)
{
    return ql_formula_add(parser->formula, (QlFormulaStep){.op = op, .operands = {first, second}});
}

static int choose(Parser *parser, int condition, int yes, int no)
{
    return ql_formula_add(parser->formula, (QlFormulaStep){.op = QL_OP_IF, .operands = {condition, yes, no}});
}

static int negation(Parser *parser, int truth)
{
    return combine(parser, QL_OP_LESS, truth, constant(parser, 0.5));
}

/* In SPICE, M is milli and F is femto, and letters behind the prefix mean nothing. */
static int number(Parser *parser)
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
    return constant(parser, value * prefixes[i].factor);
}

static int expression(Parser *parser);

static int probe(Parser *parser, char kind)
{
    g_autofree char *inside = g_strndup(parser->at, strcspn(parser->at, ")"));
    g_auto(GStrv) ends = g_strsplit(inside, ",", 2);
    parser->at += strlen(inside);
    int place = ends[0] && take(parser, ")")
                    ? parser->names->probe(parser->names->data, kind, g_strstrip(ends[0]),
                                           ends[1] ? g_strstrip(ends[1]) : "0", parser->error)
                    : -1;
    return place < 0 ? fail(parser)
                     : ql_formula_add(parser->formula, (QlFormulaStep){.op = QL_OP_PROBE, .value = place});
}

static int inline_function(Parser *parser, const char *body, const char *argument_names, const int *arguments,
                           guint count)
{
    g_autofree char *list = g_strstrip(g_strdelimit(g_strdup(argument_names), "(),", ' '));
    g_auto(GStrv) names = g_regex_split_simple(" +", list, 0, 0);
    if (g_strv_length(names) != count)
        return fail(parser);
    Parser inner = *parser;
    inner.at = body;
    inner.argument_names = names;
    inner.arguments = arguments;
    int value = expression(&inner);
    return *inner.at ? fail(&inner) : value;
}

/* ngspice keeps the sign of the base. */
static int pwr(Parser *parser, const int *v, bool is_signed)
{
    const QlFormulaStep *base = ql_formula_step(parser->formula, v[0]);
    if (!is_signed && !parser->names->is_ltspice_or_pspice && base->op == QL_OP_NUMBER && base->value < 0)
        *parser->names->depends_on_dialect = true;
    int size = combine(parser, QL_OP_POWER, combine(parser, QL_OP_ABS, v[0], 0), v[1]);
    return is_signed ? combine(parser, QL_OP_MULTIPLY, size, combine(parser, QL_OP_SIGN, v[0], 0)) : size;
}

/* table(x, x1, y1, x2, y2, ...): straight between the pairs, and level beyond them. */
static int look_up_table(Parser *parser, const int *v, guint count)
{
    int value = v[2];
    for (guint i = 1; i + 3 < count; i += 2) {
        int inside = combine(parser, QL_OP_MIN, combine(parser, QL_OP_MAX, v[0], v[i]), v[i + 2]),
            share = combine(parser, QL_OP_DIVIDE, combine(parser, QL_OP_SUBTRACT, inside, v[i]),
                            combine(parser, QL_OP_SUBTRACT, v[i + 2], v[i]));
        value = combine(
            parser, QL_OP_ADD, value,
            combine(parser, QL_OP_MULTIPLY, share, combine(parser, QL_OP_SUBTRACT, v[i + 3], v[i + 1])));
    }
    return value;
}

/* -1 if there is no such function with that many arguments. */
static int built_in(Parser *parser, const char *name, const int *v, guint count)
{
    static const struct {
        const char *name;
        QlOp op;
    } plain[] = {{"sqrt", QL_OP_SQRT}, {"abs", QL_OP_ABS},     {"exp", QL_OP_EXP},   {"ln", QL_OP_LN},
                 {"log", QL_OP_LN},    {"log10", QL_OP_LOG10}, {"sin", QL_OP_SIN},   {"cos", QL_OP_COS},
                 {"tan", QL_OP_TAN},   {"atan", QL_OP_ATAN},   {"sinh", QL_OP_SINH}, {"cosh", QL_OP_COSH},
                 {"tanh", QL_OP_TANH}, {"sgn", QL_OP_SIGN},    {"pow", QL_OP_POWER}, {"min", QL_OP_MIN},
                 {"max", QL_OP_MAX},   {"arctan", QL_OP_ATAN}};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
        if (strcmp(name, plain[i].name) == 0 && count == (plain[i].op >= QL_OP_ADD ? 2 : 1))
            return combine(parser, plain[i].op, v[0], v[1]);
    if (count == 2 && (strcmp(name, "pwr") == 0 || strcmp(name, "pwrs") == 0))
        return pwr(parser, v, name[3] == 's');
    if (count >= 3 && count % 2 && (strcmp(name, "table") == 0 || strcmp(name, "tbl") == 0))
        return look_up_table(parser, v, count);
    if (count == 3 && strcmp(name, "if") == 0)
        return choose(parser, v[0], v[1], v[2]);
    if (count == 3 && strcmp(name, "limit") == 0) {
        int low = combine(parser, QL_OP_MIN, v[1], v[2]), high = combine(parser, QL_OP_MAX, v[1], v[2]);
        return combine(parser, QL_OP_MIN, combine(parser, QL_OP_MAX, v[0], low), high);
    }
    bool integrates = strcmp(name, "sdt") == 0 || strcmp(name, "idt") == 0;
    if (count == 1 && (integrates || strcmp(name, "ddt") == 0))
        return combine(parser, integrates ? QL_OP_DIVIDE : QL_OP_MULTIPLY, v[0],
                       ql_formula_add(parser->formula, (QlFormulaStep){.op = QL_OP_S}));
    return -1;
}

static int call(Parser *parser, const char *name)
{
    const char *argument_names = NULL,
               *body = parser->names->function(parser->names->data, name, &argument_names);
    if (!body && (strcmp(name, "v") == 0 || strcmp(name, "i") == 0))
        return probe(parser, *name);
    int arguments[MOST_ARGUMENTS] = {0};
    guint count = 0;
    bool is_closed = take(parser, ")");
    while (!is_closed && count < MOST_ARGUMENTS && (count == 0 || take(parser, ","))) {
        arguments[count++] = expression(parser);
        is_closed = take(parser, ")");
    }
    if (!is_closed)
        return fail(parser);
    int value = body ? inline_function(parser, body, argument_names, arguments, count)
                     : built_in(parser, name, arguments, count);
    if (value < 0)
        (void)ql_fail(parser->error, _("the function “%.30s” is not supported"), name);
    return MAX(value, 0);
}

static int named_value(Parser *parser, const char *name)
{
    int argument =
        parser->argument_names ? ql_name_index((const char *const *)parser->argument_names, name) : -1;
    if (argument >= 0)
        return parser->arguments[argument];
    if (parser->names->has_s && strcmp(name, "s") == 0)
        return ql_formula_add(parser->formula, (QlFormulaStep){.op = QL_OP_S});
    double value = G_PI;
    bool is_known =
        !*parser->error &&
        (strcmp(name, "pi") == 0 || parser->names->parameter(parser->names->data, name, &value, parser->error));
    return is_known ? constant(parser, value) : 0;
}

static int atom(Parser *parser)
{
    static const char *const brackets[][2] = {{"(", ")"}, {"{", "}"}, {"'", "'"}};
    for (size_t i = 0; i < G_N_ELEMENTS(brackets); i++) {
        if (take(parser, brackets[i][0])) {
            int value = expression(parser);
            return take(parser, brackets[i][1]) ? value : fail(parser);
        }
    }
    if (!g_ascii_isalpha(*parser->at) && *parser->at != '_')
        return number(parser);
    g_autofree char *name = g_strndup(parser->at, strspn(parser->at, G_CSET_a_2_z G_CSET_DIGITS "_"));
    parser->at += strlen(name);
    return take(parser, "(") ? call(parser, name) : named_value(parser, name);
}

static bool take_power_sign(Parser *parser)
{
    if (take(parser, "**"))
        return true;
    bool is_caret = (parser->names->has_s || !parser->names->is_ltspice_or_pspice) && take(parser, "^");
    *parser->names->depends_on_dialect |= is_caret && !parser->names->has_s;
    return is_caret;
}

static int negative(Parser *parser, int value)
{
    return combine(parser, QL_OP_SUBTRACT, constant(parser, 0), value);
}

static int power(Parser *parser)
{
    if (!*parser->error && (parser->depth >= DEEPEST || parser->formula->steps->len > MOST_STEPS))
        (void)ql_fail(parser->error, _("an expression has at most %d steps, and nests at most %d deep"),
                      MOST_STEPS, DEEPEST);
    if (*parser->error)
        return 0;
    parser->depth++;
    int value = take(parser, "-")   ? negative(parser, power(parser))
                : take(parser, "+") ? power(parser)
                                    : atom(parser);
    if (take_power_sign(parser))
        value = combine(parser, QL_OP_POWER, value,
                        take(parser, "-") ? negative(parser, atom(parser)) : atom(parser));
    /* Simulators disagree on what a**b**c means. */
    if (take_power_sign(parser))
        value = fail(parser);
    parser->depth--;
    return value;
}

static int product(Parser *parser)
{
    int value = power(parser);
    for (bool times; (times = take(parser, "*")) || take(parser, "/");)
        value = combine(parser, times ? QL_OP_MULTIPLY : QL_OP_DIVIDE, value, power(parser));
    return value;
}

static int sum(Parser *parser)
{
    int value = product(parser);
    for (bool plus; (plus = take(parser, "+")) || take(parser, "-");)
        value = combine(parser, plus ? QL_OP_ADD : QL_OP_SUBTRACT, value, product(parser));
    return value;
}

static int comparison(Parser *parser)
{
    static const struct {
        const char *sign;
        QlOp op;
        bool is_swapped, is_negated;
    } signs[] = {{"==", QL_OP_EQUAL},
                 {"!=", QL_OP_EQUAL, false, true},
                 {"<=", QL_OP_LESS, true, true},
                 {">=", QL_OP_LESS, false, true},
                 {"<", QL_OP_LESS},
                 {">", QL_OP_LESS, true}};
    int sides[2] = {sum(parser)};
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (take(parser, signs[i].sign)) {
            sides[1] = sum(parser);
            int truth = combine(parser, signs[i].op, sides[signs[i].is_swapped], sides[!signs[i].is_swapped]);
            return signs[i].is_negated ? negation(parser, truth) : truth;
        }
    }
    return sides[0];
}

static int logic(Parser *parser)
{
    int value = comparison(parser);
    for (;;) {
        bool is_and = take(parser, "&&") || take(parser, "&"),
             is_or = !is_and && (take(parser, "||") || take(parser, "|"));
        if (!is_and && !is_or && !take(parser, "^"))
            return value;
        int first_false = negation(parser, value), second_false = negation(parser, comparison(parser));
        value = negation(parser, combine(parser,
                                         is_and  ? QL_OP_MAX
                                         : is_or ? QL_OP_MIN
                                                 : QL_OP_EQUAL,
                                         first_false, second_false));
    }
}

static int expression(Parser *parser)
{
    int value = logic(parser);
    if (!take(parser, "?"))
        return value;
    parser->depth++;
    int yes = expression(parser), no = take(parser, ":") ? expression(parser) : fail(parser);
    parser->depth--;
    return choose(parser, value, yes, no);
}

QlFormula *ql_expression_compile(const char *text, const QlNames *names, GError **error)
{
    g_return_val_if_fail(text && names && names->depends_on_dialect, NULL);
    g_autoptr(QlFormula) formula = ql_formula_new();
    GError *cause = NULL;
    Parser parser = {.at = text, .names = names, .formula = formula, .error = &cause};
    int zero = constant(&parser, 0);
    /* The result has to be the last step. */
    combine(&parser, QL_OP_ADD, expression(&parser), zero);
    if (*parser.at)
        fail(&parser);
    if (!cause)
        return g_steal_pointer(&formula);
    g_propagate_error(error, cause);
    return NULL;
}

bool ql_expression_evaluate(const char *text, const QlNames *names, double *value, GError **error)
{
    g_return_val_if_fail(value, false);
    g_autoptr(QlFormula) formula = ql_expression_compile(text, names, error);
    if (!formula)
        return false;
    QlComplex result = ql_formula_at(formula, 0, -1, 0);
    *value = creal(result);
    return (isfinite(*value) && cimag(result) == 0) || ql_fail(error, _("“%.60s” has no finite value"), text);
}
