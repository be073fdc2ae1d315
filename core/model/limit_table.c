/* The built-in limit lines. docs/limits.md says how well each is confirmed. */
#include "core/model/limit.h"

typedef struct {
    double start_mhz, stop_mhz;
    double start_dbuv[QL_DETECTOR_COUNT], stop_dbuv[QL_DETECTOR_COUNT]; /* peak, quasi-peak, average */
    double step_db; /* added per step of the limit's class */
} Row;

#define NONE NAN

static const Row class_b[] = {
    {0.15, 0.5, {NONE, 66, 56}, {NONE, 56, 46}},
    {0.5, 5, {NONE, 56, 46}, {NONE, 56, 46}},
    {5, 30, {NONE, 60, 50}, {NONE, 60, 50}},
};

static const Row class_a[] = {
    {0.15, 0.5, {NONE, 79, 66}, {NONE, 79, 66}},
    {0.5, 30, {NONE, 73, 60}, {NONE, 73, 60}},
};

static const Row cispr11_a_75kva[] = {
    {0.15, 0.5, {NONE, 100, 90}, {NONE, 100, 90}},
    {0.5, 5, {NONE, 86, 76}, {NONE, 86, 76}},
    {5, 30, {NONE, 90, 80}, {NONE, 73, 60}},
};

static const Row cispr14[] = {
    {0.15, 0.5, {NONE, 66, 59}, {NONE, 56, 46}},
    {0.5, 5, {NONE, 56, 46}, {NONE, 56, 46}},
    {5, 30, {NONE, 60, 50}, {NONE, 60, 50}},
};

static const Row cispr15[] = {
    {0.009, 0.05, {NONE, 110, NONE}, {NONE, 110, NONE}},
    {0.05, 0.15, {NONE, 90, NONE}, {NONE, 80, NONE}},
    {0.15, 0.5, {NONE, 66, 56}, {NONE, 56, 46}},
    {0.5, 5, {NONE, 56, 46}, {NONE, 56, 46}},
    {5, 30, {NONE, 60, 50}, {NONE, 60, 50}},
};

/* Class 5; each lower class is one step higher. */
static const Row cispr25[] = {
    {0.15, 0.3, {70, 57, 50}, {70, 57, 50}, 10}, /* LW */
    {0.53, 1.8, {54, 41, 34}, {54, 41, 34}, 8},  /* MW */
    {5.9, 6.2, {53, 40, 33}, {53, 40, 33}, 6},   /* SW */
    {26, 28, {44, 31, 24}, {44, 31, 24}, 6},     /* CB */
    {30, 54, {44, 31, 24}, {44, 31, 24}, 6},     /* VHF */
    {41, 88, {34, NONE, 24}, {34, NONE, 24}, 6}, /* TV I */
    {68, 87, {38, 25, 18}, {38, 25, 18}, 6},     /* VHF */
    {76, 108, {38, 25, 18}, {38, 25, 18}, 6},    /* FM */
};

/* At 28 V; the steps are the dB that a higher supply voltage is allowed. */
static const Row ce102[] = {
    {0.01, 0.5, {94, NONE, NONE}, {60, NONE, NONE}, 1},
    {0.5, 10, {60, NONE, NONE}, {60, NONE, NONE}, 1},
};

#define ROWS(table) table, G_N_ELEMENTS(table)

static const struct {
    const char *key, *title;
    const Row *rows;
    size_t row_count;
    int steps;
} limits[] = {
    {"cispr32-b", N_("CISPR 32 class B"), ROWS(class_b)},
    {"cispr32-a", N_("CISPR 32 class A"), ROWS(class_a)},
    {"fcc15-b", N_("FCC 15.107 class B"), ROWS(class_b)},
    {"fcc15-a", N_("FCC 15.107 class A"), ROWS(class_a)},
    {"cispr11-b", N_("CISPR 11 group 1 class B"), ROWS(class_b)},
    {"cispr11-a", N_("CISPR 11 group 1 class A"), ROWS(class_a)},
    {"cispr11-a-75kva", N_("CISPR 11 group 1 class A, 20–75 kVA"), ROWS(cispr11_a_75kva)},
    {"cispr14-household", N_("CISPR 14-1 household"), ROWS(cispr14)},
    {"cispr15", N_("CISPR 15 lighting"), ROWS(cispr15)},
    {"cispr25-1", N_("CISPR 25 class 1"), ROWS(cispr25), 4},
    {"cispr25-2", N_("CISPR 25 class 2"), ROWS(cispr25), 3},
    {"cispr25-3", N_("CISPR 25 class 3"), ROWS(cispr25), 2},
    {"cispr25-4", N_("CISPR 25 class 4"), ROWS(cispr25), 1},
    {"cispr25-5", N_("CISPR 25 class 5"), ROWS(cispr25), 0},
    {"ce102-28v", N_("MIL-STD-461G CE102, 28 V"), ROWS(ce102), 0},
    {"ce102-115v", N_("MIL-STD-461G CE102, 115 V"), ROWS(ce102), 6},
    {"ce102-220v", N_("MIL-STD-461G CE102, 220 V"), ROWS(ce102), 9},
    {"ce102-270v", N_("MIL-STD-461G CE102, 270 V"), ROWS(ce102), 10},
    {"ce102-440v", N_("MIL-STD-461G CE102, 440 V"), ROWS(ce102), 12},
};

size_t ql_limit_count(void)
{
    return G_N_ELEMENTS(limits);
}

const char *ql_limit_key_at(size_t index)
{
    return limits[index].key;
}

const char *ql_limit_title_at(size_t index)
{
    return _(limits[index].title);
}

static QlLimit *build(size_t index)
{
    QlLimit *limit = ql_limit_new(ql_limit_title_at(index));
    limit->key = limits[index].key;
    limit->lisn_h = limits[index].rows == cispr25 ? 5e-6 : 50e-6;
    limit->peak_or_qp = limits[index].rows == cispr25;

    for (size_t i = 0; i < limits[index].row_count; i++) {
        const Row *row = &limits[index].rows[i];
        QlLimitSegment segment = {.span = {round(row->start_mhz * 1e6), round(row->stop_mhz * 1e6)}};
        for (int detector = 0; detector < QL_DETECTOR_COUNT; detector++) {
            segment.start_dbuv[detector] = row->start_dbuv[detector] + row->step_db * limits[index].steps;
            segment.stop_dbuv[detector] = row->stop_dbuv[detector] + row->step_db * limits[index].steps;
        }
        g_array_append_val(limit->segments, segment);
    }
    return limit;
}

QlLimit *ql_limit_find(const char *key, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        if (g_ascii_strcasecmp(limits[i].key, key) == 0)
            return build(i);
        g_string_append_printf(known, "%s%s", i ? ", " : "", limits[i].key);
    }
    (void)ql_fail(error, _("unknown limit “%.60s”; the limits are %s"), key, known->str);
    return NULL;
}
