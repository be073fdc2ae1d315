/* A switching converter as a device, before there is hardware to measure. */
#pragma once

#include "core/model/terminal.h"

/* With typical values. */
QlTerminal *ql_converter_new(QlTopology topology);
bool ql_converter_uses(const QlTerminal *converter, int value);
bool ql_converter_check(const QlTerminal *converter, GError **error);
QlSections ql_converter_sections(const QlTerminal *converter);

/* One period of the switch node's voltage and the switch's current, straight between these corners. */
typedef struct {
    size_t count;
    double *time_s, *volt, *ampere;
} QlSwitching;

QlSwitching ql_converter_switching(const QlTerminal *converter);
void ql_switching_clear(QlSwitching *switching);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlSwitching, ql_switching_clear)

/* The short-circuit currents out of L and N for those phasors of the switch node and the switch. */
void ql_converter_currents(const QlTerminal *converter, double hz, QlComplex volt, QlComplex ampere,
                           QlComplex out[2]);
