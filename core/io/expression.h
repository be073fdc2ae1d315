/* SPICE numbers and expressions: 1meg, 4k7, 10uF, {2*sqrt(L)}. All in lower case. */
#pragma once

#include "core/base.h"

/* False with an error if the name is unknown or has no value. */
typedef bool (*QlLookup)(const char *name, void *data, double *value, GError **error);

bool ql_expression_evaluate(const char *text, QlLookup lookup, void *data, double *value, GError **error);
