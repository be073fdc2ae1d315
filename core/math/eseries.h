/* Preferred values of IEC 60063. */
#pragma once

typedef enum {
    QL_SERIES_NONE = 0,
    QL_SERIES_E6 = 6,
    QL_SERIES_E12 = 12,
    QL_SERIES_E24 = 24,
} QlESeries;

/* The nearest preferred value, by ratio. Without a series, `value` to three digits. */
double ql_series_snap(QlESeries series, double value);

/* The next preferred value above (`direction` 1) or below (-1) a positive value. */
double ql_series_step(QlESeries series, double value, int direction);
