#include "core/design/library.h"

#include "core/math/phasor.h"
#include "core/model/choke.h"
#include "core/model/typical.h"

static void clear_library(void *data)
{
    QlLibrary *library = data;
    for (guint i = 0; i < library->parts->len; i++) {
        g_free(ql_library_part(library, i)->name);
        ql_part_unref(ql_library_part(library, i)->stage.part);
    }
    g_free(library->name);
    g_array_unref(library->parts);
    g_ptr_array_unref(library->notes);
}

QL_DEFINE_SHARED(QlLibrary, ql_library, clear_library)

QlLibrary *ql_library_new(const char *name)
{
    QlLibrary *library = g_atomic_rc_box_new(QlLibrary);
    *library = (QlLibrary){g_strdup(name), g_array_new(FALSE, FALSE, sizeof(QlLibraryPart)), ql_notes_new()};
    return library;
}

static void set(QlStage *stage, const char *key, double value)
{
    ql_stage_set(stage, ql_stage_param_index(stage->type, key), ql_round_to_digits(value, 2));
}

QlStage ql_generic_stage(const QlStageType *type, double value, double ampere, QlBasis basis)
{
    g_return_val_if_fail(type && value > 0, (QlStage){0});
    QlStage stage = ql_stage_rated(type);
    ql_stage_set(&stage, 0, value);
    if (type == &ql_x_cap_type)
        set(&stage, "bleeder", value > 150e-9 ? 1 / value : 0);
    if (type == &ql_cm_choke_type)
        ql_stage_set(&stage, QL_CHOKE_CORE, QL_CORE_MNZN);
    if (type == &ql_cm_choke_type || type == &ql_dm_choke_type)
        set(&stage, "r",
            0.2 * pow(value / (type == &ql_cm_choke_type ? 4.7e-3 : 100e-6), 0.6) / fmax(ampere, 0.5));
    const QlStage typical = ql_stage_typical(&stage);
    for (int i = 0; basis == QL_BASIS_AS_DRAWN && i < type->param_count; i++)
        if (typical.values[i] != stage.values[i])
            set(&stage, type->params[i].key, typical.values[i]);
    return stage;
}

double ql_generic_volume_cm3(const QlStage *stage, double ampere)
{
    double volume = 0, squared = pow(fmax(ampere, 0.5), 2);
    bool is_common = stage->type == &ql_cm_choke_type || stage->type == &ql_tapped_choke_type;
    for (int i = 0; i < stage->type->param_count; i++) {
        const QlParam *param = &stage->type->params[i];
        if (!param->parasitic && strcmp(param->unit, "F") == 0)
            volume += stage->type == &ql_y_caps_type ? 0.2 * pow(stage->values[i] / 1e-9, 0.5)
                                                     : 7 * pow(stage->values[i] / 1e-6, 0.75);
        else if (!param->parasitic && strcmp(param->unit, "H") == 0)
            volume += pow(stage->values[i] * squared / (is_common ? 2e-3 : 70e-6), 0.75);
    }
    return volume;
}

QlLibrary *ql_library_generic(double ampere, QlBasis basis)
{
    static const struct {
        const QlStageType *type;
        double base_price, values[8];
    } families[] = {
        {&ql_x_cap_type, 0.08, {22e-9, 47e-9, 100e-9, 220e-9, 470e-9, 1e-6, 2.2e-6}},
        {&ql_y_caps_type, 0.1, {470e-12, 1e-9, 2.2e-9, 3.3e-9, 4.7e-9, 6.8e-9, 22e-9}},
        {&ql_cm_choke_type, 0.5, {100e-6, 470e-6, 1e-3, 2.2e-3, 4.7e-3, 10e-3, 22e-3, 47e-3}},
        {&ql_dm_choke_type, 0.4, {2.2e-6, 10e-6, 22e-6, 47e-6, 100e-6, 220e-6, 470e-6, 1e-3}},
    };
    QlLibrary *library = ql_library_new(_("Generic parts"));
    ql_note(
        library->notes,
        _("The parts are generic, with plausible parasitics, prices and sizes. They are no real products."));
    for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
        for (size_t k = 0; k < 8 && families[i].values[k] > 0; k++) {
            QlLibraryPart part = {NULL,
                                  ql_generic_stage(families[i].type, families[i].values[k], ampere, basis),
                                  .rated_a = INFINITY, NAN};
            part.volume_cm3 = ql_round_to_digits(0.3 + ql_generic_volume_cm3(&part.stage, ampere), 3);
            part.price = ql_round_to_digits(families[i].base_price + 0.08 * part.volume_cm3, 3);
            part.name = g_strdup_printf("%s %s", (const char *[]){"X", "Y", "CM", "DM"}[i],
                                        ql_param_format(part.stage.type->params, families[i].values[k]).text);
            g_array_append_val(library->parts, part);
        }
    }
    return library;
}
