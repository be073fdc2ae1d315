#include "ui/sidebar/lesson_card.h"

#include "core/design/guidance.h"
#include "ui/widgets/form.h"
#include "ui/widgets/slider.h"

typedef struct {
    QlDocument *document;
    QlLesson *lesson;
    QlSolver *solver;
    GtkWidget *scrolled, *box, *status;
} Card;

static Card *card_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "card");
}

static void check_goal(GtkWidget *widget)
{
    const Card *card = card_of(widget);
    const QlAnalysis *analysis = ql_document_analysis(card->document);
    if (!card->lesson || !analysis || card->lesson->goals->len == 0 ||
        analysis->predictions[QL_METHOD_FULL]->is_estimate)
        return;
    bool solved = ql_lesson_is_solved(card->lesson, card->solver, analysis);
    g_autofree char *text =
        solved ? g_strjoin(" ", _("Goal reached."), card->lesson->done, NULL) : g_strdup(_("Not there yet."));
    ql_set_label(card->status, g_strchomp(text));
    (solved ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(card->status, "success");
    ql_cache_sweep(card->solver->cache);
}

static void leave(GtkWidget *widget)
{
    g_clear_pointer(&card_of(widget)->lesson, ql_lesson_unref);
    gtk_widget_set_visible(widget, FALSE);
}

static void on_button(int choice, void *owner, int resets)
{
    const Card *card = owner;
    if (resets)
        ql_document_commit(card->document, ql_project_ref(card->lesson->project));
    else
        leave(card->scrolled);
}

void ql_lesson_card_show(GtkWidget *widget, const QlLesson *lesson)
{
    Card *card = card_of(widget);
    ql_lesson_unref(card->lesson);
    card->lesson = ql_lesson_ref(lesson);
    ql_clear_box(card->box);
    ql_append(card->box, ql_paragraph(lesson->text));
    ql_append(card->box, ql_styled(ql_paragraph(lesson->task), "heading"));
    for (guint i = 0; i < lesson->sliders->len; i++) {
        QlKnob knob = g_array_index(lesson->sliders, QlLessonSlider, i).knob;
        g_autofree char *name = ql_knob_name(lesson->project, knob);
        ql_append(card->box, ql_slider_new(card->document, knob, name, true));
    }
    gtk_widget_set_name(card->status = ql_append(card->box, ql_paragraph("")), "goal");
    GtkWidget *buttons = ql_append(card->box, ql_even_row());
    ql_append(buttons, ql_on_click(gtk_button_new_with_label(_("Reset")), (QlReaction){on_button, card, true}));
    ql_append(buttons,
              ql_on_click(gtk_button_new_with_label(_("All Sliders")), (QlReaction){on_button, card, false}));
    gtk_widget_set_visible(widget, TRUE);
}

static void free_card(void *data)
{
    Card *card = data;
    ql_lesson_unref(card->lesson);
    ql_solver_free(card->solver);
    g_free(card);
}

GtkWidget *ql_lesson_card_new(QlDocument *document)
{
    Card *card = g_memdup2(&(Card){document, NULL, ql_solver_new(), .box = ql_styled(ql_column(8), "lesson")},
                           sizeof *card);
    card->scrolled = ql_scrolled(card->box);
    g_object_set_data_full(G_OBJECT(card->scrolled), "card", card, free_card);
    g_signal_connect_object(document, "analysed", G_CALLBACK(check_goal), card->scrolled, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "replaced", G_CALLBACK(leave), card->scrolled, G_CONNECT_SWAPPED);
    leave(card->scrolled);
    return card->scrolled;
}
