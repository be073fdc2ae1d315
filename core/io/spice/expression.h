/* SPICE numbers and expressions: 1meg, 4k7, 10uF, {2*sqrt(L)}, 1/(1+s*1u), 3*v(a,b). All in lower case. */
#pragma once

#include "core/math/formula.h"

/* What an expression may refer to. Each function gets `data`. */
typedef struct {
    /* False with an error if the name is unknown or has no value. */
    bool (*parameter)(void *data, const char *name, double *value, GError **error);
    /* The borrowed body of a .func, and the text of its arguments' names; NULL if there is none. */
    const char *(*function)(void *data, const char *name, const char **arguments);
    /* The place among the probes of v(first, second), or with `kind` 'i' of i(first); -1 with an error. */
    int (*probe)(void *data, char kind, const char *first, const char *second, GError **error);
    void *data;
    bool has_s; /* "s" is the complex frequency, and ^ a power in every dialect */
    /* LTspice and PSpice read ^ as exclusive or, and pwr(x, y) as |x|^y. */
    bool is_ltspice_or_pspice;
    bool *depends_on_dialect; /* is set where another dialect would give another value */
} QlNames;

/* A new formula; NULL with an error. */
QlFormula *ql_expression_compile(const char *text, const QlNames *names, GError **error);
/* Its real value, with all probes at 0. */
bool ql_expression_evaluate(const char *text, const QlNames *names, double *value, GError **error);
