/*
 * The open project, its undo history and its newest analysis.
 *
 * Signals: "changed" (the project, the file or the selection), "replaced" (another project was opened),
 * "analysed" (the analysis or the pin), "guided", "taught" (a lesson began or ended), and "message" with a
 * string for the user.
 */
#pragma once

#include "core/built/explain.h"
#include "core/predict/analysis.h"
#include "core/project/lesson.h"
#include "ui/worker.h"

#define QL_TYPE_DOCUMENT (ql_document_get_type())
G_DECLARE_FINAL_TYPE(QlDocument, ql_document, QL, DOCUMENT, GObject)

QlDocument *ql_document_new(void);

/* Starts a new history. `file` is NULL for a project that has no file of its own. */
void ql_document_open(QlDocument *self, const QlProject *project, GFile *file, bool unsaved);
void ql_document_mark_saved(QlDocument *self, const QlProject *project, GFile *file);
GFile *ql_document_file(QlDocument *self);
bool ql_document_is_unsaved(QlDocument *self);
char *ql_document_name(QlDocument *self);

const QlProject *ql_document_project(QlDocument *self);
/* A copy to edit and commit. */
QlProject *ql_document_draft(QlDocument *self);
/* Takes the draft. One that is not valid changes nothing and gives a message. */
bool ql_document_commit(QlDocument *self, QlProject *draft);
void ql_document_say(QlDocument *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Commits between these two are one undo step, and the axes hold still. */
void ql_document_begin_drag(QlDocument *self);
void ql_document_end_drag(QlDocument *self);
bool ql_document_is_dragging(QlDocument *self);

bool ql_document_can_step(QlDocument *self, int direction);
void ql_document_step(QlDocument *self, int direction);

/* The id of a stage or terminal; 0 for none. */
guint ql_document_selection(QlDocument *self);
void ql_document_select(QlDocument *self, guint id);

/* NULL until the first is ready. It may be of an earlier state while the next one is being computed. */
const QlAnalysis *ql_document_analysis(QlDocument *self);
bool ql_document_is_busy(QlDocument *self);
/* Waits up to that long for the analysis that is under way, and announces it at once. */
void ql_document_await(QlDocument *self, gint64 most_us);
/* The frequencies that the plots are zoomed to, where a drag's sketch has to be finer. */
void ql_document_set_shown_span(QlDocument *self, QlSpan span);
/* The worker that replaces a quick estimate by the exact result. */
QlWorker *ql_document_exact_worker(QlDocument *self);
const QlAnalysis *ql_document_pinned(QlDocument *self);
void ql_document_set_pinned(QlDocument *self, bool pinned);
void ql_document_set_shortcuts(QlDocument *self, bool with_shortcuts);

/* The state that the plots are of: a place in ql_project_state_names(), or QL_WORST_STATE. */
int ql_document_shown_state(QlDocument *self);
void ql_document_show_state(QlDocument *self, int state);

/* Analyses the project with this filter instead of its own, until NULL is given or the project changes. */
void ql_document_set_preview(QlDocument *self, const GArray *filter);
/* The same with a whole project. */
void ql_document_preview_project(QlDocument *self, const QlProject *project);
bool ql_document_is_previewing(QlDocument *self);
const QlProject *ql_document_shown_project(QlDocument *self);
/* Takes a copy of the filter into the project, as one undo step. */
void ql_document_set_filter(QlDocument *self, const GArray *filter);
/* Puts a copy behind the selected stage or the device, otherwise at the mains end, and selects it. */
void ql_document_insert_stage(QlDocument *self, const QlStage *model, bool only_in_filter);

/* The lesson that is under way, until another project is opened; NULL for none. */
const QlLesson *ql_document_lesson(QlDocument *self);
void ql_document_set_lesson(QlDocument *self, const QlLesson *lesson);
/* See ql_supply_word(). */
const char *ql_document_word(QlDocument *self, const char *text);

/* These follow each analysis outside a drag, with the signal "guided"; until then they are NULL and 0. */
const char *ql_document_advice(QlDocument *self);
const QlExplanation *ql_document_explanation(QlDocument *self);
guint64 ql_document_tint(QlDocument *self, QlKnob knob);
