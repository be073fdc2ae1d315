#include "core/built/surroundings.h"

#include "core/math/dice.h"

/* Each quantity has its own random numbers, so that stating one leaves the others as they were. */
enum {
    EARTH_F,
    EARTH_SKEW,
    EARTH_OHM,
    EARTH_H,
    HAS_OWN_Y,
    OWN_Y_F,
    INPUT_KIND,
    INPUT_F,
    INPUT_OHM,
    INPUT_H,
    INDUCTOR_H,
    INDUCTOR_OHM,
    OWN_ESR,
    OWN_ESL,
    OWN_TOLERANCE,
    DEVICE_KIND,
    LEVEL,
    SLOPE,
    PHASE,
    LEVEL_WANDER,
    PHASE_WANDER,
    TYPED, /* and one more for each of a terminal's values */
};

/* A user who has Y capacitors in the device mostly draws them as a stage. */
#define OWN_Y_SHARE 0.02

bool ql_device_is_family(const QlTerminal *device)
{
    g_return_val_if_fail(device, false);
    return device->is_estimated || (device->preset && device->kind <= QL_TERMINAL_MEASURED);
}

static bool is_left_to_preset(const QlTerminal *device, size_t place)
{
    size_t first = place * QL_VALUES_PER_BRANCH;
    bool is_left = ql_device_is_family(device) && !device->open[place] && !device->branch_parts[place];
    for (size_t i = first; is_left && i < first + QL_VALUES_PER_BRANCH; i++)
        is_left = device->values[i] == device->preset->values[i];
    return device->is_estimated || is_left;
}

static const QlPreset *any_preset(guint64 seed)
{
    guint64 count = 1;
    while (ql_presets[count].key)
        count++;
    return ql_presets + ql_dice_mix(seed, DEVICE_KIND) % count;
}

static QlBranch earth_branch(const QlPreset *preset, guint64 seed, int line)
{
    double mean_f = sqrt(preset->values[2] * preset->values[QL_VALUES_PER_BRANCH + 2]),
           skew = 0.2 * ql_dice_normal(seed, EARTH_SKEW);
    return ql_capacitor(mean_f * exp(0.9 * ql_dice_normal(seed, EARTH_F) + (line ? skew : -skew)),
                        ql_dice_between(seed, EARTH_OHM, 2.5, 120),
                        ql_dice_between(seed, EARTH_H, 30e-9, 2e-6));
}

/* A film capacitor, a bulk capacitor, or one of those behind a lossy inductor. */
static void add_input(QlSections *sections, const QlPreset *preset, guint64 seed)
{
    double kind = ql_dice_uniform(seed, INPUT_KIND);
    ql_sections_add(sections, QL_SECTION_SHUNT)->shunt[QL_BRANCH_T] =
        ql_capacitor(kind < preset->film_share ? ql_dice_between(seed, INPUT_F, 68e-9, 2e-6)
                                               : ql_dice_between(seed, INPUT_F, 2e-6, 300e-6),
                     ql_dice_between(seed, INPUT_OHM, 0.05, 4), ql_dice_between(seed, INPUT_H, 30e-9, 1.5e-6));
    if (kind < 1 - preset->inductor_share)
        return;
    double each_h = ql_dice_between(seed, INDUCTOR_H, 12e-6, 700e-6) / 4;
    ql_sections_add(sections, QL_SECTION_WINDINGS)->windings =
        (QlWindings){.l_h = {each_h, each_h},
                     .mutual_h = -each_h,
                     .across_ohm = ql_dice_between(seed, INDUCTOR_OHM, 20, 4e3) / 2};
}

static QlBranch own_capacitor(double c_f, const double *settings, guint64 seed)
{
    return ql_capacitor(c_f * ql_dice_within(seed, OWN_TOLERANCE, settings[QL_SETTING_C_TOLERANCE]),
                        ql_dice_between(seed, OWN_ESR, 0.03, 1), ql_dice_between(seed, OWN_ESL, 10e-9, 100e-9));
}

QlSections ql_device_draw(const QlTerminal *device, const double *settings, guint64 earth_seed,
                          guint64 across_seed)
{
    QlSections sections;
    sections.count = 0;
    g_return_val_if_fail(device && settings && device->kind != QL_TERMINAL_NETWORK, sections);
    QlTerminal typed = *device;
    typed.preset = NULL;
    for (int i = 0; i < QL_TERMINAL_VALUES; i++) {
        bool to_earth = i < 2 * QL_VALUES_PER_BRANCH || i == QL_VALUE_STRAY_F || i == QL_VALUE_RAILS_F;
        if (i < QL_VALUE_L_DBUV || (i >= QL_VALUE_BOOST_H && i < QL_VALUE_MAINS_HZ))
            typed.values[i] *= ql_dice_within(to_earth ? earth_seed : across_seed, TYPED + (guint64)i,
                                              settings[QL_SETTING_STRAY_TOLERANCE]);
    }
    if (!ql_device_is_family(device))
        return ql_terminal_sections(&typed);

    const QlPreset *preset = device->preset ? device->preset : any_preset(earth_seed);
    QlSections known = ql_terminal_sections(&typed);
    if (is_left_to_preset(device, QL_BRANCH_T)) {
        add_input(&sections, preset, across_seed);
        known.at[0].shunt[QL_BRANCH_T].present = false;
    }
    for (int line = 0; line < 2; line++)
        if (is_left_to_preset(device, (size_t)line))
            known.at[0].shunt[line] = earth_branch(preset, earth_seed, line);
    sections.at[sections.count++] = known.at[0];

    bool may_have_y = !device->knows_own[0] && is_left_to_preset(device, QL_BRANCH_L);
    double y_f = may_have_y && ql_dice_uniform(earth_seed, HAS_OWN_Y) < OWN_Y_SHARE
                     ? ql_dice_between(earth_seed, OWN_Y_F, 220e-12, 15e-9)
                     : device->values[QL_VALUE_OWN_Y_F];
    if (y_f + device->values[QL_VALUE_OWN_X_F] > 0) {
        QlBranch *own = ql_sections_add(&sections, QL_SECTION_SHUNT)->shunt;
        own[QL_BRANCH_L] = own[QL_BRANCH_N] = own_capacitor(y_f, settings, earth_seed);
        own[QL_BRANCH_T] = own_capacitor(device->values[QL_VALUE_OWN_X_F], settings, across_seed);
    }
    return sections;
}

void ql_wander_draw(guint64 seed, const QlGrid *grid, float *values)
{
    g_return_if_fail(grid && values);
    /* Between knots half a decade apart, blended so that the variance stays 1. They lie at fixed frequencies,
     * and so the curve is the same on any grid. */
    const double knots_per_neper = 2 / G_LN10;
    double start = knots_per_neper * log(grid->hz[0]) + 100 + ql_dice_uniform(seed, 0),
           step =
               knots_per_neper * log(grid->hz[grid->count - 1] / grid->hz[0]) / (double)MAX(grid->count - 1, 1),
           ends[2] = {0};
    for (size_t i = 0, known = 0; i < grid->count; i++) {
        double place = start + step * (double)i;
        size_t knot = (size_t)place;
        for (size_t side = 0; knot != known && side < 2; side++)
            ends[side] = ql_dice_normal(seed, knot + side);
        known = knot;
        double t = place - (double)knot, share = t * t * (3 - 2 * t);
        values[i] = (float)((ends[0] + share * (ends[1] - ends[0])) / sqrt(1 - 2 * share * (1 - share)));
    }
}

/* A normal number whose quantile steps on by the golden ratio from one draw to the next (Tukey's lambda form).
 */
static double even_normal(guint64 seed, guint draw)
{
    double share = fmod(ql_dice_uniform(seed, LEVEL) + 0.6180339887498949 * draw, 1);
    share = CLAMP(share, 1e-4, 1 - 1e-4);
    return 4.91 * (pow(share, 0.14) - pow(1 - share, 0.14));
}

/* The real parts hold decibels, which become a complex value whose phase wanders. */
static void add_phase(guint64 seed, const QlGrid *grid, float *planes)
{
    float *re = planes, *im = planes + grid->stride, start = (float)(QL_TAU * ql_dice_uniform(seed, PHASE));
    ql_wander_draw(ql_dice_mix(seed, PHASE_WANDER), grid, im);
    for (size_t i = 0; i < grid->count; i++) {
        float size = expf(re[i] * (float)(G_LN10 / 20)), radians = start + 1.5F * im[i];
        re[i] = size * cosf(radians);
        im[i] = size * sinf(radians);
    }
}

void ql_mode_mix_draw(const QlTerminal *device, guint64 seed, guint draw, const QlGrid *grid, float *planes)
{
    g_return_if_fail(device && grid && planes);
    guint64 own = ql_dice_mix(seed, draw);
    /* DM = L - N is about as often above CM as below it, and a little less often at the highest frequencies. */
    double at_1_mhz_db = -7 + 10.5 * even_normal(seed, draw),
           per_decade_db = -2 + 8 * ql_dice_normal(own, SLOPE), lead_db = device->values[QL_VALUE_DOMINANCE_DB];
    ql_wander_draw(ql_dice_mix(own, LEVEL_WANDER), grid, planes);
    for (size_t i = 0; i < grid->count; i++) {
        double db = at_1_mhz_db + per_decade_db * log10f((float)(grid->hz[i] / 1e6)) + 5.5 * planes[i];
        /* Above band B a product's noise is seldom DM, whatever it is at the switching frequency. */
        planes[i] = (float)(device->dominant == QL_LINE_CM ? -lead_db - fabs(db) / 2
                            : device->dominant == QL_LINE_DM && grid->hz[i] <= 1.05 * QL_BAND_B_STOP_HZ
                                ? lead_db + fabs(db) / 2
                                : db);
    }
    add_phase(own, grid, planes);
}

void ql_bypass_draw(QlBuild build, guint64 seed, guint draw, const QlGrid *grid, float *planes)
{
    g_return_if_fail(grid && planes);
    guint64 own = ql_dice_mix(seed, draw);
    const double rises_from_hz = 3e6;
    double loss_db = (build == QL_BUILD_OPEN ? 57 : 78) + 7 * even_normal(seed, draw),
           rise_db_per_decade = 25 * ql_dice_uniform(own, SLOPE);
    ql_wander_draw(ql_dice_mix(own, LEVEL_WANDER), grid, planes);
    for (size_t i = 0; i < grid->count; i++) {
        double decades = grid->hz[i] > rises_from_hz ? log10f((float)(grid->hz[i] / rises_from_hz)) : 0;
        planes[i] = (float)fmin(-loss_db + rise_db_per_decade * decades + 2.5 * planes[i], -15);
    }
    add_phase(own, grid, planes);
}
