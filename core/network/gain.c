#include "core/network/gain.h"

/* In volts or amperes: far below any bend of a part, and far above rounding. */
#define SMALL_SIGNAL 1e-6

void ql_gain_clear(void *data)
{
    QlGain *gain = data;
    ql_formula_unref(gain->input);
    ql_formula_unref(gain->transfer);
    g_clear_pointer(&gain->table, g_array_unref);
}

/* As PSpice does: the magnitude by its logarithm, and the phase as it is written. */
static QlComplex table_at(const GArray *table, double hz)
{
    const QlGainRow *rows = &g_array_index(table, QlGainRow, 0);
    guint low = 0, high = table->len - 1;
    while (high - low > 1)
        *(rows[(low + high) / 2].hz <= hz ? &low : &high) = (low + high) / 2;
    double share = high > low ? CLAMP((hz - rows[low].hz) / (rows[high].hz - rows[low].hz), 0, 1) : 0;
    return cexp(ql_complex(rows[low].neper + share * (rows[high].neper - rows[low].neper),
                           rows[low].radians + share * (rows[high].radians - rows[low].radians)));
}

QlComplex ql_gain_at(const QlGain *gain, double hz)
{
    g_return_val_if_fail(gain, NAN);
    QlComplex value = gain->table ? table_at(gain->table, hz) : 1;
    if (gain->input)
        value *= (ql_formula_at(gain->input, hz, gain->probe, SMALL_SIGNAL) -
                  ql_formula_at(gain->input, hz, gain->probe, -SMALL_SIGNAL)) /
                 (2 * SMALL_SIGNAL);
    return gain->transfer ? value * ql_formula_at(gain->transfer, hz, -1, 0) : value;
}
