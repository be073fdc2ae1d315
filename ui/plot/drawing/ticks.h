/* Where an axis is marked, and with what words. */
#pragma once

#include "ui/plot/drawing/figure.h"

typedef struct {
    double value;
    bool major;
    QlText label; /* "" for none */
} QlTick;

/* An array of QlTick for an axis `length` pixels long, whose labels need `spacing` pixels each. */
GArray *ql_ticks(const QlAxisSpec *axis, QlRange range, double length, double spacing);
