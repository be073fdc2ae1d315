#include "ui/widgets/plot_link.h"

struct _QlPlotLink {
    GObject parent;
    double cursor;
    QlRange range; /* empty while nothing is zoomed */
};

G_DEFINE_FINAL_TYPE(QlPlotLink, ql_plot_link, G_TYPE_OBJECT)

QlPlotLink *ql_plot_link_new(void)
{
    return g_object_new(QL_TYPE_PLOT_LINK, NULL);
}

double ql_plot_link_cursor(QlPlotLink *self)
{
    return self->cursor;
}

void ql_plot_link_set_cursor(QlPlotLink *self, double x)
{
    if (x == self->cursor || (isnan(x) && isnan(self->cursor)))
        return;
    self->cursor = x;
    g_signal_emit_by_name(self, "moved");
}

bool ql_plot_link_is_zoomed(QlPlotLink *self)
{
    return self->range.high > self->range.low;
}

QlRange ql_plot_link_range(QlPlotLink *self, QlRange whole)
{
    return ql_plot_link_is_zoomed(self) ? self->range : whole;
}

void ql_plot_link_zoom(QlPlotLink *self, QlRange range)
{
    self->range = range;
    g_signal_emit_by_name(self, "zoomed");
}

void ql_plot_link_reset(QlPlotLink *self)
{
    ql_plot_link_zoom(self, (QlRange){0, 0});
}

void ql_plot_link_jump(QlPlotLink *self, double hz)
{
    ql_plot_link_zoom(self, (QlRange){hz / 1.6, hz * 1.6});
    ql_plot_link_set_cursor(self, hz);
}

static void ql_plot_link_class_init(QlPlotLinkClass *klass)
{
    g_signal_new("moved", QL_TYPE_PLOT_LINK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("zoomed", QL_TYPE_PLOT_LINK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void ql_plot_link_init(QlPlotLink *self)
{
    self->cursor = NAN;
}
