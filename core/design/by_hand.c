#include "core/design/by_hand.h"

#include "core/math/eseries.h"
#include "core/model/choke.h"
#include "core/model/library.h"

#define LARGEST_Y_F 47e-9
#define LARGEST_X_F 1e-6
#define LARGEST_CERAMIC_F 10e-6

static double preferred(double value, int direction)
{
    return ql_series_step(QL_SERIES_E6, value * (1 - direction * 1e-6), direction);
}

/* What resonates with `other` at the corner. */
static double partner(double corner_hz, double other)
{
    return 1 / (pow(QL_TAU * corner_hz, 2) * other);
}

static void add(GArray *filter, const QlStageType *type, double value, const QlProject *project)
{
    QlStage stage = ql_generic_stage(type, CLAMP(value, type->params->low, type->params->high),
                                     project->settings[QL_SETTING_CURRENT_A], project->basis);
    g_array_append_val(filter, stage);
}

static void choose_values(QlHandDesign *design, const QlProject *project)
{
    double y_f = design->most_y_f >= ql_y_caps_type.params->low
                     ? preferred(fmin(design->most_y_f, LARGEST_Y_F), -1)
                     : 0,
           leakage_h = 0;
    if (!isnan(design->corner_hz[0])) {
        if (y_f > 0)
            add(design->filter, &ql_y_caps_type, y_f, project);
        add(design->filter, &ql_cm_choke_type,
            y_f > 0 ? preferred(partner(design->corner_hz[0], 2 * y_f), 1) : INFINITY, project);
        const QlStage *choke = ql_stage_at(design->filter, design->filter->len - 1);
        leakage_h = 2 * choke->values[0] * (1 - ql_choke_coupling(choke));
    }
    if (isnan(design->corner_hz[1]))
        return;
    /* The choke's leakage is the DM inductor, unless the capacitor would grow too large with it. */
    bool is_dc = project->supply == QL_SUPPLY_DC;
    double x_f = fmin(partner(design->corner_hz[1], fmax(leakage_h, is_dc ? 2e-6 : 10e-6)),
                      is_dc ? LARGEST_CERAMIC_F : LARGEST_X_F),
           missing_h = partner(design->corner_hz[1], x_f) - leakage_h;
    if (missing_h > 1e-6)
        add(design->filter, is_dc ? &ql_inductor_type : &ql_dm_choke_type,
            preferred(missing_h / (is_dc ? 1 : 2), 1), project);
    add(design->filter, is_dc ? &ql_ceramic_type : &ql_x_cap_type, preferred(x_f, 1), project);
}

/* Raises the attenuation of that mode to what this case needs, at the nearest point of the design's grid. */
static void require_for(QlHandDesign *design, const QlAim *aim, QlSolver *solver, int mode, double spare_db)
{
    g_autoptr(QlPrediction) bare = ql_predict(solver, aim->project, aim->grid, QL_METHOD_UNFILTERED);
    for (size_t i = 0; i < aim->grid->count; i++) {
        double db = -INFINITY, hz = aim->grid->hz[i];
        for (int k = 0; k < aim->count; k++)
            db = fmax(db, bare->levels[k].upper_dbuv[QL_LINE_CM + mode][i] - aim->limits_dbuv[k][i] + spare_db);
        double *required =
            &design->required_db[mode][ql_nearest_index(design->grid->hz, design->grid->count, hz)];
        *required = isfinite(db) ? fmax(*required, db) : *required;
        if (db > 0)
            design->corner_hz[mode] = fmin(design->corner_hz[mode], hz * pow(10, -db / 40));
    }
}

/* A scan through a filter tells the source only roughly, and at the filter's notches not at all. */
static bool is_outdone(const QlTarget *target, const QlAim *aim)
{
    const QlEmissions *own = aim->project->device->emissions;
    for (guint i = 0; own && own->setup->taken_with && i < target->aims->len; i++) {
        const QlEmissions *other = ql_target_aim(target, i)->project->device->emissions;
        if (other && !other->setup->taken_with && g_strcmp0(other->setup->state, own->setup->state) == 0)
            return true;
    }
    return false;
}

QlHandDesign *ql_design_by_hand(const QlTarget *target, QlSolver *solver)
{
    const double *s = target->project->settings;
    const QlGrid *grid = ql_target_aim(target, 0)->grid;
    QlHandDesign *design = g_new(QlHandDesign, 1);
    *design = (QlHandDesign){ql_grid_ref(grid), .corner_hz = {NAN, NAN}, .filter = ql_stages_new()};
    design->most_y_f = s[QL_SETTING_LEAKAGE_A] / (QL_TAU * s[QL_SETTING_MAINS_HZ] * s[QL_SETTING_MAINS_VOLT] *
                                                  (1 + s[QL_SETTING_C_TOLERANCE] / 100));
    design->most_y_f = target->project->supply == QL_SUPPLY_TWO_WIRE ? 0 : design->most_y_f;

    /* On a line, CM may take 1/n of the limit, and DM/2 the rest. */
    double n = fmax(s[QL_SETTING_SPLIT], 1.1);
    const double split_db[] = {ql_db(n), ql_db(n / (n - 1)) - QL_DB_OF_TWO};
    for (int mode = 0; mode < 2; mode++) {
        design->required_db[mode] = g_new(double, grid->count);
        for (size_t i = 0; i < grid->count; i++)
            design->required_db[mode][i] = NAN;
        for (guint i = 0; i < target->aims->len; i++)
            if (!is_outdone(target, ql_target_aim(target, i)))
                require_for(design, ql_target_aim(target, i), solver, mode,
                            s[QL_SETTING_MARGIN_DB] + split_db[mode]);
    }
    choose_values(design, target->project);
    return design;
}

void ql_hand_design_free(void *design)
{
    QlHandDesign *self = design;
    ql_grid_unref(self->grid);
    g_free(self->required_db[0]);
    g_free(self->required_db[1]);
    g_array_unref(self->filter);
    g_free(self);
}

char *ql_hand_design_describe(const QlHandDesign *design)
{
    GString *text = g_string_new(NULL);
    for (int mode = 0; mode < 2; mode++) {
        if (isnan(design->corner_hz[mode]))
            g_string_append_printf(text, _("%s needs no attenuation."), ql_line_name(QL_LINE_CM + mode));
        else
            g_string_append_printf(text, _("%s needs a corner at %s."), ql_line_name(QL_LINE_CM + mode),
                                   ql_si(design->corner_hz[mode], "Hz", 3).text);
        g_string_append_c(text, ' ');
    }
    if (design->most_y_f > 0 && isfinite(design->most_y_f))
        g_string_append_printf(text, _("The leakage limit allows %s per line, with its tolerance."),
                               ql_si(design->most_y_f, "F", 2).text);
    return g_strchomp(g_string_free(text, FALSE));
}
