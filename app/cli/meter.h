/* Shows the progress of long work on standard error, if that is a terminal. */
#pragma once

#include "core/base.h"

typedef struct QlMeter QlMeter;

QlMeter *ql_meter_start(void);
QlProgress *ql_meter_progress(QlMeter *meter);
void ql_meter_stop(QlMeter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlMeter, ql_meter_stop)
