#include "ui/plot/charts/glossary.h"

#include "core/base.h"

static const char *const terms[][2] = {
    {"Z_CM", N_("The impedance from both lines together to earth")},
    {"Z_DM",
     N_("The impedance between the two lines, for a current that goes out on one and back on the other")},
    {"Z_TM",
     N_("The impedance through which one mode turns into the other. It is infinite if the lines are balanced")},
    {"Z_L", N_("The branch from the first line to earth")},
    {"Z_N", N_("The branch from the second line to earth")},
    {"Z_T", N_("The branch between the two lines")},
    {"V_CM", N_("The common-mode voltage with nothing connected")},
    {"V_DM", N_("The differential-mode voltage with nothing connected")},
    {"CM", N_("Common mode: both lines move together against earth")},
    {"DM", N_("Differential mode: one line moves against the other")},
    {"PK", N_("Peak detector: the highest level that occurs")},
    {"QP", N_("Quasi-peak detector: rare bursts count for less than the peak")},
    {"AVG", N_("Average detector: the mean of the level over time")},
    {N_("Realised"), N_("By how much the filter lowers the noise between this device and this mains")},
    {N_("Minimum, resistive ends"), N_("The least loss that any pair of resistances could leave")},
    {N_("Unknown phase"), N_("The scan gives no phase, so the level may lie anywhere in this band")},
    {N_("9 in 10 products"), N_("Of the products that agree with all that is known, 9 in 10 lie in this range, "
                                "so 19 in 20 lie under its top")},
    {N_("ESR"), N_("Equivalent series resistance: the least impedance that the capacitor reaches")},
    {N_("ESL"), N_("Equivalent series inductance: above its resonance with it, the capacitor stops helping")},
    {N_("EPC"),
     N_("Equivalent parallel capacitance of the winding: above its resonance, noise passes through it")},
    {N_("Core loss EPR"), N_("Equivalent parallel resistance: the highest impedance that the winding reaches")},
    {N_("Coupling k"), N_("1 for perfectly coupled windings; what is missing to 1 is leakage inductance")},
};

/* As in Sdc21: the mode that comes out, the mode that goes in, and the sides in the same order. */
static char *explain_scattering(const char *label)
{
    if (!g_regex_match_simple("^S[cd][cd][12][12]", label, 0, 0))
        return NULL;
    const char *const modes[] = {_("common mode"), _("differential mode")}, *const sides[] = {
                                                                                _("on the device's side"),
                                                                                _("on the far side")};
    return g_strdup_printf(_("The %s that leaves %s, over the %s that enters %s, with 50 Ω on each line"),
                           modes[label[1] == 'd'], sides[label[3] == '2'], modes[label[2] == 'd'],
                           sides[label[4] == '2']);
}

char *ql_explain_label(const char *label)
{
    g_return_val_if_fail(label, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++) {
        const char *term = _(terms[i][0]);
        if (g_str_has_prefix(label, term) && strchr(" ", label[strlen(term)]))
            return g_strdup(_(terms[i][1]));
    }
    return explain_scattering(label);
}
