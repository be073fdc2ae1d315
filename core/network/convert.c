/*
 * Every kind of parameter is a map response = P stimulus, and both are linear in the 50 ohm waves:
 *   stimulus = Sa a + Sb b,  response = Ra a + Rb b.
 * With b = S a:  S = (Rb - P Sb)^-1 (P Sa - Ra)  and  P = (Ra + Rb S)(Sa + Sb S)^-1.
 */
#include "core/network/convert.h"

#include "core/math/linalg.h"

typedef struct {
    QlComplex *stimulus_a, *stimulus_b, *response_a, *response_b, *left, *right;
} Maps;

QlParameterForm ql_parameter_form(QlParameterKind kind, int ports, double reference_ohm)
{
    QlParameterForm form = {.kind = kind, .ports = ports};
    for (int i = 0; i < ports; i++) {
        form.reference_ohm[i] = reference_ohm;
        form.roles[i] = (QlPortRole){'S', i, i};
    }
    return form;
}

static bool is_plain(const QlParameterForm *form)
{
    for (int i = 0; i < form->ports; i++)
        if (form->reference_ohm[i] != QL_REFERENCE_OHM || form->roles[i].mode != 'S' ||
            form->roles[i].first != i)
            return false;
    return form->kind == QL_PARAMETERS_S;
}

static bool is_voltage_driven(QlParameterKind kind, int row)
{
    return kind == QL_PARAMETERS_Y || (kind == QL_PARAMETERS_H && row == 1) ||
           (kind == QL_PARAMETERS_G && row == 0);
}

/* Enters a port's share of a row's voltage and current; V = sqrt(50) (a + b), I = (a - b)/sqrt(50). */
static void add_port(const QlParameterForm *form, Maps *maps, int row, int port, double v_share, double i_share)
{
    QlPortRole role = form->roles[row];
    double ohm = form->reference_ohm[role.first] * (role.mode == 'D' ? 2 : role.mode == 'C' ? 0.5 : 1);
    double root = form->kind == QL_PARAMETERS_S || form->normalised ? sqrt(ohm) : 1;
    double v = v_share * sqrt(QL_REFERENCE_OHM) / root, i = i_share / sqrt(QL_REFERENCE_OHM) * root;
    int at = row * form->ports + port;

    if (form->kind == QL_PARAMETERS_S) {
        maps->stimulus_a[at] = maps->response_b[at] = v + i;
        maps->stimulus_b[at] = maps->response_a[at] = v - i;
    } else {
        bool by_voltage = is_voltage_driven(form->kind, row);
        maps->stimulus_a[at] = by_voltage ? v : i;
        maps->stimulus_b[at] = by_voltage ? v : -i;
        maps->response_a[at] = by_voltage ? i : v;
        maps->response_b[at] = by_voltage ? -i : v;
    }
}

/* Returns the storage behind `maps`. */
static QlComplex *build_maps(const QlParameterForm *form, Maps *maps)
{
    size_t size = (size_t)form->ports * form->ports;
    QlComplex *all = g_new0(QlComplex, 6 * size);
    *maps = (Maps){all, all + size, all + 2 * size, all + 3 * size, all + 4 * size, all + 5 * size};

    for (int row = 0; row < form->ports; row++) {
        QlPortRole role = form->roles[row];
        if (role.mode == 'D') {
            add_port(form, maps, row, role.first, 1, 0.5);
            add_port(form, maps, row, role.second, -1, -0.5);
        } else if (role.mode == 'C') {
            add_port(form, maps, row, role.first, 0.5, 1);
            add_port(form, maps, row, role.second, 0.5, 1);
        } else {
            add_port(form, maps, row, role.first, 1, 1);
        }
    }
    return all;
}

bool ql_parameters_to_s(const QlParameterForm *form, QlComplex *matrix)
{
    if (is_plain(form))
        return true;

    int n = form->ports;
    Maps maps;
    QlComplex *storage = build_maps(form, &maps);
    ql_multiply(n, matrix, maps.stimulus_b, maps.left);
    ql_multiply(n, matrix, maps.stimulus_a, maps.right);
    for (int i = 0; i < n * n; i++) {
        maps.left[i] = maps.response_b[i] - maps.left[i];
        matrix[i] = maps.right[i] - maps.response_a[i];
    }
    bool solved = ql_solve(n, n, maps.left, matrix);
    g_free(storage);
    return solved;
}

/* matrix = (matrix + addend) transposed */
static void add_and_transpose(int n, QlComplex *matrix, const QlComplex *addend)
{
    for (int i = 0; addend && i < n * n; i++)
        matrix[i] += addend[i];
    for (int row = 0; row < n; row++) {
        for (int column = 0; column < row; column++) {
            QlComplex kept = matrix[row * n + column];
            matrix[row * n + column] = matrix[column * n + row];
            matrix[column * n + row] = kept;
        }
    }
}

bool ql_parameters_from_s(const QlParameterForm *form, QlComplex *matrix)
{
    if (is_plain(form))
        return true;

    int n = form->ports;
    Maps maps;
    QlComplex *storage = build_maps(form, &maps);
    ql_multiply(n, maps.stimulus_b, matrix, maps.left);
    ql_multiply(n, maps.response_b, matrix, maps.right);
    add_and_transpose(n, maps.left, maps.stimulus_a);
    add_and_transpose(n, maps.right, maps.response_a);
    bool solved = ql_solve(n, n, maps.left, maps.right);
    add_and_transpose(n, maps.right, NULL);
    memcpy(matrix, maps.right, sizeof *matrix * n * n);
    g_free(storage);
    return solved;
}
