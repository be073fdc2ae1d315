/* Numbers as engineers write them. Nothing here depends on the locale. */
#pragma once

#include "core/base.h"

/* Returned by value, so that it can stand in an argument list: printf("%s", ql_si(...).text). */
typedef struct {
    char text[64];
} QlText;

/* Reads "4.7n", "4n7", "4,7 nF", "4R7" or "4.7e-9". A unit in the text must be `unit` (which may be ""). */
bool ql_si_parse(const char *text, const char *unit, double *value, GError **error);

/* "4.7 nF", or "150k" when `unit` is empty. */
QlText ql_si(double value, const char *unit, int digits);

/* The shortest text, such as "4.7n", that ql_si_parse() turns into exactly `value`. */
QlText ql_si_exact(double value);

QlText ql_fixed(double value, int decimals);
/* With a plus or a typographic minus. */
QlText ql_signed(double value, int decimals);
QlText ql_general(double value, int digits);

static inline QlText ql_hz(double hz)
{
    return ql_si(hz, "Hz", 4);
}

double ql_round_to_digits(double value, int digits);
