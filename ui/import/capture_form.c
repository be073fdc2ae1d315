#include "ui/import/import_form.h"

typedef enum {
    FIRST_CHANNEL,
    SECOND_CHANNEL,
    SINGLE_LINE,
    STEP,
    PERIODIC,
    FLAT_TOPS,
    NUMBER
} Field;

static void on_field(int choice, void *owner, int field)
{
    const QlImportForm *form = owner;
    QlScanRecipe *recipe = form->import->recipe;
    switch ((Field)field) {
    case FIRST_CHANNEL:
        recipe->capture.channels[0] = choice + 1;
        break;
    case SECOND_CHANNEL:
        recipe->capture.channels[1] = choice;
        break;
    case SINGLE_LINE:
        recipe->single_line = (QlLine)choice;
        break;
    case STEP:
        recipe->capture.step = choice + 1;
        break;
    case PERIODIC:
        recipe->capture.periodic = choice;
        break;
    case FLAT_TOPS:
        recipe->capture.flat_tops = choice;
        break;
    case NUMBER:
        break;
    }
    form->changed.call(field == SECOND_CHANNEL ? QL_CHANGE_SHAPE : QL_CHANGE_VALUE, form->changed.owner,
                       form->changed.tag);
}

static void add_choice(QlImportForm *form, GtkWidget *row, const char *caption, const char *const *labels,
                       int chosen, Field field)
{
    ql_append(
        row, ql_captioned(caption, ql_drop_down(caption, labels, chosen, (QlReaction){on_field, form, field})));
}

static void add_number(QlImportForm *form, GtkWidget *row, const QlParam *param, double *value,
                       const char *placeholder)
{
    GtkWidget *entry = ql_value_entry(param, value, (QlReaction){on_field, form, NUMBER});
    gtk_entry_set_placeholder_text(GTK_ENTRY(entry), placeholder);
    ql_append(row, ql_captioned(_(param->label), entry));
}

static void add_channels(QlImportForm *form, GtkWidget *box, const QlWaveform *waveform)
{
    const QlScanRecipe *recipe = form->import->recipe;
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE),
                         steps = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(names, (void *)_("Not captured"));
    for (guint i = 0; i < waveform->channels->len; i++)
        g_ptr_array_add(names, ql_waveform_channel(waveform, i)->name);

    GtkWidget *row = ql_append(box, ql_even_row());
    const char *const *labels = (const char *const *)names->pdata;
    add_choice(form, row,
               recipe->capture.channels[1] ? ql_supply_word(form->project->supply, N_("Channel of L"))
                                           : _("Channel"),
               labels + 1, recipe->capture.channels[0] - 1, FIRST_CHANNEL);
    add_choice(form, row, ql_supply_word(form->project->supply, N_("Channel of N")), labels,
               recipe->capture.channels[1], SECOND_CHANNEL);

    const char *lines[QL_LINE_COUNT + 2] = {0};
    for (QlLine line = 0; line <= QL_LINE_COUNT; line++)
        lines[line] = ql_supply_line_name(form->project->supply, line);
    if (!recipe->capture.channels[1])
        add_choice(form, box, _("That channel is"), lines, (int)recipe->single_line, SINGLE_LINE);
    for (int step = 1; step <= waveform->steps; step++)
        g_ptr_array_add(steps, g_strdup_printf("%d", step));
    if (steps->len > 1)
        add_choice(form, box, _("Step of the simulation"), (const char *const *)steps->pdata,
                   recipe->capture.step - 1, STEP);
}

void ql_import_form_add_capture(QlImportForm *form, GtkWidget *box)
{
    static const QlParam scale = {"scale", N_("Probe scale"), "", -1e6, 1e6, 1, QL_SCALE_LINEAR};
    static const QlParam from = {"from", N_("Steady from"), "s", .initial = NAN, QL_SCALE_LINEAR},
                         to = {"to", N_("Steady until"), "s", .initial = NAN, QL_SCALE_LINEAR};
    const QlWaveform *waveform = form->contents->waveform;
    QlCaptureOptions *options = &form->import->recipe->capture;
    if (waveform)
        add_channels(form, box, waveform);

    GtkWidget *row = ql_append(box, ql_even_row());
    add_number(form, row, &ql_sample_rate_param, &options->sample_rate_hz,
               waveform ? _("From the file") : _("Such as 100M"));
    if (!waveform)
        return;
    add_number(form, row, &scale, &options->scale, "1");
    row = ql_append(box, ql_even_row());
    add_number(form, row, &from, &options->from_s, _("The start"));
    add_number(form, row, &to, &options->to_s, _("The end"));
    ql_append(box, ql_check(_("This part is a whole number of periods"), options->periodic,
                            (QlReaction){on_field, form, PERIODIC}));
    ql_append(box, ql_check(_("Flat tops are real, not clipping"), options->flat_tops,
                            (QlReaction){on_field, form, FLAT_TOPS}));
}
