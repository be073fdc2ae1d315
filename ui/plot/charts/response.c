#include "ui/plot/charts/charts.h"

QlPen ql_scattering_pen(int term, bool modal)
{
    static const QlInk inks[2][4] = {{QL_INK_L, QL_INK_N, QL_INK_ACROSS, QL_INK_ACROSS},
                                     {QL_INK_CM, QL_INK_DM, QL_INK_CONVERSION, QL_INK_CONVERSION}};
    static const QlDash dashes[] = {QL_DASH_SOLID, QL_DASH_SOLID, QL_DASH_LONG, QL_DASH_DOTS};
    return (QlPen){inks[modal][term % 4], dashes[term % 4], term % 4 == 1 && !modal ? 2.4 : 1.6, 1};
}

static double *term_db(QlFigure *figure, const QlScattering *scattering, int term, bool modal)
{
    double *db = ql_figure_array(figure, scattering->grid->count);
    for (size_t i = 0; i < scattering->grid->count; i++)
        db[i] = ql_db(sqrt(ql_norm(ql_scattering_term(scattering, term, modal, i))));
    return db;
}

static bool is_zero_throughout(const double *db, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (db[i] > QL_FLOOR_DB + 100)
            return false;
    return true;
}

QlFigure *ql_chart_scattering(QlChartInput input)
{
    QlFigure *figure = ql_chart_begin(input, input.modal ? _("Modal S-parameters") : _("Circuit S-parameters"),
                                      (QlAxisSpec){false, "dB", {-100, 0}});
    const QlScattering *scattering = input.analysis->scattering;
    const QlGrid *grid = scattering->grid;
    if (input.analysis->project->filter->len == 0) {
        figure->message = _("There is no filter yet.");
        figure->offer = _("Find Filters…");
        figure->offer_action = "win.view::design/library";
    }

    for (int term = 0; term <= QL_TERM_CD21; term++) {
        const char *name = ql_figure_text(figure, "%s", ql_scattering_term_name(term, input.modal).text);
        QlCurve curve = {name,         {name},   ql_scattering_pen(term, input.modal),
                         grid->count,  grid->hz, term_db(figure, scattering, term, input.modal),
                         .moves = true};
        /* A balanced filter converts nothing; the legend says so, since there is no curve to see. */
        const char *label = is_zero_throughout(curve.y, curve.count) && !isnan(curve.y[0])
                                ? ql_figure_text(figure, "%s = 0", name)
                                : name;
        ql_figure_add_switch(figure, (QlSwitch){name, label, curve.pen});
        g_array_prepend_val(figure->curves, curve);
    }
    ql_figure_fit(figure, (QlRange){fmin(ql_figure_extent(figure, 2).low, -40), 0}, (QlRange){-160, 0}, 40);
    figure->y.range.high = -0.04 * figure->y.range.low;

    for (int term = 0; input.pinned && term <= QL_TERM_CD21; term++) {
        const QlScattering *ghost = input.pinned->scattering;
        QlCurve curve = {NULL,
                         {g_array_index(figure->switches, QlSwitch, term).key},
                         ql_scattering_pen(term, input.modal),
                         ghost->grid->count,
                         ghost->grid->hz,
                         term_db(figure, ghost, term, input.modal)};
        curve.pen.alpha = 0.3;
        ql_figure_add(figure, curve);
    }
    return figure;
}

const char *ql_pi_term_name(QlPiTerm term)
{
    return (const char *[]){"Z_L", "Z_N", "Z_T", "Z_CM", "Z_DM", "Z_TM"}[term];
}

QlPen ql_pi_term_pen(QlPiTerm term)
{
    static const QlInk inks[] = {QL_INK_L, QL_INK_N, QL_INK_ACROSS, QL_INK_CM, QL_INK_DM, QL_INK_CONVERSION};
    return (QlPen){inks[term], QL_DASH_SOLID, term == QL_Z_N ? 2.4 : 1.6, 1};
}

static void add_impedances(QlFigure *figure, const QlPiImpedances *pi, bool modal, QlSwitch owner)
{
    QlPiTerm first = modal ? QL_Z_CM : QL_Z_L;
    for (int k = 3; k-- > 0;) {
        QlPiTerm term = first + k;
        double *ohm = ql_figure_array(figure, pi->grid->count);
        for (size_t i = 0; i < pi->grid->count; i++)
            ohm[i] = sqrt(ql_norm(pi->ohm[term][i]));
        QlPen pen = ql_pi_term_pen(term);
        pen.dash = owner.pen.dash;
        pen.alpha = owner.pen.alpha;
        const char *label =
            owner.label ? ql_figure_text(figure, "%s %s", ql_pi_term_name(term), owner.label) : NULL;
        ql_figure_add(
            figure,
            (QlCurve){label, {ql_pi_term_name(term), owner.key}, pen, pi->grid->count, pi->grid->hz, ohm});
    }
}

QlFigure *ql_chart_impedances(QlChartInput input)
{
    QlFigure *figure = ql_chart_begin(input, ql_chart_word(input, N_("Device and mains impedances")),
                                      (QlAxisSpec){true, "Ω", {0.1, 1e5}});
    QlSwitch device = {"device", _("Device"), {QL_INK_TEXT, QL_DASH_SOLID, 1.2, 1}},
             mains = {"mains", ql_chart_word(input, N_("Mains")), {QL_INK_TEXT, QL_DASH_LONG, 1.2, 1}};

    for (QlPiTerm term = input.modal ? QL_Z_CM : QL_Z_L; term <= (input.modal ? QL_Z_TM : QL_Z_T); term++)
        ql_figure_add_switch(figure,
                             (QlSwitch){ql_pi_term_name(term), ql_pi_term_name(term), ql_pi_term_pen(term)});
    ql_figure_add_switch(figure, device);
    ql_figure_add_switch(figure, mains);
    add_impedances(figure, input.analysis->mains_ohm, input.modal, mains);
    add_impedances(figure, input.analysis->device_ohm, input.modal, device);
    ql_figure_fit(figure, ql_figure_extent(figure, 0), (QlRange){1e-3, 1e6}, 2);

    if (input.pinned && input.pinned->device_ohm != input.analysis->device_ohm)
        add_impedances(figure, input.pinned->device_ohm, input.modal,
                       (QlSwitch){"device", NULL, {.alpha = 0.3}});
    return figure;
}
