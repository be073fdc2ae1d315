/* Undo and redo over whole project states. */
#pragma once

#include "core/model/project.h"

typedef struct QlHistory QlHistory;

QlHistory *ql_history_new(const QlProject *first);
void ql_history_free(QlHistory *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlHistory, ql_history_free)

const QlProject *ql_history_current(const QlHistory *history);
void ql_history_push(QlHistory *history, const QlProject *project);

/* All states pushed between these two calls make one undo step. */
void ql_history_begin_gesture(QlHistory *history);
void ql_history_end_gesture(QlHistory *history);

/* `direction` is -1 for undo and 1 for redo. */
bool ql_history_can_step(const QlHistory *history, int direction);
void ql_history_step(QlHistory *history, int direction);
