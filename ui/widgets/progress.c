#include "ui/widgets/progress.h"

#include "ui/widgets/form.h"

enum {
    TICK_MS = 100,
    HIDDEN_TICKS = 3
};

typedef struct {
    QlWorker *worker;
    GtkWidget *box, *bar;
    guint timer;
    int ticks;
} Progress;

static gboolean tick(void *data)
{
    Progress *progress = data;
    bool busy = progress->worker && ql_worker_is_busy(progress->worker);
    gtk_widget_set_visible(progress->box, busy && ++progress->ticks >= HIDDEN_TICKS);
    if (!busy)
        progress->timer = 0;
    else if (ql_worker_progress(progress->worker) > 0)
        gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(progress->bar), ql_worker_progress(progress->worker));
    else
        gtk_progress_bar_pulse(GTK_PROGRESS_BAR(progress->bar));
    return busy;
}

static void on_started(GObject *box, QlWorker *worker)
{
    Progress *progress = g_object_get_data(box, "progress");
    progress->worker = worker;
    progress->ticks = 0;
    if (!progress->timer)
        progress->timer = g_timeout_add(TICK_MS, tick, progress);
}

static void on_cancel(int choice, void *owner, int tag)
{
    const Progress *progress = owner;
    if (progress->worker)
        ql_worker_cancel(progress->worker);
}

static void free_progress(void *data)
{
    g_clear_handle_id(&((Progress *)data)->timer, g_source_remove);
    g_free(data);
}

void ql_progress_attach(GtkWidget *overlay, QlWorker *worker, const char *label)
{
    Progress *progress = g_new0(Progress, 1);
    progress->box = g_object_new(GTK_TYPE_BOX, "spacing", 10, "halign", GTK_ALIGN_CENTER, "valign",
                                 GTK_ALIGN_END, "visible", FALSE, "name", "progress", NULL);
    ql_append(ql_styled(ql_styled(progress->box, "osd"), "working"), gtk_label_new(label));
    progress->bar =
        ql_append(progress->box, g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL));
    ql_append(progress->box, ql_on_click(ql_icon_button("process-stop-symbolic", _("Cancel")),
                                         (QlReaction){on_cancel, progress}));
    ql_set_accessible_name(progress->bar, label);
    g_object_set_data_full(G_OBJECT(progress->box), "progress", progress, free_progress);
    ql_worker_watch(worker, G_OBJECT(progress->box), on_started);
    gtk_overlay_add_overlay(GTK_OVERLAY(overlay), progress->box);
}

GtkWidget *ql_overlay(GtkWidget *child)
{
    return g_object_new(GTK_TYPE_OVERLAY, "child", child, NULL);
}
