/* One row of the tables that drive the sliders, the project file and every check of a value. */
#pragma once

#include "core/math/si.h"

typedef enum {
    QL_SCALE_LOG,
    QL_SCALE_LINEAR,
    QL_SCALE_COUPLING, /* logarithmic in 1 - k */
    QL_SCALE_CHOICE,   /* the value is a place in `choices` */
} QlScale;

typedef struct {
    const char *key, *label;
} QlChoice;

/* What a parasitic is like where nobody states it: log-normal, and growing with the part. */
typedef struct {
    double median; /* at the initial size of the stage's first value; 0 if an omitted one is absent */
    double power;  /* of that value */
    double spread; /* the deviation of its natural logarithm */
    double skew;   /* what is added to that above the median */
} QlTypical;

typedef struct {
    const char *key;
    const char *label; /* untranslated */
    const char *unit;
    double low, high; /* the slider's travel; typed values may lie beyond it */
    double initial;
    QlScale scale;
    bool parasitic;
    /* Set on an L value whose N twin follows it in the table: the label for both while they are linked. */
    const char *linked_label;
    bool bounded;            /* no value beyond the travel is possible, other than 0 */
    const QlChoice *choices; /* ends with a row whose key is NULL */
    QlTypical typical;
} QlParam;

/* The keys or the translated labels of a choice, NULL-terminated. The strings are borrowed. */
const char **ql_param_choices(const QlParam *param, bool labels);

/* Whether `value` is physically possible, with the cause if not. */
bool ql_param_check(const QlParam *param, double value, GError **error);

QlText ql_param_format(const QlParam *param, double value);
bool ql_param_parse(const QlParam *param, const char *text, double *value, GError **error);

/* Between a value and its place, 0 to 1, on the slider's travel. */
double ql_param_to_position(const QlParam *param, double value);
double ql_param_from_position(const QlParam *param, double position);
