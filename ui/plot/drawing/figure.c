#include "ui/plot/drawing/figure.h"

typedef struct {
    void *data;
    GDestroyNotify free_data;
} Kept;

QlFigure *ql_figure_new(const char *title, QlAxisSpec x, QlAxisSpec y)
{
    QlFigure *figure = g_new(QlFigure, 1);
    *figure = (QlFigure){title,
                         x,
                         y,
                         .curves = g_array_new(FALSE, FALSE, sizeof(QlCurve)),
                         .switches = g_array_new(FALSE, FALSE, sizeof(QlSwitch)),
                         .markers = g_array_new(FALSE, FALSE, sizeof(QlMarker)),
                         .zones = g_array_new(FALSE, FALSE, sizeof(QlZone)),
                         .kept = g_array_new(FALSE, FALSE, sizeof(Kept))};
    return figure;
}

void ql_figure_free(QlFigure *figure)
{
    if (!figure)
        return;
    for (guint i = 0; i < figure->kept->len; i++)
        g_array_index(figure->kept, Kept, i).free_data(g_array_index(figure->kept, Kept, i).data);
    GArray *arrays[] = {figure->curves, figure->switches, figure->markers, figure->zones, figure->kept};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    g_free(figure);
}

void *ql_figure_keep(QlFigure *figure, void *data, GDestroyNotify free_data)
{
    Kept kept = {data, free_data};
    g_array_append_val(figure->kept, kept);
    return data;
}

double *ql_figure_array(QlFigure *figure, size_t count)
{
    return ql_figure_keep(figure, g_new(double, count), g_free);
}

const char *ql_figure_text(QlFigure *figure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return ql_figure_keep(figure, text, g_free);
}

void ql_figure_add(QlFigure *figure, QlCurve curve)
{
    g_array_append_val(figure->curves, curve);
}

static const QlSwitch *find_switch(const QlFigure *figure, const char *key)
{
    for (guint i = 0; i < figure->switches->len; i++)
        if (strcmp(g_array_index(figure->switches, QlSwitch, i).key, key) == 0)
            return &g_array_index(figure->switches, QlSwitch, i);
    return NULL;
}

void ql_figure_add_switch(QlFigure *figure, QlSwitch entry)
{
    if (!find_switch(figure, entry.key))
        g_array_append_val(figure->switches, entry);
}

void ql_figure_add_switched(QlFigure *figure, QlCurve curve, bool off_by_default)
{
    ql_figure_add(figure, curve);
    ql_figure_add_switch(figure,
                         (QlSwitch){curve.keys[0], curve.label, curve.pen, off_by_default, curve.users_label});
}

QlRange ql_figure_extent(const QlFigure *figure, guint first)
{
    QlRange extent = {INFINITY, -INFINITY};
    for (guint k = first; k < figure->curves->len; k++) {
        const QlCurve *curve = &g_array_index(figure->curves, QlCurve, k);
        for (size_t i = ql_lower_bound(curve->x, curve->count, figure->x.range.low);
             i < curve->count && curve->x[i] <= figure->x.range.high; i++) {
            double y = ql_curve_y(curve, i);
            if (figure->y.logarithmic ? y > 0 : y > QL_FLOOR_DB + 50)
                extent = (QlRange){MIN(extent.low, y), MAX(extent.high, y)};
        }
    }
    return extent;
}

void ql_figure_fit(QlFigure *figure, QlRange extent, QlRange bounds, double least)
{
    bool logarithmic = figure->y.logarithmic;
    if (extent.low > extent.high)
        return;
    double low = CLAMP(extent.low, bounds.low, bounds.high), high = CLAMP(extent.high, bounds.low, bounds.high);
    if (logarithmic) {
        low = log10(low);
        high = log10(high);
    }
    double width = fmax(high - low, least), step = logarithmic ? 1 : pow(10, floor(log10(width / 2.5)));
    step = width > 25 * step / 2 ? 2 * step : step;
    double spare = fmax(least - (high - low), 0) / 2;
    low = floor((low - spare) / step) * step;
    high = ceil((high + spare) / step) * step;
    figure->y.range = logarithmic ? (QlRange){pow(10, low), pow(10, high)} : (QlRange){low, high};
}

bool ql_switch_is_on(const QlSwitch *entry, const QlView *view)
{
    return entry->off_by_default == (view->flipped && g_hash_table_contains(view->flipped, entry->key));
}

bool ql_curve_is_shown(const QlCurve *curve, const QlFigure *figure, const QlView *view)
{
    for (int i = 0; i < QL_MOST_KEYS; i++) {
        const QlSwitch *entry = curve->keys[i] ? find_switch(figure, curve->keys[i]) : NULL;
        if (entry && !ql_switch_is_on(entry, view))
            return false;
    }
    return true;
}

static bool same_values(const double *a, const double *b, size_t count)
{
    return a == b || (a && b && memcmp(a, b, count * sizeof *a) == 0);
}

static bool same_pen(QlPen a, QlPen b)
{
    return a.ink == b.ink && a.dash == b.dash && a.width == b.width && a.alpha == b.alpha;
}

static bool same_curve(const QlCurve *a, const QlCurve *b)
{
    if (a->moves || b->moves)
        return a->moves == b->moves;
    return a->count == b->count && same_pen(a->pen, b->pen) && same_values(a->x, b->x, a->count) &&
           same_values(a->y, b->y, a->count) && same_values(a->y_other, b->y_other, a->count) &&
           same_values(a->y_low, b->y_low, a->count) && same_values(a->y_low_other, b->y_low_other, a->count);
}

bool ql_figure_same_background(const QlFigure *a, const QlFigure *b)
{
    bool same = a->curves->len == b->curves->len && a->switches->len == b->switches->len &&
                a->zones->len == b->zones->len && a->image.values == b->image.values &&
                g_strcmp0(a->message, b->message) == 0 && strcmp(a->x.unit, b->x.unit) == 0 &&
                strcmp(a->y.unit, b->y.unit) == 0 && a->x.logarithmic == b->x.logarithmic &&
                a->y.logarithmic == b->y.logarithmic;
    for (guint i = 0; same && i < a->curves->len; i++)
        same = same_curve(&g_array_index(a->curves, QlCurve, i), &g_array_index(b->curves, QlCurve, i));
    for (guint i = 0; same && i < a->switches->len; i++) {
        const QlSwitch *p = &g_array_index(a->switches, QlSwitch, i),
                       *q = &g_array_index(b->switches, QlSwitch, i);
        same = strcmp(p->label, q->label) == 0 && same_pen(p->pen, q->pen) &&
               p->off_by_default == q->off_by_default;
    }
    for (guint i = 0; same && i < a->zones->len; i++) {
        const QlZone *p = &g_array_index(a->zones, QlZone, i), *q = &g_array_index(b->zones, QlZone, i);
        same = p->x.low == q->x.low && p->x.high == q->x.high && p->ink == q->ink;
    }
    return same;
}

QlText ql_axis_format(const QlAxisSpec *axis, double value)
{
    if (!g_str_has_prefix(axis->unit, "dB") && strcmp(axis->unit, "°") != 0)
        return *axis->unit ? ql_si(value, axis->unit, 4) : ql_general(value, 4);
    QlText text;
    g_snprintf(text.text, sizeof text.text, "%s%s %s", value < 0 ? "−" : "", ql_fixed(fabs(value), 1).text,
               axis->unit);
    return text;
}
