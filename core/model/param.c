#include "core/model/param.h"

/* Beyond these, products of values leave the range in which the solver keeps its digits. */
#define LARGEST_VALUE 1e12
#define SMALLEST_VALUE 1e-21
#define LARGEST_LINEAR_VALUE 720.0

const char **ql_param_choices(const QlParam *param, bool labels)
{
    GPtrArray *texts = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const QlChoice *choice = param->choices; choice->key; choice++)
        g_ptr_array_add(texts, (void *)(labels ? _(choice->label) : choice->key));
    return (const char **)g_ptr_array_free(texts, FALSE);
}

static bool parse_choice(const QlParam *param, const char *text, double *value, GError **error)
{
    g_autofree const char **keys = ql_param_choices(param, false);
    g_autofree char *list = g_strjoinv(", ", (GStrv)keys);
    *value = ql_name_index(keys, text);
    return *value >= 0 || ql_fail(error, _("“%.60s” is not one of %s"), text, list);
}

bool ql_param_check(const QlParam *param, double value, GError **error)
{
    QlText shown = ql_param_format(param, value);
    if (param->bounded && value != 0 && !(value >= param->low && value <= param->high))
        return ql_fail(error, _("%s is not between %s and %s"), shown.text,
                       ql_param_format(param, param->low).text, ql_param_format(param, param->high).text);
    if (param->scale == QL_SCALE_LINEAR)
        return fabs(value) <= fmax(LARGEST_LINEAR_VALUE, param->high) ||
               ql_fail(error, _("%s is out of range"), shown.text);
    if (value < 0)
        return ql_fail(error, _("%s is negative"), shown.text);
    if (param->scale == QL_SCALE_COUPLING && value > 1)
        return ql_fail(error, _("%s is above 1, the tightest possible coupling"), shown.text);
    if (!(value <= LARGEST_VALUE) || (value > 0 && value < SMALLEST_VALUE))
        return ql_fail(error, _("%s is out of range"), shown.text);
    return true;
}

/* "3 m" has to mean metres in a field for a length, so such a field takes no prefixes. */
static bool takes_prefix(const QlParam *param)
{
    return (param->scale == QL_SCALE_LOG && *param->unit && strcmp(param->unit, "m") != 0) ||
           strcmp(param->unit, "s") == 0;
}

QlText ql_param_format(const QlParam *param, double value)
{
    if (takes_prefix(param))
        return ql_si(value, param->unit, 4);

    QlText out;
    if (param->scale == QL_SCALE_CHOICE) {
        g_strlcpy(out.text, _(param->choices[(int)value].label), sizeof out.text);
        return out;
    }
    const char *gap = *param->unit && strcmp(param->unit, "°") != 0 ? " " : "";
    g_snprintf(out.text, sizeof out.text, "%s%s%s", ql_general(value, 6).text, gap, param->unit);
    return out;
}

bool ql_param_parse(const QlParam *param, const char *text, double *value, GError **error)
{
    g_autofree char *number = g_strstrip(g_strdup(text));
    if (param->scale == QL_SCALE_CHOICE)
        return parse_choice(param, number, value, error);
    if (strcmp(param->unit, "m") == 0 && g_str_has_suffix(number, "m"))
        number[strlen(number) - 1] = '\0';
    return ql_si_parse(number, param->unit, value, error) && ql_param_check(param, *value, error);
}

static double stretch(QlScale scale, double value)
{
    return scale == QL_SCALE_LINEAR ? value : scale == QL_SCALE_LOG ? log(value) : -log(1 - value);
}

double ql_param_to_position(const QlParam *param, double value)
{
    double low = stretch(param->scale, param->low), high = stretch(param->scale, param->high);
    return (stretch(param->scale, CLAMP(value, param->low, param->high)) - low) / (high - low);
}

double ql_param_from_position(const QlParam *param, double position)
{
    double low = stretch(param->scale, param->low), high = stretch(param->scale, param->high);
    double stretched = low + CLAMP(position, 0, 1) * (high - low);
    if (param->scale == QL_SCALE_LINEAR)
        return stretched;
    return param->scale == QL_SCALE_LOG ? exp(stretched) : 1 - exp(-stretched);
}
