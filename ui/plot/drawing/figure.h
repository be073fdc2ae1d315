/* What a pane shows, as plain data. The screen and every export draw the same figure. */
#pragma once

#include "core/math/si.h"
#include "ui/plot/drawing/theme.h"

typedef struct {
    double low, high;
} QlRange;

typedef struct {
    bool logarithmic;
    const char *unit;
    QlRange range;
    bool counts; /* ticks only at whole numbers */
} QlAxisSpec;

typedef enum {
    QL_DASH_SOLID,
    QL_DASH_LONG,
    QL_DASH_DOTS,
    QL_DASH_MIXED,
} QlDash;

typedef struct {
    QlInk ink;
    QlDash dash;
    double width, alpha;
} QlPen;

#define QL_MOST_KEYS 3

typedef struct {
    const char *label;              /* in the readout; NULL for none */
    const char *keys[QL_MOST_KEYS]; /* the switches that all have to be on */
    QlPen pen;
    size_t count;
    const double *x;       /* rising */
    const double *y;       /* NAN leaves a gap */
    const double *y_other; /* optional: the higher of this and y is drawn */
    const double *y_low;   /* optional: the area down to this is shaded */
    bool dots;             /* points, not a line */
    bool moves;            /* changes during a drag; the rest is drawn once */
    bool users_label;
    const double *y_low_other; /* optional: to y_low what y_other is to y */
} QlCurve;

/* An entry of the legend. */
typedef struct {
    const char *key, *label;
    QlPen pen;
    bool off_by_default, users_label;
} QlSwitch;

typedef struct {
    double x, y;
    QlInk ink;
    const char *label; /* may be NULL */
} QlMarker;

/* A stretch of the x axis with something to say, such as "no data". */
typedef struct {
    QlRange x;
    QlInk ink;
    const char *label;
} QlZone;

/* Values on a regular grid between the ends of both axes' ranges, the lowest y first. */
typedef struct {
    int columns, rows;
    const double *values;
    QlRange range;
    const char *unit;
    bool diverging; /* coloured by sign, with a contour at zero */
} QlImage;

typedef struct {
    const char *title;
    QlAxisSpec x, y;
    GArray *curves, *switches, *markers, *zones;
    QlImage image;       /* optional */
    const char *message; /* shown in the middle */
    /* Optional: what would fill an empty figure, as a label and the detailed name of a window's action. */
    const char *offer, *offer_action;
    GArray *kept;
} QlFigure;

QlFigure *ql_figure_new(const char *title, QlAxisSpec x, QlAxisSpec y);
void ql_figure_free(QlFigure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlFigure, ql_figure_free)

/* Curves only point to their data; these tie the data's life to the figure's. */
void *ql_figure_keep(QlFigure *figure, void *data, GDestroyNotify free_data);
double *ql_figure_array(QlFigure *figure, size_t count);
const char *ql_figure_text(QlFigure *figure, const char *format, ...) G_GNUC_PRINTF(2, 3);

void ql_figure_add(QlFigure *figure, QlCurve curve);
/* A key that is already there is not added again. */
void ql_figure_add_switch(QlFigure *figure, QlSwitch entry);
/* A curve with a switch of its own, under its first key and its label. */
void ql_figure_add_switched(QlFigure *figure, QlCurve curve, bool off_by_default);

static inline double ql_curve_y(const QlCurve *curve, size_t i)
{
    return curve->y_other && curve->y_other[i] > curve->y[i] ? curve->y_other[i] : curve->y[i];
}

/* The lower edge of a shaded curve, as a curve. */
static inline QlCurve ql_curve_lower_edge(const QlCurve *curve)
{
    return (QlCurve){.count = curve->count, .x = curve->x, .y = curve->y_low, .y_other = curve->y_low_other};
}

/* The lowest and highest y inside the x range, over the curves from `first` on; low > high if there is none. */
QlRange ql_figure_extent(const QlFigure *figure, guint first);
/* Sets the y range to round values about `extent`, within `bounds`, at least `least` wide (decades if
 * logarithmic). */
void ql_figure_fit(QlFigure *figure, QlRange extent, QlRange bounds, double least);

static inline QlAxisSpec ql_frequency_axis(QlSpan span)
{
    return (QlAxisSpec){true, "Hz",
                        span.stop_hz > span.start_hz ? (QlRange){span.start_hz, span.stop_hz}
                                                     : (QlRange){span.start_hz / 2, span.start_hz * 2}};
}

/* How a figure is looked at. */
typedef struct {
    QlRange x, y;
    GHashTable *flipped; /* keys of switches that are not at their default; may be NULL */
} QlView;

static inline QlView ql_figure_view(const QlFigure *figure)
{
    return (QlView){figure->x.range, figure->y.range};
}

bool ql_switch_is_on(const QlSwitch *entry, const QlView *view);
bool ql_curve_is_shown(const QlCurve *curve, const QlFigure *figure, const QlView *view);

/* Whether everything that does not move looks the same in both. */
bool ql_figure_same_background(const QlFigure *a, const QlFigure *b);

QlText ql_axis_format(const QlAxisSpec *axis, double value);
