/* Copies of unsaved work that outlive a killed program. A lock on each tells a living owner from a dead one. */
#pragma once

#include "core/model/project.h"

typedef struct QlRecovery QlRecovery;

/* A new, empty slot in `folder`. */
QlRecovery *ql_recovery_new(const char *folder);
/* Takes over a slot whose program is gone; NULL if there is none. */
QlRecovery *ql_recovery_claim(const char *folder);
/* Leaves what the slot holds on disk. */
void ql_recovery_free(QlRecovery *recovery);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlRecovery, ql_recovery_free)

/* `origin` is the project's own file, or NULL. These three may be called from any thread. */
bool ql_recovery_store(QlRecovery *recovery, const QlProject *project, GFile *origin, GError **error);
QlProject *ql_recovery_load(QlRecovery *recovery, GFile **origin, GError **error);
/* Empties the slot. With `for_good`, a store that is still on its way is dropped too. */
void ql_recovery_discard(QlRecovery *recovery, bool for_good);
