#include "core/model/converter.h"

static const QlChoice topologies[] = {
    {"buck", N_("Buck")}, {"flyback", N_("Flyback")}, {"boost_pfc", N_("Boost PFC")}, {NULL}};

const char *const ql_terminal_keys[] = {"pi", "measured", "lisn", "network", "converter", NULL};
const char *const ql_branch_keys[] = {"z_l", "z_n", "z_t", NULL};

const QlLisn ql_lisns[] = {
    {"50uH", N_("50 µH LISN"), 50e-6, 0},
    {"50uH+5", N_("50 µH + 5 Ω LISN"), 50e-6, 5, .nominal = 1},
    {"5uH", N_("5 µH LISN"), 5e-6, 0, .nominal = 2},
    {"50ohm", N_("50 Ω"), 0, 0, .nominal = 3},
    {"50uH-parts", N_("50 µH LISN, real parts"), 50e-6, 0, 1e-6, 0.1e-6, 0},
    {"50uH+5-parts", N_("50 µH + 5 Ω, real parts"), 50e-6, 5, 8e-6, 0.25e-6, 1},
    {"5uH-parts", N_("5 µH LISN, real parts"), 5e-6, 0, 1e-6, 0.1e-6, 2},
    {NULL},
};

#define BRANCH_PARAMS(high_f)                                                            \
    {"r", N_("Resistance"), "Ω", 10e-3, 10e3}, {"l", N_("Inductance"), "H", 1e-9, 1e-3}, \
    {                                                                                    \
        "c", N_("Capacitance"), "F", 1e-12, high_f                                       \
    }

const QlParam ql_terminal_params[QL_TERMINAL_VALUES] = {
    BRANCH_PARAMS(100e-9),
    BRANCH_PARAMS(100e-9),
    BRANCH_PARAMS(1e-3),
    {"dbuv", N_("L level"), "dBµV", 20, 160, 100, QL_SCALE_LINEAR},
    {"deg", N_("L phase"), "°", -180, 180, 0, QL_SCALE_LINEAR},
    {"dbuv", N_("N level"), "dBµV", 20, 160, 100, QL_SCALE_LINEAR},
    {"deg", N_("N phase"), "°", -180, 180, 0, QL_SCALE_LINEAR},
    {"dominance_db", N_("By at least"), "dB", 0, 40, 10, QL_SCALE_LINEAR},
    {"y_capacitance", N_("Its own Y capacitors, each"), "F", 47e-12, 100e-9, 0},
    {"x_capacitance", N_("Its own X capacitor"), "F", 1e-9, 22e-6, 0},
    {"topology", N_("Topology"), "", .scale = QL_SCALE_CHOICE, .choices = topologies},
    {"switching", N_("Switching frequency"), "Hz", 10e3, 5e6, .bounded = true},
    {"duty", N_("Duty cycle"), "", 0.02, 0.95, 0, QL_SCALE_LINEAR, .bounded = true},
    {"rise", N_("Turn-on time"), "s", 1e-9, 1e-6},
    {"fall", N_("Turn-off time"), "s", 1e-9, 1e-6},
    {"voltage", N_("Input voltage"), "V", 1, 1000},
    {"output_voltage", N_("Output voltage"), "V", 50, 1000},
    {"current", N_("Switch current"), "A", 0.01, 100},
    {"l_boost", N_("Boost inductor"), "H", 10e-6, 10e-3},
    {"c_in", N_("Input capacitor"), "F", 10e-9, 1e-3},
    {"c_stray", N_("Switch node to earth"), "F", 0.1e-12, 1e-9},
    {"esr", N_("ESR"), "Ω", 1e-3, 10, .parasitic = true},
    {"esl", N_("ESL"), "H", 0.1e-9, 1e-6, .parasitic = true},
    {"c_rails", N_("Rails to earth"), "F", 1e-12, 10e-9, .parasitic = true},
    {"mains_frequency", N_("Mains frequency"), "Hz", 45, 800, .parasitic = true, .bounded = true},
};

/* Orders of magnitude: stray capacitance to earth, a little uneven, and the input capacitor with its wiring. */
const QlPreset ql_presets[] = {
    {"flyback", N_("Flyback supply"), {15, 250e-9, 60e-12, 15, 250e-9, 75e-12, 1.2, 120e-9, 47e-6}, 0.2, 0.3},
    {"pfc", N_("Boost PFC"), {10, 200e-9, 150e-12, 10, 200e-9, 180e-12, 0.1, 60e-9, 680e-9}, 0.45, 0.3},
    {"dc-dc", N_("DC-DC converter"), {5, 100e-9, 30e-12, 5, 100e-9, 100e-12, 0.02, 20e-9, 10e-6}, 0.2, 0.25},
    {"motor-drive",
     N_("Motor drive"),
     {20, 1.5e-6, 1.5e-9, 20, 1.5e-6, 1.7e-9, 0.15, 200e-9, 470e-6},
     0.25,
     0.25},
    {NULL},
};

const QlLisn *ql_lisn_find(const char *key)
{
    for (const QlLisn *lisn = ql_lisns; lisn->key; lisn++)
        if (strcmp(lisn->key, key) == 0)
            return lisn;
    return NULL;
}

const QlPreset *ql_preset_find(const char *key)
{
    for (const QlPreset *preset = ql_presets; preset->key; preset++)
        if (strcmp(preset->key, key) == 0)
            return preset;
    return NULL;
}

QlTerminal *ql_terminal_new(QlTerminalKind kind)
{
    QlTerminal *terminal = g_new(QlTerminal, 1);
    *terminal = (QlTerminal){kind, .lisn = ql_lisns, .open = {true, true, true}, .dominant = QL_LINE_UNSTATED};
    terminal->stages = ql_stages_new();
    terminal->ends = g_ptr_array_new_with_free_func(ql_terminal_free);
    for (int i = 0; i < QL_TERMINAL_VALUES; i++)
        terminal->values[i] = ql_terminal_params[i].initial;
    return terminal;
}

QlTerminal *ql_terminal_copy(const QlTerminal *terminal)
{
    if (!terminal)
        return NULL;
    QlTerminal *copy = g_memdup2(terminal, sizeof *terminal);
    ql_part_ref(copy->two_port);
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        ql_part_ref(copy->branch_parts[i]);
    ql_survey_ref(copy->survey);
    ql_emissions_ref(copy->emissions);
    copy->name = g_strdup(terminal->name);
    copy->stages = ql_stages_copy(terminal->stages);
    copy->ends = g_ptr_array_new_full(terminal->ends->len, ql_terminal_free);
    for (guint i = 0; i < terminal->ends->len; i++)
        g_ptr_array_add(copy->ends, ql_terminal_copy(ql_terminal_end(terminal, i)));
    copy->measured_on = ql_terminal_copy(terminal->measured_on);
    return copy;
}

static void drop_impedance_files(QlTerminal *terminal)
{
    g_clear_pointer(&terminal->two_port, ql_part_unref);
    terminal->is_estimated = false;
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        g_clear_pointer(&terminal->branch_parts[i], ql_part_unref);
}

void ql_terminal_free(void *terminal)
{
    QlTerminal *self = terminal;
    if (!self)
        return;
    drop_impedance_files(self);
    ql_survey_unref(self->survey);
    ql_emissions_unref(self->emissions);
    ql_terminal_free(self->measured_on);
    g_array_unref(self->stages);
    g_ptr_array_unref(self->ends);
    g_free(self->name);
    g_free(self);
}

/* Makes a network or a converter a plain pi network. A converter's impedance stays as the nearest preset. */
static void flatten(QlTerminal *terminal)
{
    if (terminal->kind != QL_TERMINAL_NETWORK && terminal->kind != QL_TERMINAL_CONVERTER)
        return;
    if (terminal->kind == QL_TERMINAL_CONVERTER)
        ql_terminal_apply_preset(
            terminal, ql_preset_find((const char *[]){"dc-dc", "flyback",
                                                      "pfc"}[(int)terminal->values[QL_VALUE_TOPOLOGY]]));
    terminal->kind = QL_TERMINAL_PI;
    g_array_set_size(terminal->stages, 0);
    g_ptr_array_set_size(terminal->ends, 0);
}

void ql_terminal_apply_preset(QlTerminal *terminal, const QlPreset *preset)
{
    g_return_if_fail(preset);
    drop_impedance_files(terminal);
    memcpy(terminal->values, preset->values, sizeof preset->values);
    memset(terminal->open, 0, sizeof terminal->open);
    terminal->preset = preset;
}

void ql_terminal_set_two_port(QlTerminal *terminal, const QlPart *part)
{
    flatten(terminal);
    drop_impedance_files(terminal);
    terminal->two_port = ql_part_ref(part);
    terminal->preset = NULL;
    if (terminal->kind == QL_TERMINAL_LISN)
        terminal->kind = QL_TERMINAL_PI;
}

void ql_terminal_set_branch_part(QlTerminal *terminal, QlBranchPlace place, const QlPart *part)
{
    flatten(terminal);
    if (terminal->kind == QL_TERMINAL_LISN) {
        /* The first measured line of a LISN stands for both until the other is given. */
        terminal->kind = QL_TERMINAL_PI;
        if (place != QL_BRANCH_T)
            ql_terminal_set_branch_part(terminal, 1 - place, part);
    }
    g_clear_pointer(&terminal->two_port, ql_part_unref);
    ql_part_unref(terminal->branch_parts[place]);
    terminal->branch_parts[place] = ql_part_ref(part);
    terminal->open[place] = false;
    if (terminal->branch_parts[0] && terminal->branch_parts[1] && terminal->branch_parts[2])
        terminal->preset = NULL;
}

static void take_first_case(QlTerminal *terminal)
{
    const QlSurvey *survey = terminal->kind == QL_TERMINAL_MEASURED ? terminal->survey : NULL;
    ql_emissions_unref(terminal->emissions);
    terminal->emissions = survey && survey->cases->len ? ql_emissions_ref(ql_survey_case(survey, 0)) : NULL;
}

bool ql_terminal_set_scans(QlTerminal *terminal, const GPtrArray *scans, const QlTerminal *measured_on,
                           GError **error)
{
    g_return_val_if_fail(terminal && scans, false);
    QlSurvey *survey = scans->len ? ql_survey_new(scans, error) : NULL;
    if (scans->len && !survey)
        return false;
    ql_survey_unref(terminal->survey);
    terminal->survey = survey;
    take_first_case(terminal);
    if (survey && !terminal->measured_on)
        terminal->measured_on = measured_on ? ql_terminal_copy(measured_on) : ql_terminal_new(QL_TERMINAL_LISN);
    return true;
}

GPtrArray *ql_terminal_copy_scans(const QlTerminal *terminal)
{
    g_return_val_if_fail(terminal, NULL);
    return ql_scans_copy(terminal->survey ? terminal->survey->scans : NULL);
}

void ql_terminal_make_measured(QlTerminal *terminal)
{
    g_return_if_fail(terminal);
    flatten(terminal);
    terminal->kind = QL_TERMINAL_MEASURED;
    terminal->has_source[0] = terminal->has_source[1] = false;
    take_first_case(terminal);
}

QlSections ql_terminal_sections(const QlTerminal *terminal)
{
    if (terminal->kind == QL_TERMINAL_CONVERTER)
        return ql_converter_sections(terminal);
    QlSections sections;
    sections.count = 0;
    QlBranch *shunt = ql_sections_add(&sections, QL_SECTION_SHUNT)->shunt;

    if (terminal->kind == QL_TERMINAL_LISN) {
        const QlLisn *lisn = terminal->lisn;
        shunt[QL_BRANCH_L] = shunt[QL_BRANCH_N] =
            (QlBranch){lisn->l_h > 0, .r_ohm = lisn->r_ohm, .l_h = lisn->l_h, .c_f = lisn->supply_f,
                       .across_ohm = lisn->coupling_f > 0 ? 0 : QL_REFERENCE_OHM};
        if (lisn->coupling_f > 0) {
            shunt = ql_sections_add(&sections, QL_SECTION_SHUNT)->shunt;
            shunt[QL_BRANCH_L] = shunt[QL_BRANCH_N] =
                ql_capacitor(lisn->coupling_f, 1 / (1 / QL_REFERENCE_OHM + 1 / 1e3), 0);
        }
        return sections;
    }
    for (size_t i = 0; i < QL_BRANCH_COUNT; i++) {
        const double *v = terminal->values + i * QL_VALUES_PER_BRANCH;
        const QlPart *part = terminal->branch_parts[i];
        shunt[i] = (QlBranch){!terminal->open[i], v[0], v[1], v[2], .measured = part ? part->impedance : NULL};
    }
    const double *own_f = terminal->values + QL_VALUE_OWN_Y_F;
    if (terminal->preset && own_f[0] + own_f[1] > 0) {
        shunt = ql_sections_add(&sections, QL_SECTION_SHUNT)->shunt;
        shunt[QL_BRANCH_L] = shunt[QL_BRANCH_N] = ql_capacitor(own_f[0], 0, 0);
        shunt[QL_BRANCH_T] = ql_capacitor(own_f[1], 0, 0);
    }
    return sections;
}

bool ql_terminal_is_noisy(const QlTerminal *terminal)
{
    for (guint i = 0; i < terminal->ends->len; i++)
        if (ql_terminal_is_noisy(ql_terminal_end(terminal, i)))
            return true;
    return terminal->kind == QL_TERMINAL_CONVERTER || terminal->emissions || terminal->has_source[0] ||
           terminal->has_source[1];
}

bool ql_terminal_contains(const QlTerminal *terminal, guint id)
{
    for (guint i = 0; i < terminal->ends->len; i++)
        if (ql_terminal_contains(ql_terminal_end(terminal, i), id))
            return true;
    return terminal->id == id;
}

static void add_outlets(GPtrArray *outlets, const QlTerminal *terminal)
{
    g_ptr_array_add(outlets, (void *)terminal);
    for (guint i = 0; i < terminal->ends->len; i++)
        add_outlets(outlets, ql_terminal_end(terminal, i));
}

GPtrArray *ql_terminal_outlets(const QlTerminal *terminal)
{
    GPtrArray *outlets = g_ptr_array_new();
    add_outlets(outlets, terminal);
    return outlets;
}

void ql_terminal_walk(QlTerminal *terminal, void (*visit)(QlTerminal *terminal, void *data), void *data)
{
    visit(terminal, data);
    for (guint i = 0; i < terminal->ends->len; i++)
        ql_terminal_walk(ql_terminal_end(terminal, i), visit, data);
    if (terminal->measured_on)
        ql_terminal_walk(terminal->measured_on, visit, data);
}
