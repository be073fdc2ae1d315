/* The gain of a controlled source against frequency. */
#pragma once

#include "core/math/formula.h"

typedef struct {
    /* The product of these three, each of which may be missing. */
    QlFormula *input; /* its slope against one probe, with all at 0 */
    int probe;
    QlFormula *transfer; /* in s */
    GArray *table;       /* QlGainRow by rising frequency; beyond its ends, these hold */
} QlGain;

typedef struct {
    double hz, neper, radians;
} QlGainRow;

void ql_gain_clear(void *data);
QlComplex ql_gain_at(const QlGain *gain, double hz);
