#include "core/model/supply.h"

const char *const ql_supply_keys[] = {"ac-earthed", "ac-two-wire", "dc", NULL};

const QlSupplyKind ql_supplies[QL_SUPPLY_COUNT] = {
    {.label = N_("AC mains with earth"),
     .explanation = N_("L, N and protective earth. 50 µH LISN, CISPR 32 class B."),
     .lisn = "50uH",
     .limit = "cispr32-b",
     .preset = "flyback",
     .usual = {&ql_x_cap_type, &ql_y_caps_type, &ql_dm_choke_type, &ql_cm_choke_type, &ql_x_cap_type}},
    {.label = N_("Two-wire AC"),
     .explanation = N_("No earth, so no Y capacitors. 50 µH LISN, CISPR 32 class B."),
     .lisn = "50uH",
     .limit = "cispr32-b",
     .preset = "flyback",
     .usual = {&ql_x_cap_type, &ql_dm_choke_type, &ql_cm_choke_type, &ql_x_cap_type}},
    {.label = N_("DC and vehicles"),
     .explanation = N_("A supply with + and −. 5 µH LISN, CISPR 25 class 5."),
     .lisn = "5uH",
     .limit = "cispr25-5",
     .preset = "dc-dc",
     .usual = {&ql_electrolytic_type, &ql_ceramic_type, &ql_inductor_type, &ql_cm_choke_type,
               &ql_ceramic_type}},
};

static const char *const dc_words[][2] = {
    {"L", "+"},
    {"N", "−"},
    {"L/N", "+/−"},
    {"CM = (L+N)/2", "CM"},
    {"DM = L−N", "DM"},
    {"Mains", N_("Supply")},
    {"Mains and limit", N_("Supply and limit")},
    {"Mains L", N_("Supply +")},
    {"Mains N", N_("Supply −")},
    {"Device L", N_("Device +")},
    {"Device N", N_("Device −")},
    {"Device and mains impedances", N_("Device and supply impedances")},
    {"Highest mains voltage", N_("Highest supply voltage")},
    {"Input, on this mains", N_("Input, on this supply")},
    {"Noise of the mains", N_("Noise of the supply")},
    {"Load the impedance of the mains", N_("Load the impedance of the supply")},
    {"Move Towards the Mains", N_("Move Towards the Supply")},
    {"Keep L and N equal", N_("Keep + and − equal")},
    {"L to earth", N_("+ to chassis")},
    {"N to earth", N_("− to chassis")},
    {"L to N", N_("+ to −")},
    {"L winding", N_("+ winding")},
    {"N winding", N_("− winding")},
    {"Leakage, L and N in series", N_("Leakage, both windings in series")},
    {"Shared lead to earth", N_("Shared lead to chassis")},
    {"Y capacitors", N_("To chassis")},
    {"X capacitor", N_("Capacitor")},
    {"I know its X capacitance", N_("I know its input capacitance")},
    {"I know its Y capacitance", N_("I know its capacitance to chassis")},
    {"Its own X capacitor", N_("Its own input capacitor")},
    {"Its own Y capacitors, each", N_("Its own capacitors to chassis, each")},
    {"Switch node to earth", N_("Switch node to chassis")},
    {"Rails to earth", N_("Rails to chassis")},
    {"Source on L", N_("Source on +")},
    {"Source on N", N_("Source on −")},
    {"Channel of L", N_("Channel of +")},
    {"Channel of N", N_("Channel of −")},
    {"This mains", N_("This supply")},
    {"In a shielded box at the inlet", N_("In a shielded box at the connector")},
    {"LISN voltages, with DM = L−N", N_("LISN voltages, with DM = (+) − (−)")},
};

const char *ql_supply_word(QlSupply supply, const char *text)
{
    g_return_val_if_fail(text, "");
    for (size_t i = 0; supply == QL_SUPPLY_DC && i < G_N_ELEMENTS(dc_words); i++)
        if (strcmp(text, dc_words[i][0]) == 0 || strcmp(text, _(dc_words[i][0])) == 0)
            return _(dc_words[i][1]);
    return _(text);
}

const char *ql_supply_line_name(QlSupply supply, QlLine line)
{
    return supply == QL_SUPPLY_DC && line <= QL_LINE_N ? dc_words[line][1] : ql_line_name(line);
}

char *ql_trace_name(const QlTrace *trace, QlSupply supply)
{
    g_return_val_if_fail(trace, NULL);
    if (trace->line == QL_LINE_UNSTATED || trace->detector == QL_DETECTOR_UNSTATED)
        return g_strdup(trace->title);
    return g_strdup_printf("%s %s", ql_supply_line_name(supply, trace->line),
                           ql_detector_abbreviation(trace->detector));
}

bool ql_stage_needs_earth(const QlStage *stage)
{
    g_return_val_if_fail(stage, false);
    const QlStageType *type = stage->type;
    if (type == &ql_part_type)
        return stage->values[0] >= QL_PLACE_TO_EARTH && stage->values[0] <= QL_PLACE_N_TO_EARTH;
    return type == &ql_y_caps_type || type == &ql_star_caps_type || type == &ql_feedthrough_type ||
           type == &ql_tapped_choke_type;
}

bool ql_supply_offers(QlSupply supply, const QlStage *stage)
{
    g_return_val_if_fail(stage, false);
    if (supply == QL_SUPPLY_DC)
        return stage->type != &ql_breaker_type && stage->type != &ql_x_cap_type;
    return stage->type != &ql_ceramic_type && stage->type != &ql_electrolytic_type &&
           !(supply == QL_SUPPLY_TWO_WIRE && ql_stage_needs_earth(stage));
}
