#include "ui/import/import_form.h"

#include "core/model/exchange.h"
#include "ui/plot/schematic/schematic.h"

typedef enum {
    UNIT,
    FREQUENCY_UNIT,
    DECIMAL,
    SHEET,
    COLUMN,
    CONVENTION,
    MEASURED_ON,
    STATE,
    STAGE,
    SAME_PART,
    PART_PLACE,
    SIGN,
    CORRECTS_BARE,
    CORRECTS_FILTERED,
    LIMIT_DETECTOR,
    FIXTURE,
    OWNER,
    PLACE,
    NUMBER,
} Field;

enum {
    PROBE_CHOICE = QL_MODES_COMBINER + 1
};

static const char *const level_units[] = {"", "dBµV", "dBm", "dBmV", "dBV", "V", "mV", "µV", "dBµA", NULL};
static const char *const impedance_units[] = {"", "Ω", "kΩ", "mΩ", "dBΩ", NULL};
static const char *const frequency_units[] = {"", "Hz", "kHz", "MHz", "GHz", NULL};

static const char *const *value_units(const QlImport *import)
{
    return import->role >= QL_ROLE_BRANCH ? impedance_units : level_units;
}

static void report(const QlImportForm *form, QlImportChange change)
{
    form->changed.call((int)change, form->changed.owner, form->changed.tag);
}

/* A new array of the borrowed names, after NULL for all states. */
static GPtrArray *named_states(const QlProject *project)
{
    GPtrArray *names = ql_project_state_names(project);
    if (names->pdata[0])
        g_ptr_array_insert(names, 0, NULL);
    return names;
}

static void choose_state(const QlImportForm *form, int choice)
{
    g_autoptr(GPtrArray) names = named_states(form->project);
    g_free(form->import->recipe->setup.state);
    form->import->recipe->setup.state = g_strdup(names->pdata[choice]);
}

/* The first choice is the device's usual mains, and one behind the LISNs keeps the scan's own. */
static void choose_mains(QlSetup *setup, int choice)
{
    if (choice > 0 && !ql_lisns[choice - 1].key)
        return;
    g_clear_pointer(&setup->measured_on, ql_terminal_free);
    if (choice > 0) {
        setup->measured_on = ql_terminal_new(QL_TERMINAL_LISN);
        setup->measured_on->lisn = &ql_lisns[choice - 1];
    }
}

static void choose_column(const QlImportForm *form, int choice)
{
    const QlSheet *sheet = form->contents->sheet;
    QlTableOptions *table = &form->import->recipe->table;
    g_autofree char *key = choice ? ql_series_key(sheet, sheet->series->pdata[choice - 1]) : g_strdup("");
    g_strlcpy(table->column, key, sizeof table->column);
}

static void on_field(int choice, void *owner, int field)
{
    QlImportForm *form = owner;
    QlImport *import = form->import;
    QlScanRecipe *recipe = import->recipe;

    switch ((Field)field) {
    case UNIT:
        g_strlcpy(recipe->table.unit, value_units(import)[choice], sizeof recipe->table.unit);
        break;
    case FREQUENCY_UNIT:
        g_strlcpy(recipe->table.frequency_unit, frequency_units[choice], sizeof recipe->table.frequency_unit);
        break;
    case DECIMAL:
        recipe->table.decimal = (QlDecimalMark)choice;
        break;
    case SHEET:
        g_strlcpy(recipe->table.sheet, choice ? form->contents->sheet_names[choice - 1] : "",
                  sizeof recipe->table.sheet);
        break;
    case COLUMN:
        choose_column(form, choice);
        break;
    case CONVENTION:
        recipe->current_probe = choice == PROBE_CHOICE;
        recipe->convention = recipe->current_probe ? QL_MODES_STANDARD : (QlModeConvention)choice;
        break;
    case MEASURED_ON:
        choose_mains(&recipe->setup, choice);
        break;
    case STATE:
        choose_state(form, choice);
        break;
    case STAGE:
        ql_import_choose_stage(import, choice ? ql_stage_at(form->project->filter, choice - 1) : NULL);
        break;
    case SAME_PART:
        import->is_same_part = choice;
        break;
    case PART_PLACE:
        import->part_place = (QlPartPlace)choice;
        break;
    case SIGN:
        import->sign = (QlCorrectionSign)choice;
        break;
    case CORRECTS_BARE:
        import->corrects_bare = choice;
        break;
    case CORRECTS_FILTERED:
        import->corrects_filtered = choice;
        break;
    case LIMIT_DETECTOR:
        import->limit_detector = (QlDetector)choice;
        break;
    case FIXTURE:
        import->fixture = (QlFixture)choice;
        break;
    case OWNER:
        import->of_mains = choice;
        break;
    case PLACE:
        import->place = (QlBranchPlace)choice;
        break;
    case NUMBER:
        break;
    }
    report(form, field == CONVENTION || field == STAGE ? QL_CHANGE_SHAPE
                 : field == MEASURED_ON                ? QL_CHANGE_SETUP
                                                       : QL_CHANGE_VALUE);
}

static GtkWidget *add_choice(QlImportForm *form, GtkWidget *box, const char *caption, const char *const *labels,
                             int chosen, Field field)
{
    return ql_append(
        box, ql_captioned(caption, ql_drop_down(caption, labels, chosen, (QlReaction){on_field, form, field})));
}

static void add_unit(QlImportForm *form, GtkWidget *row, const char *caption, const char *const *units,
                     const char *chosen, const char *stated, Field field)
{
    g_auto(GStrv) labels = g_strdupv((GStrv)units);
    g_free(labels[0]);
    labels[0] = stated ? g_strdup_printf(_("%s, from the file"), stated)
                       : g_strdup(field == UNIT ? _("Not stated") : _("From the file"));
    add_choice(form, row, caption, (const char *const *)labels, MAX(ql_name_index(units, chosen), 0), field);
}

/* Takes the names. */
static void add_named_choice(QlImportForm *form, GtkWidget *box, const char *caption, GStrv names,
                             const char *chosen, Field field)
{
    g_auto(GStrv) own = names;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, field == SHEET ? _("Choose…") : _("As the titles suggest"));
    g_strv_builder_addv(builder, (const char **)own);
    g_auto(GStrv) labels = g_strv_builder_end(builder);
    if (g_strv_length(own) > 1)
        add_choice(form, box, caption, (const char *const *)labels,
                   ql_name_index((const char *const *)own, chosen) + 1, field);
}

static void add_sheet_and_column(QlImportForm *form, GtkWidget *box)
{
    const QlTableOptions *table = &form->import->recipe->table;
    const QlSheet *sheet = form->contents->sheet;
    if (!form->import->is_revisited)
        add_named_choice(form, box, _("Sheet"), g_strdupv(form->contents->sheet_names), table->sheet, SHEET);
    if (!sheet || form->import->role <= QL_ROLE_NOISE_FLOOR || form->import->role == QL_ROLE_LIMIT)
        return;
    GStrv keys = g_new0(char *, sheet->series->len + 1);
    for (guint i = 0; i < sheet->series->len; i++)
        keys[i] = ql_series_key(sheet, sheet->series->pdata[i]);
    add_named_choice(form, box, _("Column"), keys, table->column, COLUMN);
}

static void add_table_options(QlImportForm *form, GtkWidget *box)
{
    add_sheet_and_column(form, box);
    const QlTableOptions *table = &form->import->recipe->table;
    const QlSheet *sheet = form->contents->sheet;
    const QlUnit *stated = sheet ? ((const QlSeries *)sheet->series->pdata[0])->unit : NULL;
    if (!form->import->recipe->is_capture) {
        GtkWidget *row = ql_append(box, ql_even_row());
        if (form->import->role != QL_ROLE_CORRECTION)
            add_unit(form, row, _("Unit"), value_units(form->import), table->unit, stated ? stated->name : NULL,
                     UNIT);
        add_unit(form, row, _("Frequency unit"), frequency_units, table->frequency_unit, NULL, FREQUENCY_UNIT);
    }
    if (table->decimal != QL_DECIMAL_DETECT ||
        g_error_matches(form->contents->error, QL_ERROR, QL_ERROR_NEEDS_DECIMAL_MARK))
        add_choice(form, box, _("Decimal mark"),
                   (const char *[]){_("Not stated"), _("Point"), _("Comma"), NULL}, (int)table->decimal,
                   DECIMAL);
}

/* The place of a column's pick, or where it would go. */
static guint pick_index(const GArray *picks, int column, bool *found)
{
    guint index = 0;
    while (index < picks->len && g_array_index(picks, QlPick, index).column != column)
        index++;
    *found = index < picks->len;
    return index;
}

static QlPick *pick_of(const QlImportForm *form, int column)
{
    bool found;
    guint index = pick_index(form->import->recipe->picks, column, &found);
    return found ? &g_array_index(form->import->recipe->picks, QlPick, index) : NULL;
}

static void on_column_used(int used, void *owner, int column)
{
    QlImportForm *form = owner;
    g_autoptr(GArray) columns = ql_level_columns(form->contents->sheet);
    bool found;
    guint index = pick_index(form->import->recipe->picks, column, &found);
    if (used && !found)
        g_array_append_vals(form->import->recipe->picks, (QlPick[]){ql_suggested_pick(columns, column)}, 1);
    else if (!used && found)
        g_array_remove_index(form->import->recipe->picks, index);
    report(form, QL_CHANGE_SHAPE);
}

static void on_line(int line, void *form, int column)
{
    if (pick_of(form, column))
        pick_of(form, column)->line = (QlLine)line;
    report(form, QL_CHANGE_SHAPE);
}

static void on_detector(int detector, void *form, int column)
{
    if (pick_of(form, column))
        pick_of(form, column)->detector = (QlDetector)detector;
    report(form, QL_CHANGE_SHAPE);
}

static void add_columns(QlImportForm *form, GtkWidget *box)
{
    const char *lines[QL_LINE_COUNT + 2] = {0}, *detectors[QL_DETECTOR_COUNT + 2] = {0};
    for (QlLine line = 0; line <= QL_LINE_COUNT; line++)
        lines[line] = ql_supply_line_name(form->project->supply, line);
    for (QlDetector detector = 0; detector <= QL_DETECTOR_COUNT; detector++)
        detectors[detector] = ql_detector_name(detector);

    g_autoptr(GArray) columns = ql_level_columns(form->contents->sheet);
    if (columns->len == 1)
        return;
    GtkWidget *list = ql_column(4);
    for (int column = 1; column <= (int)columns->len; column++) {
        const QlPick *pick = pick_of(form, column);
        if (!pick && g_array_index(columns, QlLevelColumn, column - 1).level->role == QL_COLUMN_BY_ROWS)
            continue;
        g_autofree char *title = ql_level_column_title(columns, (guint)column - 1);
        g_autofree char *line_name = g_strdup_printf(_("Line of column %d"), column),
                        *detector_name = g_strdup_printf(_("Detector of column %d"), column);
        GtkWidget *row = ql_append(list, ql_styled(ql_row(4), "column-row"));
        gtk_widget_set_tooltip_text(
            ql_append(row, ql_check(title, pick != NULL, (QlReaction){on_column_used, form, column})), title);
        if (!pick)
            continue;
        gtk_widget_set_size_request(ql_append(row, ql_drop_down(line_name, lines, (int)pick->line,
                                                                (QlReaction){on_line, form, column})),
                                    88, -1);
        gtk_widget_set_size_request(ql_append(row, ql_drop_down(detector_name, detectors, (int)pick->detector,
                                                                (QlReaction){on_detector, form, column})),
                                    116, -1);
    }
    ql_append(box, ql_captioned(_("Columns, with their line and detector"), list));
}

static void on_correction_removed(int choice, void *owner, int index)
{
    QlImportForm *form = owner;
    g_array_remove_index(form->import->recipe->corrections, (guint)index);
    report(form, QL_CHANGE_SHAPE);
}

static void add_set_up(QlImportForm *form, GtkWidget *box)
{
    static const QlParam probe = {"probe_dbohm", .unit = "dB", .scale = QL_SCALE_LINEAR},
                         offset = {"offset_db", .unit = "dB", .scale = QL_SCALE_LINEAR};
    QlScanRecipe *recipe = form->import->recipe;
    const char *set_ups[] = {ql_supply_word(form->project->supply, N_("LISN voltages, with DM = L−N")),
                             _("A separator with DM = (L−N)/2"), _("A combiner with CM = L+N"),
                             _("A current probe"), NULL};
    add_choice(form, box, _("Measured as"), set_ups,
               recipe->current_probe ? PROBE_CHOICE : (int)recipe->convention, CONVENTION);

    GtkWidget *row = ql_append(box, ql_even_row());
    ql_append(row,
              ql_captioned(_("Add, for an attenuator or limiter"),
                           ql_value_entry(&offset, &recipe->offset_db, (QlReaction){on_field, form, NUMBER})));
    if (recipe->current_probe)
        ql_append(row,
                  ql_captioned(_("Probe factor, dBΩ"), ql_value_entry(&probe, &recipe->probe_dbohm,
                                                                      (QlReaction){on_field, form, NUMBER})));

    for (guint i = 0; i < recipe->corrections->len; i++) {
        const QlCorrection *correction = &g_array_index(recipe->corrections, QlCorrection, i);
        g_autofree char *text =
            g_strdup_printf("%s %s", correction->sign == QL_SIGN_SUBTRACT ? "−" : "+", correction->file->name);
        GtkWidget *line = ql_append(box, ql_row(0));
        ql_append(line, ql_label(text));
        ql_append(line, ql_on_click(ql_icon_button("user-trash-symbolic", _("Remove this correction")),
                                    (QlReaction){on_correction_removed, form, (int)i}));
    }
}

static void add_measured_on(QlImportForm *form, GtkWidget *box)
{
    const QlProject *project = form->project;
    const QlTerminal *own = form->import->recipe->setup.measured_on,
                     *usual = project->device->measured_on               ? project->device->measured_on
                              : project->mains->kind == QL_TERMINAL_LISN ? project->mains
                                                                         : NULL;
    g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(labels, usual ? ql_terminal_summary(usual) : g_strdup(_(ql_lisns->label)));
    for (const QlLisn *lisn = ql_lisns; lisn->key; lisn++)
        g_ptr_array_add(labels, g_strdup(_(lisn->label)));
    if (own && own->kind != QL_TERMINAL_LISN)
        g_ptr_array_add(labels, ql_terminal_summary(own));
    add_choice(form, box, _("Measured on"), (const char *const *)labels->pdata,
               !own                            ? 0
               : own->kind == QL_TERMINAL_LISN ? 1 + (int)(own->lisn - ql_lisns)
                                               : (int)labels->len - 1,
               MEASURED_ON);
}

static void add_state_choice(QlImportForm *form, GtkWidget *box)
{
    g_autoptr(GPtrArray) names = named_states(form->project);
    if (names->len < 2)
        return;
    names->pdata[0] = (void *)_("Every state without one of its own");
    g_ptr_array_add(names, NULL);
    const char *state = form->import->recipe->setup.state;
    add_choice(form, box, _("The device has this impedance in"), (const char *const *)names->pdata,
               state ? MAX(ql_name_index((const char *const *)names->pdata, state), 0) : 0, STATE);
}

static void add_stage_choices(QlImportForm *form, GtkWidget *box)
{
    const QlImport *import = form->import;
    const GArray *filter = form->project->filter;
    const QlStage *stage = ql_project_find_stage(form->project, import->stage_id);
    int index = ql_stages_find(filter, import->stage_id);
    g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(labels, g_strdup(_("A new stage")));
    for (guint i = 0; i < filter->len; i++)
        g_ptr_array_add(labels, g_strdup_printf("%s · %s", ql_stage_at(filter, i)->ref,
                                                _(ql_stage_at(filter, i)->type->label)));
    if (!stage || index >= 0)
        add_choice(form, box, _("It stands for"), (const char *const *)labels->pdata, index + 1, STAGE);
    g_autofree const char **places = ql_param_choices(ql_place_param, true);
    if (import->role == QL_ROLE_PART && stage && stage->type == &ql_cm_choke_type)
        ql_append(box, ql_hint(_("Measured, or from the datasheet, with both windings in parallel.")));
    else if (import->role == QL_ROLE_PART)
        add_choice(form, box, _(ql_place_param->label), places, (int)import->part_place, PART_PLACE);
    if (stage && ql_project_has_scanned(form->project, stage))
        ql_append(box, ql_check(_("The scans were taken with this very part"), import->is_same_part,
                                (QlReaction){on_field, form, SAME_PART}));
}

static void add_fixture(QlImportForm *form, GtkWidget *box)
{
    const QlImport *import = form->import;
    if (form->contents->network && form->contents->network->ports == 2)
        add_choice(form, box, _("The part was measured"),
                   (const char *[]){_("As the data suggest"), _("By reflection at port 1"),
                                    _("In series between the ports"), _("From the through path to earth"),
                                    NULL},
                   (int)import->fixture, FIXTURE);
}

static void add_branch_choices(QlImportForm *form, GtkWidget *box)
{
    const QlImport *import = form->import;
    add_fixture(form, box);
    GtkWidget *row = ql_append(box, ql_even_row());
    add_choice(form, row, _("Part of"), (const char *[]){_("Device"), _("Mains"), NULL}, import->of_mains,
               OWNER);
    add_choice(form, row, _("Branch"), (const char *[]){_("L to earth"), _("N to earth"), _("L to N"), NULL},
               (int)import->place, PLACE);
}

void ql_import_form_build(QlImportForm *form, GtkWidget *box)
{
    const QlImport *import = form->import;
    if (!form->contents->network && !form->contents->is_model)
        add_table_options(form, box);
    if (import->recipe->is_capture)
        ql_import_form_add_capture(form, box);
    if (form->contents->error)
        return;

    switch (import->role) {
    case QL_ROLE_CORRECTION:
        add_choice(form, box, _("Sign"),
                   (const char *[]){_("A loss, unless it is titled as a gain"), _("Add the values"),
                                    _("Subtract the values"), NULL},
                   (int)import->sign, SIGN);
        ql_append(box, ql_check(_("Correct the scans without a filter"), import->corrects_bare,
                                (QlReaction){on_field, form, CORRECTS_BARE}));
        ql_append(box, ql_check(_("Correct the scans with a filter"), import->corrects_filtered,
                                (QlReaction){on_field, form, CORRECTS_FILTERED}));
        break;
    case QL_ROLE_LIMIT:
        add_choice(form, box, _("Detector, where a column names none"),
                   (const char *[]){ql_detector_name(QL_DETECTOR_PEAK), ql_detector_name(QL_DETECTOR_QP),
                                    ql_detector_name(QL_DETECTOR_AVG), ql_detector_name(QL_DETECTOR_UNSTATED),
                                    NULL},
                   (int)import->limit_detector, LIMIT_DETECTOR);
        break;
    case QL_ROLE_FILTER:
        ql_import_form_add_port_map(form, box);
        add_stage_choices(form, box);
        break;
    case QL_ROLE_DEVICE_TWO_PORT:
    case QL_ROLE_MAINS_TWO_PORT:
        ql_append(box, ql_hint(_("Port 1 is L to earth, port 2 is N to earth.")));
        if (import->role == QL_ROLE_DEVICE_TWO_PORT)
            add_state_choice(form, box);
        break;
    case QL_ROLE_PART:
        add_stage_choices(form, box);
        add_fixture(form, box);
        break;
    case QL_ROLE_BRANCH:
        add_branch_choices(form, box);
        add_state_choice(form, box);
        break;
    default:
        if (!import->recipe->is_capture) {
            add_columns(form, box);
            add_set_up(form, box);
        }
        if (import->role == QL_ROLE_SCAN)
            add_measured_on(form, box);
    }
}
