/* One form for every extraction method, built from its table. */
#include "core/io/text.h"
#include "ui/files/dialogs.h"
#include "ui/pages/pages.h"
#include "ui/plot/schematic/schematic.h"
#include "ui/preferences.h"
#include "ui/sidebar/cards.h"
#include "ui/widgets/progress.h"

typedef struct {
    QlDocument *document;
    GPtrArray *methods;
    QlInputs *inputs, *applied;
    QlProject *before; /* what the result is worked out for */
    QlProject *after;  /* what Apply made of it; NULL until then */
    QlExtracted *result;
    QlWorker *worker;
    GtkWidget *chooser, *fields, *outcome, *stack, *apply, *export, *shown;
    QlPane *findings[2];
} View;

typedef struct {
    QlInputs *inputs;
    QlProject *project;
} Request;

static View *view_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "view");
}

static void free_request(void *request)
{
    ql_inputs_free(((Request *)request)->inputs);
    ql_project_unref(((Request *)request)->project);
    g_free(request);
}

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Request *request = data;
    return ql_extract(request->inputs, request->project, solver, progress);
}

static void on_folder_chosen(GtkWidget *fields, GListModel *files, int tag)
{
    g_autoptr(GFile) folder = g_list_model_get_item(files, 0);
    g_autoptr(GError) error = NULL;
    if (view_of(fields)->result && !ql_extracted_export(view_of(fields)->result, folder, &error))
        ql_show_error(fields, _("Nothing was exported"), error);
}

static void on_export(int choice, void *view, int tag)
{
    ql_ask_for_files(((View *)view)->fields, (QlFileQuestion){_("Export"), .folder = true}, on_folder_chosen,
                     0);
}

static void show_findings(int shows_model, void *view, int tag)
{
    gtk_stack_set_visible_child_name(GTK_STACK(((View *)view)->stack), shows_model ? "model" : "findings");
}

static void say(View *view, const char *message, const char *css_class)
{
    g_autofree char *sentence = ql_as_sentence(message);
    gtk_widget_set_name(
        ql_append(view->outcome, ql_styled(ql_styled(ql_paragraph(sentence), "caption"), css_class)),
        css_class);
}

static void forget_result(View *view)
{
    ql_worker_cancel(view->worker);
    g_autoptr(QlExtracted) old = g_steal_pointer(&view->result);
    if (old)
        ql_document_preview_project(view->document, NULL);
    ql_clear_box(view->outcome);
    gtk_widget_set_sensitive(view->apply, FALSE);
    gtk_widget_set_visible(view->export, FALSE);
    gtk_widget_set_visible(view->shown, FALSE);
    show_findings(true, view, 0);
}

static void deliver(void *data, void *owner)
{
    View *view = owner;
    g_autoptr(QlExtracted) result = data;
    forget_result(view);
    if (result->error) {
        say(view, result->error->message, "error");
        return;
    }
    ql_document_preview_project(view->document, result->project);
    view->result = ql_extracted_ref(result);
    for (guint i = 0; i < result->notes->len; i++)
        say(view, result->notes->pdata[i], "note");
    g_autoptr(QlFigure) second = ql_chart_findings(result, 1);
    gtk_widget_set_visible(GTK_WIDGET(view->findings[1]), second != NULL);
    gtk_widget_set_sensitive(view->apply, TRUE);
    gtk_widget_set_visible(view->export, result->files->len + result->columns->len > 0);
    gtk_widget_set_visible(view->shown, result->columns->len > 0);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(gtk_widget_get_first_child(view->shown)), TRUE);
    show_findings(result->columns->len == 0, view, 0);
}

static bool has_same_files(const QlInputs *a, const QlInputs *b)
{
    bool is_same =
        a->method == b->method && a->stage_id == b->stage_id && g_strcmp0(a->texts[0], b->texts[0]) == 0;
    for (int slot = 0; is_same && slot < QL_MAX_SLOTS; slot++) {
        is_same = a->files[slot]->len == b->files[slot]->len;
        for (guint i = 0; is_same && i < a->files[slot]->len; i++)
            is_same = g_bytes_equal(((QlFile *)a->files[slot]->pdata[i])->bytes,
                                    ((QlFile *)b->files[slot]->pdata[i])->bytes);
    }
    return is_same;
}

static const QlSlot *missing_slot(const QlInputs *inputs)
{
    for (int i = 0; i < QL_MAX_SLOTS && inputs->method->slots[i].key; i++)
        if (inputs->files[i]->len == 0 && !inputs->method->slots[i].optional)
            return &inputs->method->slots[i];
    return NULL;
}

/* The same files replace their last result, as long as nothing else has changed since. */
static void preview(View *view)
{
    const QlProject *current = ql_document_project(view->document);
    forget_result(view);
    if (view->after != current || !has_same_files(view->inputs, view->applied)) {
        g_clear_pointer(&view->after, ql_project_unref);
        ql_project_unref(view->before);
        view->before = ql_project_ref(current);
    }
    const QlSlot *missing = missing_slot(view->inputs);
    g_autofree char *request =
        missing ? g_strdup_printf(_("A preview appears here once you have given “%s”"), _(missing->label))
                : NULL;
    if (missing)
        say(view, request, "dim-label");
    else if (gtk_widget_get_mapped(view->fields))
        ql_worker_submit(view->worker, g_memdup2(&(Request){.inputs = ql_inputs_copy(view->inputs),
                                                            .project = ql_project_ref(view->before)},
                                                 sizeof(Request)));
}

/* A result that has been applied is not offered again until its inputs change. */
static void follow_project(GtkWidget *fields)
{
    View *view = view_of(fields);
    if (!view->after && view->before != ql_document_project(view->document))
        preview(view);
}

static void on_mapped(GtkWidget *fields)
{
    if (!view_of(fields)->after)
        preview(view_of(fields));
}

static void on_unmapped(GtkWidget *fields)
{
    if (!view_of(fields)->after && !gtk_widget_in_destruction(fields))
        forget_result(view_of(fields));
}

static void on_apply(int choice, void *owner, int tag)
{
    View *view = owner;
    g_clear_pointer(&view->applied, ql_inputs_free);
    view->applied = ql_inputs_copy(view->inputs);
    ql_project_unref(view->after);
    view->after = ql_project_ref(view->result->project);
    gtk_widget_set_sensitive(view->apply, FALSE);
    if (!ql_document_commit(view->document, ql_project_ref(view->after)))
        return;
    say(view, _("The result is in the project. Undo takes it out."), "success");
    gtk_box_reorder_child_after(GTK_BOX(view->outcome), gtk_widget_get_last_child(view->outcome), NULL);
}

static void build_fields(void *data);

static void on_files_chosen(GtkWidget *fields, GListModel *files, int slot)
{
    View *view = view_of(fields);
    g_ptr_array_set_size(view->inputs->files[slot], 0);
    view->inputs->stage_id = 0;
    g_autoptr(GError) error = NULL;
    for (guint i = 0; !error && i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) location = g_list_model_get_item(files, i);
        QlFile *file = ql_file_load(location, &error);
        if (file)
            g_ptr_array_add(view->inputs->files[slot], file);
    }
    if (error)
        g_ptr_array_set_size(view->inputs->files[slot], 0);
    ql_rebuild_keeping_focus(fields, build_fields, view);
    preview(view);
    if (error)
        say(view, error->message, "error");
}

static void on_pick(int choice, void *owner, int index)
{
    const View *view = owner;
    const QlSlot *slot = &view->inputs->method->slots[index];
    ql_ask_for_files(view->fields, (QlFileQuestion){_(slot->label), .several = slot->several}, on_files_chosen,
                     index);
}

static void on_clear(int choice, void *owner, int slot)
{
    g_autoptr(GListStore) none = g_list_store_new(G_TYPE_FILE);
    on_files_chosen(((View *)owner)->fields, G_LIST_MODEL(none), slot);
}

static void add_slot(View *view, int index)
{
    const QlSlot *slot = &view->inputs->method->slots[index];
    const GPtrArray *files = view->inputs->files[index];
    g_autoptr(GString) names = g_string_new(files->len ? "" : slot->optional ? _("Optional…") : _("Choose…"));
    for (guint i = 0; i < files->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "", ((const QlFile *)files->pdata[i])->name);
    GtkWidget *row = ql_row(4), *name = ql_label(names->str);
    ql_append(view->fields, ql_captioned(_(slot->label), row));
    gtk_widget_set_name(ql_append(row, ql_on_click(g_object_new(GTK_TYPE_BUTTON, "child", name, "hexpand", TRUE,
                                                                "tooltip-text", names->str, NULL),
                                                   (QlReaction){.call = on_pick, .owner = view, .tag = index})),
                        slot->key);
    if (slot->optional && files->len > 0)
        ql_append(row, ql_on_click(ql_icon_button("edit-clear-symbolic", _("Remove")),
                                   (QlReaction){on_clear, view, index}));
}

static void on_text(GtkEditable *entry, char **text)
{
    g_free(*text);
    *text = g_strstrip(g_strdup(gtk_editable_get_text(entry)));
    preview(view_of(GTK_WIDGET(entry)));
}

static void on_value(int choice, void *owner, int index)
{
    QlInputs *inputs = ((View *)owner)->inputs;
    if (inputs->method->params[index]->choices)
        inputs->values[index] = choice;
    preview(owner);
}

static GtkWidget *step_heading(const char *text)
{
    return ql_styled(ql_label(text), "step");
}

static void draw_set_up(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *method)
{
    QlTheme theme = ql_current_theme();
    ql_draw_set_up(cr, ((const QlExtractor *)method)->set_up, &theme, width, height);
}

static void on_example(int choice, void *owner, int tag);

static void build_fields(void *data)
{
    View *view = data;
    QlInputs *inputs = view->inputs;
    const QlExtractor *method = inputs->method;
    ql_append(view->fields, step_heading(_("1  Connect")));
    GtkWidget *drawing =
        ql_append(view->fields, g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", 56, "accessible-role",
                                             GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(drawing), draw_set_up, (void *)method, NULL);
    ql_watch_theme(drawing, gtk_widget_queue_draw);
    ql_append(view->fields, ql_hint(_(method->explanation)));
    GtkWidget *heading = ql_append(view->fields, ql_row(4));
    ql_append(heading, step_heading(_("2  Give the files")));
    ql_append(heading, ql_on_click(ql_styled(gtk_button_new_with_label(_("Try the Example")), "small"),
                                   (QlReaction){.call = on_example, .owner = view}));
    for (int i = 0; i < QL_MAX_SLOTS && method->slots[i].key; i++)
        add_slot(view, i);
    for (int i = 0; i < QL_MAX_TEXTS && method->texts[i].key; i++) {
        GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", inputs->texts[i] ? inputs->texts[i] : "", NULL);
        g_object_set_data(G_OBJECT(entry), "view", view);
        g_signal_connect(entry, "changed", G_CALLBACK(on_text), &inputs->texts[i]);
        ql_append(view->fields, ql_captioned(_(method->texts[i].label), entry));
    }
    for (int i = 0; i < QL_MAX_PARAMS && method->params[i]; i++) {
        const QlParam *param = method->params[i];
        g_autofree const char **labels = param->choices ? ql_param_choices(param, true) : NULL;
        QlReaction reaction = {on_value, view, i};
        ql_append(view->fields,
                  ql_captioned(_(param->label),
                               labels ? ql_drop_down(param->key, labels, (int)inputs->values[i], reaction)
                                      : ql_value_entry(param, &inputs->values[i], reaction)));
    }
}

/* Takes the inputs. */
static void set_inputs(View *view, QlInputs *inputs)
{
    QlInputs *old = view->inputs;
    view->inputs = inputs;
    ql_rebuild_keeping_focus(view->fields, build_fields, view);
    g_clear_pointer(&old, ql_inputs_free);
    preview(view);
}

static void start_afresh(GtkWidget *fields)
{
    set_inputs(view_of(fields), ql_inputs_new(view_of(fields)->inputs->method));
}

static void on_method(int choice, void *owner, int tag)
{
    set_inputs(owner, ql_inputs_new(((View *)owner)->methods->pdata[choice]));
}

void ql_extraction_view_choose(GtkWidget *widget, const QlExtractor *method, QlInputs *inputs)
{
    View *view = view_of(widget);
    guint index = 0;
    g_ptr_array_find(view->methods, method, &index);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(view->chooser), index);
    if (inputs)
        set_inputs(view, inputs);
}

static void on_example(int choice, void *owner, int tag)
{
    View *view = owner;
    g_autoptr(GFile) folder = g_file_new_for_uri("resource://" QL_RESOURCE_PATH "/examples");
    ql_extraction_view_choose(view->fields, view->inputs->method,
                              ql_inputs_new_example(view->inputs->method, folder, NULL));
}

static QlFigure *build_findings(QlPane *pane, void *data)
{
    const View *view = data;
    return view->result ? ql_chart_findings(view->result, pane == view->findings[1]) : NULL;
}

static void free_view(void *data)
{
    View *view = data;
    ql_worker_free(view->worker);
    g_ptr_array_unref(view->methods);
    ql_inputs_free(view->inputs);
    g_clear_pointer(&view->applied, ql_inputs_free);
    ql_project_unref(view->before);
    ql_project_unref(view->after);
    ql_extracted_unref(view->result);
    g_free(view);
}

/* The plots between the step's heading and the notes, beside which Apply comes last. */
static GtkWidget *preview_column(View *view)
{
    GtkWidget *column = ql_column(0), *heading = ql_append(column, ql_styled(ql_row(6), "toolbar-row"));
    ql_append(heading, step_heading(_("3  Check the preview")));
    view->shown = ql_append(heading, ql_button_row((const char *[]){_("Findings"), _("In the Project"), NULL},
                                                   0, (QlReaction){.call = show_findings, .owner = view}));
    GtkWidget *overlay = ql_append(column, ql_overlay(view->stack));
    ql_progress_attach(overlay, view->worker, _("Working on the files"));
    ql_append(column, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    GtkWidget *foot = ql_append(column, ql_styled(ql_row(8), "page-form"));
    view->outcome = ql_column(4);
    g_object_set(ql_append(foot, ql_scrolled(view->outcome)), "hexpand", TRUE, "vexpand", FALSE,
                 "min-content-height", 76, "overlay-scrolling", FALSE, NULL);
    GtkWidget *buttons = ql_append(foot, g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                                      "spacing", 6, "valign", GTK_ALIGN_END, NULL));
    view->export =
        ql_append(buttons, ql_on_click(ql_styled(gtk_button_new_with_label(_("Export the Result…")), "small"),
                                       (QlReaction){.call = on_export, .owner = view}));
    view->apply =
        ql_append(buttons, ql_on_click(ql_styled(gtk_button_new_with_label(_("Apply")), "suggested-action"),
                                       (QlReaction){.call = on_apply, .owner = view}));
    gtk_widget_set_hexpand(column, TRUE);
    return column;
}

GtkWidget *ql_extraction_view_new(QlDocument *document, QlPlotLink *link, QlHome home, GtkWidget *plots,
                                  GtkWidget *form)
{
    static const QlJobKind kind = {compute, deliver, free_request, ql_extracted_unref};
    View *view = g_new(View, 1);
    *view = (View){document, g_ptr_array_new(), .worker = ql_worker_new(&kind, view), .stack = gtk_stack_new()};
    g_autoptr(GPtrArray) titles = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (int i = 0; ql_extractors[i]; i++) {
        if (ql_extractors[i]->home != home)
            continue;
        g_ptr_array_add(view->methods, (void *)ql_extractors[i]);
        g_ptr_array_add(titles, (void *)_(ql_extractors[i]->title));
    }
    view->chooser =
        ql_drop_down("method", (const char *const *)titles->pdata, 0, (QlReaction){on_method, view});
    ql_append(form, ql_captioned(_("From measurements or files"), view->chooser));
    view->fields = ql_append(form, ql_column(6));
    g_object_set_data(G_OBJECT(view->fields), "view", view);

    for (int i = 0; i < 2; i++)
        view->findings[i] = ql_pane_new(document, link, build_findings, view);
    gtk_stack_add_named(GTK_STACK(view->stack), plots, "model");
    gtk_stack_add_named(GTK_STACK(view->stack), ql_pane_stack(view->findings[0], view->findings[1], 0.55),
                        "findings");
    GtkWidget *page = ql_row(0);
    gtk_widget_set_hexpand(ql_append(page, ql_styled(ql_scrolled(form), "page-side")), FALSE);
    ql_append(page, gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    ql_append(page, preview_column(view));
    g_object_set_data_full(G_OBJECT(page), "view", view, free_view);
    g_signal_connect_object(document, "replaced", G_CALLBACK(start_afresh), view->fields, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "changed", G_CALLBACK(follow_project), view->fields, G_CONNECT_SWAPPED);
    g_signal_connect_after(view->fields, "map", G_CALLBACK(on_mapped), NULL);
    g_signal_connect(view->fields, "unmap", G_CALLBACK(on_unmapped), NULL);
    on_method(0, view, 0);
    return page;
}
