#include "core/model/history.h"

enum {
    MOST_STATES = 500
};

struct QlHistory {
    GPtrArray *states;
    guint position;
    bool in_gesture, gesture_has_step;
};

QlHistory *ql_history_new(const QlProject *first)
{
    QlHistory *history = g_new0(QlHistory, 1);
    history->states = g_ptr_array_new_with_free_func(ql_project_unref);
    g_ptr_array_add(history->states, ql_project_ref(first));
    return history;
}

void ql_history_free(QlHistory *history)
{
    g_ptr_array_unref(history->states);
    g_free(history);
}

const QlProject *ql_history_current(const QlHistory *history)
{
    return history->states->pdata[history->position];
}

void ql_history_push(QlHistory *history, const QlProject *project)
{
    QlProject *state = ql_project_ref(project);
    g_ptr_array_set_size(history->states, (int)history->position + (history->gesture_has_step ? 0 : 1));
    if (history->states->len == MOST_STATES)
        g_ptr_array_remove_index(history->states, 0);
    g_ptr_array_add(history->states, state);
    history->position = history->states->len - 1;
    history->gesture_has_step = history->in_gesture;
}

void ql_history_begin_gesture(QlHistory *history)
{
    history->in_gesture = true;
    history->gesture_has_step = false;
}

void ql_history_end_gesture(QlHistory *history)
{
    history->in_gesture = history->gesture_has_step = false;
}

bool ql_history_can_step(const QlHistory *history, int direction)
{
    return direction < 0 ? history->position > 0 : history->position + 1 < history->states->len;
}

void ql_history_step(QlHistory *history, int direction)
{
    history->gesture_has_step = false;
    if (ql_history_can_step(history, direction))
        history->position += direction;
}
