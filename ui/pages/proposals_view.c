/* The library search and the optimiser: a form, a list of candidates to hover and click, and the plots. */
#include "core/design/optimise.h"
#include "core/design/search.h"
#include "core/predict/project_key.h"
#include "ui/catalogues.h"
#include "ui/pages/pages.h"
#include "ui/sidebar/cards.h"
#include "ui/widgets/candidate_list.h"
#include "ui/widgets/progress.h"

enum {
    RANKING,
    STAGES,
    SERIES,
    ASYMMETRIC,
    GENERIC,
    CHOICE_COUNT
};

typedef struct {
    bool optimises;
    int choices[CHOICE_COUNT];
    QlLibrary *library; /* NULL for the generic one */
    QlProject *project;
    GWeakRef status;
} Request;

typedef struct {
    QlDocument *document;
    QlWorker *worker;
    Request next;
    QlProject
        *searched; /* NULL unless a search was started for a project that differs in no more than its filter */
    QlProposals *proposals;
    GtkWidget *status, *list, *notes, *library_row;
    QlPane *front;
} View;

static View *view_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "view");
}

static void free_request(void *data)
{
    Request *request = data;
    ql_library_unref(request->library);
    ql_project_unref(request->project);
    g_weak_ref_clear(&request->status);
    g_free(request);
}

typedef struct {
    GtkWidget *label;
    char *text;
} News;

static gboolean show_news(void *data)
{
    News *news = data;
    if (gtk_widget_get_mapped(news->label))
        ql_set_label(news->label, news->text);
    g_object_unref(news->label);
    g_free(news->text);
    g_free(news);
    return G_SOURCE_REMOVE;
}

static void on_improved(const char *name, double margin_db, void *request)
{
    GtkWidget *label = g_weak_ref_get(&((Request *)request)->status);
    if (label)
        g_idle_add_full(G_PRIORITY_HIGH, show_news,
                        g_memdup2(&(News){label, g_strdup_printf(_("Best so far, %s dB: %s"),
                                                                 ql_signed(margin_db, 1).text, name)},
                                  sizeof(News)),
                        NULL);
}

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    Request *request = (Request *)data;
    const int *choices = request->choices;
    g_autoptr(QlProposals) failure = ql_proposals_new();
    g_autoptr(QlTarget) target = ql_target_new(request->project, &failure->error);
    if (target && request->optimises)
        return ql_optimise(
            target, (QlOptimisation){(QlESeries[]){QL_SERIES_E6, QL_SERIES_E12, QL_SERIES_E24}[choices[SERIES]],
                                     choices[ASYMMETRIC], 1, progress, on_improved, request});
    g_autoptr(QlLibrary) library = !target ? NULL
                                   : request->library
                                       ? ql_library_ref(request->library)
                                       : ql_library_generic(request->project->settings[QL_SETTING_CURRENT_A],
                                                            request->project->basis, request->project->supply);
    return library ? ql_search(target, (QlSearch){library, choices[STAGES] + 1, (QlRanking)choices[RANKING],
                                                  progress, on_improved, request})
                   : g_steal_pointer(&failure);
}

static void show_proposals(View *view, QlProposals *proposals)
{
    ql_candidate_list_show(QL_CANDIDATE_LIST(view->list), proposals);
    ql_clear_box(view->notes);
    ql_proposals_unref(view->proposals);
    view->proposals = proposals;

    g_autofree char *fault = proposals && proposals->error ? ql_as_sentence(proposals->error->message) : NULL;
    ql_set_label(view->status, !proposals                ? ""
                               : fault                   ? fault
                               : proposals->meets_margin ? _("Hover to preview, click to apply.")
                                                         : _("Nothing meets the margin. This is the nearest:"));
    for (guint i = proposals ? proposals->notes->len : 0; i-- > 0;)
        ql_append(view->notes, ql_hint(proposals->notes->pdata[i]));
    if (view->front)
        ql_pane_refresh(view->front);
}

static void deliver(void *proposals, void *view)
{
    if (((View *)view)->searched)
        show_proposals(view, proposals);
    else
        ql_proposals_unref(proposals);
}

static void on_replaced(GtkWidget *list)
{
    g_clear_pointer(&view_of(list)->searched, ql_project_unref);
    ql_worker_cancel(view_of(list)->worker);
    show_proposals(view_of(list), NULL);
}

static void on_changed(GtkWidget *list)
{
    View *view = view_of(list);
    if (!view->searched ||
        ql_projects_differ_only_in_filter(view->searched, ql_document_project(view->document)))
        return;
    on_replaced(list);
    ql_set_label(view->status, _("The project has changed; search again."));
}

static void on_start(int choice, void *owner, int tag)
{
    View *view = owner;
    Request *request = g_memdup2(&view->next, sizeof *request);
    const QlLibrary *all = view->next.optimises ? NULL : ql_catalogues_all(ql_catalogues_get());
    request->library = all && all->parts->len > 0 && !request->choices[GENERIC] ? ql_library_ref(all) : NULL;
    request->project = ql_project_ref(ql_document_project(view->document));
    g_weak_ref_init(&request->status, view->status);
    on_replaced(view->list);
    view->searched = ql_project_ref(request->project);
    ql_worker_submit(view->worker, request);
}

static void on_choice(int choice, void *view, int which)
{
    ((View *)view)->next.choices[which] = choice;
}

static void show_sources(GtkWidget *list)
{
    View *view = view_of(list);
    guint count = ql_catalogues_all(ql_catalogues_get())->parts->len;
    g_autofree char *own = g_strdup_printf(_("My catalogues (%u)"), count);
    ql_clear_box(view->library_row);
    ql_append(view->library_row,
              count == 0 ? ql_action_button(_("Generic parts. Add a catalogue…"), "win.view", "design/parts")
                         : ql_drop_down("parts", (const char *[]){own, _("Generic parts"), NULL},
                                        view->next.choices[GENERIC], (QlReaction){on_choice, view, GENERIC}));
}

static QlFigure *build_front(QlPane *pane, void *view)
{
    return ql_chart_front(((const View *)view)->proposals);
}

static void free_view(void *data)
{
    View *view = data;
    ql_worker_free(view->worker);
    ql_proposals_unref(view->proposals);
    ql_project_unref(view->searched);
    g_free(view);
}

static View *new_view(QlDocument *document, bool optimises)
{
    static const QlJobKind kind = {compute, deliver, free_request, ql_proposals_unref, true};
    View *view = g_new(View, 1);
    *view = (View){document, ql_worker_new(&kind, view), {optimises, {[STAGES] = 3, [SERIES] = 1}}};
    return view;
}

/* The results stand above the options, so that both the button and the list are in view. */
static GtkWidget *assemble(View *view, const char *start, GtkWidget *options, GtkWidget *plots)
{
    GtkWidget *form = ql_page_form(NULL), *overlay = ql_overlay(plots);
    ql_form_add_settings(form, view->document, QL_SETTING_MARGIN_DB, QL_SETTING_MARGIN_DB);
    ql_form_add_settings(options, view->document, QL_SETTING_LEAKAGE_A, QL_SETTING_LEAKAGE_A);
    ql_form_add_settings(options, view->document, QL_SETTING_CURRENT_A, QL_SETTING_CURRENT_A);
    ql_append(options, ql_hint(_("To keep a stage and add to it, lock it in its menu.")));
    ql_append(form, ql_on_click(ql_styled(g_object_new(GTK_TYPE_BUTTON, "label", start, "name", "start", NULL),
                                          "suggested-action"),
                                (QlReaction){on_start, view}));
    view->status = ql_append(form, ql_styled(ql_paragraph(""), "caption"));
    view->list = ql_append(form, GTK_WIDGET(ql_candidate_list_new(view->document)));
    ql_append(form, options);
    view->notes = ql_append(form, ql_column(4));

    g_object_set_data(G_OBJECT(view->list), "view", view);
    g_signal_connect_object(view->document, "replaced", G_CALLBACK(on_replaced), view->list, G_CONNECT_SWAPPED);
    g_signal_connect_object(view->document, "changed", G_CALLBACK(on_changed), view->list, G_CONNECT_SWAPPED);
    ql_progress_attach(overlay, view->worker, _("Searching"));
    GtkWidget *page = ql_page_with_form(overlay, form);
    g_object_set_data_full(G_OBJECT(page), "view", view, free_view);
    return page;
}

GtkWidget *ql_library_view_new(QlDocument *document, QlPlotLink *link)
{
    View *view = new_view(document, false);
    GtkWidget *options = ql_column(6), *row = ql_append(options, ql_row(6));
    g_autofree const char **rankings = ql_param_choices(&ql_ranking_param, true);
    GtkWidget *ranking =
        ql_drop_down("rank", rankings, 0, (QlReaction){.call = on_choice, .owner = view, .tag = RANKING});
    gtk_widget_set_size_request(ql_append(row, ql_captioned(_(ql_ranking_param.label), ranking)), 170, -1);
    ql_append(row,
              ql_captioned(_("Most stages"),
                           ql_drop_down("stages", (const char *[]){"1", "2", "3", "4", "5", NULL},
                                        view->next.choices[STAGES], (QlReaction){on_choice, view, STAGES})));
    view->library_row = ql_append(options, ql_column(0));
    view->front = ql_pane_new(document, NULL, build_front, view);
    ql_pane_ignore_analyses(view->front);
    GtkWidget *page = assemble(
        view, _("Find Filters"), options,
        ql_pane_stack(ql_pane_new_for_chart(document, link, ql_chart_emissions, false), view->front, 0.62));
    g_signal_connect_object(ql_catalogues_get(), "changed", G_CALLBACK(show_sources), view->list,
                            G_CONNECT_SWAPPED);
    show_sources(view->list);
    return page;
}

GtkWidget *ql_optimiser_view_new(QlDocument *document, QlPlotLink *link)
{
    View *view = new_view(document, true);
    GtkWidget *options = ql_column(6);
    ql_append(options, ql_check(_("Also try unequal lines"), false, (QlReaction){on_choice, view, ASYMMETRIC}));
    ql_append(options, ql_button_row((const char *[]){"E6", "E12", "E24", NULL}, view->next.choices[SERIES],
                                     (QlReaction){on_choice, view, SERIES}));
    return assemble(view, _("Find the Smallest Values"), options,
                    GTK_WIDGET(ql_pane_new_computed(document, link, ql_chart_tolerances, -1, "builds")));
}
