#include "ui/import/own_filter.h"

static char *name_place(const QlStageType *const *types, int place)
{
    const char *label = _(types[place]->label);
    for (int i = 0; i < QL_USUAL_STAGES; i++)
        if (i != place && types[i] == types[place])
            return g_strdup_printf(i > place ? _("%s, inner") : _("%s, outer"), label);
    return types[place]->params->linked_label ? g_strdup_printf(_("%s, each"), label) : g_strdup(label);
}

void ql_own_filter_build(QlOwnFilter *own, QlSupply supply, GtkWidget *box, QlReaction changed)
{
    g_return_if_fail(own && supply < QL_SUPPLY_COUNT && GTK_IS_BOX(box));
    const QlStageType *const *types = ql_supplies[supply].usual;
    ql_append(box, ql_styled(ql_label(_("Its filter, from the device outwards")), "heading"));
    for (int i = 0; i < QL_USUAL_STAGES && types[i]; i++) {
        own->params[i] = types[i]->params[0];
        own->params[i].initial = 0;
        g_autofree char *name = g_strdup_printf("usual-%d", i + 1), *label = name_place(types, i),
                        *example = g_strdup_printf(
                            _("such as %s"), ql_param_format(types[i]->params, types[i]->params->initial).text);
        GtkWidget *row = ql_append(box, ql_row(6));
        ql_append(row, ql_paragraph(label));
        gtk_widget_set_hexpand(gtk_widget_get_first_child(row), TRUE);
        GtkWidget *entry = ql_append(row, ql_value_entry(&own->params[i], &own->values[i], changed));
        g_object_set(entry, "name", name, "placeholder-text", example, "max-width-chars", 13, "width-chars", 13,
                     NULL);
        ql_set_accessible_name(entry, label);
    }
    ql_append(box, ql_hint(_("Leave empty what is not there. For another circuit, cancel, draw it with Add "
                             "Stage, and import again.")));
}

const char *ql_own_filter_fault(const QlOwnFilter *own)
{
    g_return_val_if_fail(own, NULL);
    bool has_part = false;
    for (int i = 0; i < QL_USUAL_STAGES; i++) {
        if (own->values[i] > 20 * own->params[i].high)
            return _("A value is far too large. Type it with its prefix, such as 100n or 10m.");
        has_part |= own->values[i] > 0;
    }
    return has_part ? NULL : _("Type the values that are printed on the filter's parts, on the left.");
}
