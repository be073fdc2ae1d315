#include "ui/document.h"

#include "core/design/guidance.h"
#include "core/model/history.h"
#include "core/model/review.h"

/* A sketch can miss the tip of a sharp resonance, so a slider that rests this long gets every point. */
#define REST_MS 100

typedef struct {
    GArray *tints;
    char *advice;
    QlExplanation *explanation;
} Guidance;

struct _QlDocument {
    GObject parent;
    QlHistory *history;
    QlProject *saved; /* the state that the file holds; NULL if none does */
    GFile *file;
    guint selection;
    int shown_state;
    QlSpan shown_span;
    guint rest_timer; /* runs while the newest request is a sketch */
    bool dragging, with_shortcuts;
    QlWorker *worker, *exact_worker, *guide;
    QlProject *preview;
    QlLesson *lesson;
    Guidance *guidance;
    QlAnalysis *analysis, *pinned;
};

G_DEFINE_FINAL_TYPE(QlDocument, ql_document, G_TYPE_OBJECT)

typedef struct {
    QlProject *project;
    int state;
    QlAnalysisFlags flags;
    QlSpan sketched;
} Request;

static void free_request(void *request)
{
    ql_project_unref(((Request *)request)->project);
    g_free(request);
}

static void *compute(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Request *request = data;
    solver->sketched = request->sketched;
    return ql_analyse_state(solver, request->project, request->state, request->flags, progress);
}

static void submit(QlDocument *self, QlWorker *worker, QlAnalysisFlags flags)
{
    Request request = {.project = ql_project_ref(self->preview ? self->preview : ql_document_project(self)),
                       .state = self->shown_state,
                       .flags = flags | (self->with_shortcuts ? QL_ANALYSE_SHORTCUTS : 0),
                       .sketched = self->rest_timer ? self->shown_span : (QlSpan){0}};
    ql_worker_submit(worker, g_memdup2(&request, sizeof request));
}

static void free_guidance(void *data)
{
    Guidance *guidance = data;
    g_array_unref(guidance->tints);
    g_free(guidance->advice);
    ql_explanation_free(guidance->explanation);
    g_free(guidance);
}

static void *guide(const void *data, QlSolver *solver, QlProgress *progress)
{
    const QlAnalysis *analysis = data;
    g_autoptr(QlTarget) target = ql_target_new(analysis->whole, NULL);
    if (!target)
        return NULL;
    Guidance guidance = {.explanation = ql_explain(solver, analysis->judgement)};
    guidance.tints = ql_tints(target, progress);
    guidance.advice = ql_advise(solver, target, analysis->judgement);
    return g_memdup2(&guidance, sizeof guidance);
}

static void set_guidance(void *guidance, void *owner)
{
    QlDocument *self = owner;
    if (guidance == self->guidance)
        return;
    g_clear_pointer(&self->guidance, free_guidance);
    self->guidance = guidance;
    g_signal_emit_by_name(self, "guided");
}

const char *ql_document_advice(QlDocument *self)
{
    return self->guidance ? self->guidance->advice : NULL;
}

const QlExplanation *ql_document_explanation(QlDocument *self)
{
    return self->guidance ? self->guidance->explanation : NULL;
}

guint64 ql_document_tint(QlDocument *self, QlKnob knob)
{
    for (guint i = 0; self->guidance && i < self->guidance->tints->len; i++) {
        const QlTint *tint = &g_array_index(self->guidance->tints, QlTint, i);
        if (tint->knob.id == knob.id && tint->knob.param == knob.param)
            return tint->passing;
    }
    return 0;
}

static void deliver(void *analysis, void *owner)
{
    QlDocument *self = owner;
    ql_analysis_unref(self->analysis);
    self->analysis = analysis;
    if (self->analysis->judgement->is_estimate && !self->dragging && !ql_worker_is_busy(self->worker))
        submit(self, self->exact_worker, 0);
    else if (!self->dragging && !self->preview && !ql_worker_is_busy(self->worker))
        ql_worker_submit(self->guide, ql_analysis_ref(analysis));
    g_signal_emit_by_name(self, "analysed");
}

static void on_rest(void *document)
{
    QlDocument *self = document;
    self->rest_timer = 0;
    submit(self, self->worker, QL_ANALYSE_QUICKLY);
}

static void request_analysis(QlDocument *self)
{
    g_clear_handle_id(&self->rest_timer, g_source_remove);
    if (self->dragging)
        self->rest_timer = g_timeout_add_once(REST_MS, on_rest, self);
    ql_worker_cancel(self->exact_worker);
    ql_worker_cancel(self->guide);
    submit(self, self->worker, QL_ANALYSE_QUICKLY);
}

static void announce_project(QlDocument *self)
{
    const QlProject *project = ql_document_project(self);
    if (!ql_project_find_stage(project, self->selection) && !ql_project_find_terminal(project, self->selection))
        self->selection = 0;
    g_clear_pointer(&self->preview, ql_project_unref);
    set_guidance(NULL, self);
    request_analysis(self);
    g_signal_emit_by_name(self, "changed");
}

QlDocument *ql_document_new(void)
{
    return g_object_new(QL_TYPE_DOCUMENT, NULL);
}

void ql_document_open(QlDocument *self, const QlProject *project, GFile *file, bool unsaved)
{
    g_return_if_fail(QL_IS_DOCUMENT(self) && project);
    ql_history_free(self->history);
    self->history = ql_history_new(project);
    ql_project_unref(self->saved);
    self->saved = unsaved ? NULL : ql_project_ref(project);
    g_set_object(&self->file, file);
    g_clear_pointer(&self->pinned, ql_analysis_unref);
    self->selection = 0;
    self->shown_state = QL_WORST_STATE;
    self->dragging = false;
    ql_worker_cancel(self->worker);
    ql_document_set_lesson(self, NULL);
    g_signal_emit_by_name(self, "replaced");
    announce_project(self);
}

void ql_document_mark_saved(QlDocument *self, const QlProject *project, GFile *file)
{
    ql_project_unref(self->saved);
    self->saved = ql_project_ref(project);
    g_set_object(&self->file, file);
    g_signal_emit_by_name(self, "changed");
}

GFile *ql_document_file(QlDocument *self)
{
    return self->file;
}

bool ql_document_is_unsaved(QlDocument *self)
{
    return self->saved != ql_document_project(self);
}

char *ql_document_name(QlDocument *self)
{
    const char *title = ql_document_project(self)->title;
    if (!self->file)
        return g_strdup(title ? _(title) : _("Untitled"));
    g_autofree char *base = g_file_get_basename(self->file);
    if (g_str_has_suffix(base, ".quietline"))
        *strrchr(base, '.') = '\0';
    return g_filename_display_name(base);
}

const QlProject *ql_document_project(QlDocument *self)
{
    return ql_history_current(self->history);
}

QlProject *ql_document_draft(QlDocument *self)
{
    return ql_project_copy(ql_document_project(self));
}

void ql_document_say(QlDocument *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_signal_emit_by_name(self, "message", message);
}

bool ql_document_commit(QlDocument *self, QlProject *draft)
{
    g_autoptr(QlProject) project = draft;
    g_autoptr(GError) error = NULL;
    if (!ql_project_validate(project, &error)) {
        ql_document_say(self, _("Not changed: %s"), error->message);
        g_signal_emit_by_name(self, "changed");
        return false;
    }
    ql_project_assign_ids(project);
    ql_history_push(self->history, project);
    announce_project(self);
    return true;
}

void ql_document_begin_drag(QlDocument *self)
{
    self->dragging = true;
    ql_history_begin_gesture(self->history);
}

void ql_document_end_drag(QlDocument *self)
{
    if (!self->dragging)
        return;
    self->dragging = false;
    ql_history_end_gesture(self->history);
    request_analysis(self);
}

bool ql_document_is_dragging(QlDocument *self)
{
    return self->dragging;
}

bool ql_document_can_step(QlDocument *self, int direction)
{
    return ql_history_can_step(self->history, direction);
}

void ql_document_step(QlDocument *self, int direction)
{
    ql_history_step(self->history, direction);
    announce_project(self);
}

guint ql_document_selection(QlDocument *self)
{
    return self->selection;
}

void ql_document_select(QlDocument *self, guint id)
{
    if (self->selection == id)
        return;
    self->selection = id;
    g_signal_emit_by_name(self, "changed");
}

const QlAnalysis *ql_document_analysis(QlDocument *self)
{
    return self->analysis;
}

bool ql_document_is_busy(QlDocument *self)
{
    return ql_worker_is_busy(self->worker) || ql_worker_is_busy(self->exact_worker);
}

void ql_document_await(QlDocument *self, gint64 most_us)
{
    g_return_if_fail(QL_IS_DOCUMENT(self));
    ql_worker_await(self->worker, most_us);
}

void ql_document_set_shown_span(QlDocument *self, QlSpan span)
{
    g_return_if_fail(QL_IS_DOCUMENT(self) && span.stop_hz > span.start_hz);
    self->shown_span = span;
}

QlWorker *ql_document_exact_worker(QlDocument *self)
{
    return self->exact_worker;
}

const QlAnalysis *ql_document_pinned(QlDocument *self)
{
    return self->pinned;
}

void ql_document_set_pinned(QlDocument *self, bool pinned)
{
    ql_analysis_unref(self->pinned);
    self->pinned = pinned ? ql_analysis_ref(self->analysis) : NULL;
    g_signal_emit_by_name(self, "analysed");
}

void ql_document_set_shortcuts(QlDocument *self, bool with_shortcuts)
{
    self->with_shortcuts = with_shortcuts;
    request_analysis(self);
}

int ql_document_shown_state(QlDocument *self)
{
    return self->shown_state;
}

void ql_document_show_state(QlDocument *self, int state)
{
    g_return_if_fail(QL_IS_DOCUMENT(self));
    self->shown_state = state;
    request_analysis(self);
}

void ql_document_preview_project(QlDocument *self, const QlProject *project)
{
    g_return_if_fail(QL_IS_DOCUMENT(self));
    if (!project && !self->preview)
        return;
    ql_project_unref(self->preview);
    self->preview = project && ql_project_validate(project, NULL) ? ql_project_copy(project) : NULL;
    if (self->preview)
        ql_project_assign_ids(self->preview);
    request_analysis(self);
    g_signal_emit_by_name(self, "changed");
}

void ql_document_set_preview(QlDocument *self, const GArray *filter)
{
    g_autoptr(QlProject) project = filter ? ql_project_with_filter(ql_document_project(self), filter) : NULL;
    ql_document_preview_project(self, project);
}

const QlLesson *ql_document_lesson(QlDocument *self)
{
    return self->lesson;
}

void ql_document_set_lesson(QlDocument *self, const QlLesson *lesson)
{
    g_return_if_fail(QL_IS_DOCUMENT(self));
    g_autoptr(QlLesson) old = self->lesson;
    self->lesson = ql_lesson_ref(lesson);
    if (old != lesson)
        g_signal_emit_by_name(self, "taught");
}

const char *ql_document_word(QlDocument *self, const char *text)
{
    return ql_supply_word(ql_document_project(self)->supply, text);
}

bool ql_document_is_previewing(QlDocument *self)
{
    return self->preview != NULL;
}

const QlProject *ql_document_shown_project(QlDocument *self)
{
    return self->preview ? self->preview : ql_document_project(self);
}

void ql_document_set_filter(QlDocument *self, const GArray *filter)
{
    ql_document_commit(self, ql_project_with_filter(ql_document_project(self), filter));
}

void ql_document_insert_stage(QlDocument *self, const QlStage *model, bool only_in_filter)
{
    g_return_if_fail(QL_IS_DOCUMENT(self) && model);
    QlStage stage = *model;
    QlProject *draft = ql_document_draft(self);
    guint selection = ql_document_selection(self);
    GArray *list = only_in_filter ? draft->filter : ql_project_list_of(draft, selection);
    int selected = ql_stages_find(list, selection);
    guint index = selected >= 0 ? (guint)selected + 1 : selection == draft->device->id ? 0 : draft->filter->len;
    stage.id = 0;
    ql_part_ref(stage.part);
    g_array_insert_val(list, index, stage);
    if (ql_document_commit(self, draft))
        ql_document_select(self, ql_stage_at(list, index)->id);
}

static void finalize(GObject *object)
{
    QlDocument *self = QL_DOCUMENT(object);
    g_clear_handle_id(&self->rest_timer, g_source_remove);
    ql_worker_free(self->worker);
    ql_worker_free(self->exact_worker);
    ql_worker_free(self->guide);
    ql_project_unref(self->preview);
    ql_lesson_unref(self->lesson);
    g_clear_pointer(&self->guidance, free_guidance);
    ql_history_free(self->history);
    ql_project_unref(self->saved);
    ql_analysis_unref(self->analysis);
    ql_analysis_unref(self->pinned);
    g_clear_object(&self->file);
    G_OBJECT_CLASS(ql_document_parent_class)->finalize(object);
}

static void ql_document_class_init(QlDocumentClass *klass)
{
    static const char *const plain_signals[] = {"changed", "replaced", "analysed", "guided", "taught"};
    G_OBJECT_CLASS(klass)->finalize = finalize;
    for (size_t i = 0; i < G_N_ELEMENTS(plain_signals); i++)
        g_signal_new(plain_signals[i], QL_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                     0);
    g_signal_new("message", QL_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
}

static void ql_document_init(QlDocument *self)
{
    static const QlJobKind kind = {compute, deliver, free_request, ql_analysis_unref};
    self->shown_state = QL_WORST_STATE;
    self->shown_span = QL_ALL_FREQUENCIES;
    self->saved = ql_project_new();
    ql_project_assign_ids(self->saved);
    self->history = ql_history_new(self->saved);
    self->worker = ql_worker_new(&kind, self);
    self->exact_worker = ql_worker_new(&kind, self);
    static const QlJobKind guiding = {guide, set_guidance, ql_analysis_unref, free_guidance};
    self->guide = ql_worker_new(&guiding, self);
}
