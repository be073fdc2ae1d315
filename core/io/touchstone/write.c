#include "core/io/touchstone/touchstone.h"
#include "core/math/si.h"

enum {
    DIGITS = 15,
    PAIRS_PER_LINE = 4
};

QlTouchstoneStyle ql_touchstone_style(int ports)
{
    return (QlTouchstoneStyle){1, QL_PAIR_RI, ql_parameter_form(QL_PARAMETERS_S, ports, QL_REFERENCE_OHM)};
}

static bool is_mixed(const QlParameterForm *form)
{
    for (int i = 0; i < form->ports; i++)
        if (form->roles[i].mode != 'S')
            return true;
    return false;
}

static bool has_one_reference(const QlParameterForm *form)
{
    for (int i = 1; i < form->ports; i++)
        if (form->reference_ohm[i] != form->reference_ohm[0])
            return false;
    return true;
}

static void write_header(GString *out, const QlNetwork *network, const QlTouchstoneStyle *style)
{
    const QlParameterForm *form = &style->form;
    g_auto(GStrv) comments = g_strsplit_set(style->comment ? style->comment : "", "\r\n", -1);
    for (GStrv comment = comments; *comment; comment++)
        g_string_append_printf(out, "! %s\n", *comment);

    g_string_append_printf(out, "%s# Hz %s %s R %s\n", style->version == 2 ? "[Version] 2.0\n" : "",
                           ql_parameter_keys[form->kind], ql_pair_format_keys[style->format],
                           ql_general(form->reference_ohm[0], DIGITS).text);
    if (style->version == 1)
        return;

    g_string_append_printf(out, "[Number of Ports] %d\n%s[Number of Frequencies] %zu\n[Reference]", form->ports,
                           form->ports == 2 ? "[Two-Port Data Order] 21_12\n" : "", network->count);
    for (int i = 0; i < form->ports; i++)
        g_string_append_printf(out, " %s", ql_general(form->reference_ohm[i], DIGITS).text);
    for (int i = 0; is_mixed(form) && i < form->ports; i++) {
        QlPortRole role = form->roles[i];
        g_string_append_printf(out, "%s %c%d", i ? "" : "\n[Mixed-Mode Order]", role.mode, role.first + 1);
        if (role.mode != 'S')
            g_string_append_printf(out, ",%d", role.second + 1);
    }
    g_string_append(out, "\n[Network Data]\n");
}

static void write_matrix(GString *out, int n, const QlComplex *matrix, QlPairFormat format)
{
    for (int row = 0; row < n; row++) {
        for (int column = 0; column < n; column++) {
            QlComplex value = n == 2 ? matrix[column * n + row] : matrix[row * n + column];
            double first = format == QL_PAIR_RI   ? creal(value)
                           : format == QL_PAIR_MA ? cabs(value)
                                                  : ql_db(cabs(value));
            double second = format == QL_PAIR_RI ? cimag(value) : ql_degrees(value);
            bool new_line = n > 2 && column % PAIRS_PER_LINE == 0 && row + column > 0;
            g_string_append_printf(out, "%s %s %s", new_line ? "\n" : "", ql_general(first, DIGITS).text,
                                   ql_general(second, DIGITS).text);
        }
    }
    g_string_append_c(out, '\n');
}

static bool write_points(GString *out, const QlNetwork *network, const QlTouchstoneStyle *style, GError **error)
{
    QlParameterForm form = style->form;
    form.normalised = style->version == 1;
    if (style->version == 1 && (is_mixed(&form) || !has_one_reference(&form)))
        return ql_fail(error, _("mixed modes and references per port need Touchstone 2"));
    if (form.kind >= QL_PARAMETERS_H && form.ports != 2)
        return ql_fail(error, _("H and G parameters exist only for two ports"));

    int n = network->ports;
    for (size_t i = 0; i < network->count; i++) {
        g_autofree QlComplex *matrix = g_memdup2(ql_network_at(network, i), sizeof *matrix * n * n);
        if (!ql_parameters_from_s(&form, matrix))
            return ql_fail(error, _("the network has no %s-parameters at %s"), ql_parameter_keys[form.kind],
                           ql_hz(network->hz[i]).text);
        g_string_append(out, ql_general(network->hz[i], DIGITS).text);
        write_matrix(out, n, matrix, style->format);
    }
    return true;
}

char *ql_touchstone_write(const QlNetwork *network, const QlTouchstoneStyle *style, GError **error)
{
    g_autoptr(GString) out = g_string_new(NULL);
    write_header(out, network, style);
    if (!write_points(out, network, style, error))
        return NULL;
    if (style->version == 2)
        g_string_append(out, "[End]\n");
    return g_string_free(g_steal_pointer(&out), FALSE);
}
