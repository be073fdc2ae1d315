#include "ui/sidebar/lesson_card.h"

#include "core/design/guidance.h"
#include "ui/widgets/form.h"
#include "ui/widgets/slider.h"

typedef struct {
    QlDocument *document;
    QlSolver *solver;
    double widest_db; /* the most that has been missing */
    GtkWidget *column, *box, *text, *step, *count, *bar, *next;
} Card;

enum {
    RESET,
    LEAVE,
    STEP
};

static Card *card_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "card");
}

static char *describe_progress(const QlCondition *goal, double value, double missing_db)
{
    if (isnan(value))
        return g_strdup(goal->basis == QL_BASIS_AS_BUILT ? _("First switch to Built.") : _("Not there yet."));
    if (value < QL_FLOOR_DB + 100 && missing_db == 0)
        return g_strdup(_("Goal reached: nothing is left"));
    QlText now = goal->measure.kind == QL_MEASURE_MARGIN ? ql_signed(value, 1) : ql_fixed(value, 1);
    return missing_db > 0 ? g_strdup_printf(_("Now %s %s: %s dB to go"), now.text, ql_condition_unit(goal),
                                            ql_fixed(fmax(missing_db, 0.1), 1).text)
                          : g_strdup_printf(_("Goal reached: %s %s"), now.text, ql_condition_unit(goal));
}

/* Counts towards the goal that is furthest away. Once all are reached, the explanation takes the text's place.
 */
static void count(GtkWidget *widget)
{
    Card *card = card_of(widget);
    const QlLesson *lesson = ql_document_lesson(card->document);
    const QlAnalysis *analysis = ql_document_analysis(card->document);
    if (!lesson || !analysis || lesson->goals->len == 0 || analysis->judgement->is_estimate)
        return;
    g_autofree char *progress = NULL;
    double missing_db = -1;
    for (guint i = 0; i < lesson->goals->len; i++) {
        const QlCondition *goal = &g_array_index(lesson->goals, QlCondition, i);
        double value = ql_condition_value(goal, card->solver, analysis),
               own_db = isnan(value) ? INFINITY : ql_condition_shortfall_db(goal, value);
        if (own_db > missing_db) {
            g_free(progress);
            progress = describe_progress(goal, value, missing_db = own_db);
        }
    }
    ql_cache_sweep(card->solver->cache);
    bool is_solved = missing_db == 0;
    card->widest_db = isfinite(missing_db) ? fmax(card->widest_db, missing_db) : card->widest_db;
    ql_set_label(card->count, progress);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(card->bar), is_solved ? 1
                                                               : isinf(missing_db)
                                                                   ? 0
                                                                   : 1 - missing_db / card->widest_db);
    gtk_stack_set_visible_child_name(GTK_STACK(card->text), is_solved && *lesson->done ? "done" : "text");
    (is_solved ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(card->count, "success");
    (is_solved ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(card->next, "suggested-action");
    if (card->step)
        gtk_widget_set_sensitive(card->step,
                                 analysis->whole->device->survey != lesson->after_step->device->survey);
}

static void on_button(int choice, void *owner, int which)
{
    const Card *card = owner;
    const QlLesson *lesson = ql_document_lesson(card->document);
    if (which == LEAVE)
        ql_document_set_lesson(card->document, NULL);
    else
        ql_document_commit(card->document,
                           which == RESET ? ql_project_ref(lesson->project)
                                          : ql_lesson_take_step(lesson, ql_document_project(card->document)));
}

static GtkWidget *paragraph(const char *text)
{
    /* A number stays on one line with its unit. */
    g_autoptr(GRegex) gap = g_regex_new("(?<=[0-9]) (?=dB|[kM]?Hz|Ω)", 0, 0, NULL);
    g_autofree char *joined = g_regex_replace_literal(gap, text, -1, 0, "\u00a0", 0, NULL);
    GtkWidget *label = ql_paragraph(joined);
    g_object_set(label, "max-width-chars", 1, "yalign", 0.0, NULL);
    return label;
}

static void show_lesson(GtkWidget *widget)
{
    Card *card = card_of(widget);
    const QlLesson *lesson = ql_document_lesson(card->document);
    gtk_widget_set_visible(widget, lesson != NULL);
    ql_clear_box(card->box);
    if (!lesson)
        return;
    card->widest_db = 0;
    ql_append(card->box, ql_styled(paragraph(lesson->task), "heading"));
    for (guint i = 0; i < lesson->sliders->len; i++) {
        QlKnob knob = g_array_index(lesson->sliders, QlLessonSlider, i).knob;
        g_autofree char *name = ql_knob_name(lesson->project, knob);
        ql_append(card->box, ql_slider_new(card->document, knob, name, true));
    }
    card->step =
        lesson->after_step
            ? ql_append(card->box, ql_on_click(gtk_button_new_with_label(lesson->step),
                                               (QlReaction){.call = on_button, .owner = card, .tag = STEP}))
            : NULL;
    card->text = ql_append(card->box, gtk_stack_new());
    gtk_stack_add_named(GTK_STACK(card->text), paragraph(lesson->text), "text");
    gtk_stack_add_named(GTK_STACK(card->text), ql_styled(paragraph(lesson->done), "success"), "done");
    ql_set_label(card->count, "");
    gtk_widget_set_visible(card->bar, lesson->goals->len > 0);
}

static void free_card(void *data)
{
    ql_solver_free(((Card *)data)->solver);
    g_free(data);
}

GtkWidget *ql_lesson_card_new(QlDocument *document)
{
    g_return_val_if_fail(QL_IS_DOCUMENT(document), NULL);
    Card *card = g_new(Card, 1);
    *card = (Card){.document = document,
                   .solver = ql_solver_new(),
                   .column = ql_column(0),
                   .box = ql_styled(ql_column(6), "lesson")};
    ql_append(card->column, ql_scrolled(card->box));
    GtkWidget *foot = ql_append(card->column, ql_styled(ql_column(4), "lesson-foot"));
    gtk_widget_set_name(card->count = ql_append(foot, paragraph("")), "count");
    card->bar = ql_append(foot, gtk_progress_bar_new());
    GtkWidget *buttons = ql_append(foot, ql_row(6));
    ql_append(buttons, ql_on_click(gtk_button_new_with_label(_("Reset")),
                                   (QlReaction){.call = on_button, .owner = card, .tag = RESET}));
    ql_append(buttons, ql_on_click(gtk_button_new_with_label(_("All Sliders")),
                                   (QlReaction){.call = on_button, .owner = card, .tag = LEAVE}));
    card->next = ql_append(buttons, g_object_new(GTK_TYPE_BUTTON, "label", _("Next"), "tooltip-text",
                                                 _("The next lesson"), "hexpand", TRUE, "action-name",
                                                 "win.next-lesson", NULL));
    g_object_set_data_full(G_OBJECT(card->column), "card", card, free_card);
    g_signal_connect_object(document, "analysed", G_CALLBACK(count), card->column, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "taught", G_CALLBACK(show_lesson), card->column, G_CONNECT_SWAPPED);
    show_lesson(card->column);
    return card->column;
}
