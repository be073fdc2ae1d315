/* An n-port over frequency, as single-ended S-parameters referred to 50 ohm. */
#pragma once

#include "core/math/grid.h"
#include "core/math/phasor.h"

#define QL_MAX_PORTS 32

typedef struct {
    int ports;
    size_t count;
    double *hz;   /* rising */
    QlComplex *s; /* one matrix per frequency, by rows */
    GPtrArray *notes;
    double amplifies_hz; /* where it first gains more than a calibration can explain; 0 if nowhere */
} QlNetwork;

QL_DECLARE_SHARED(QlNetwork, ql_network)

QlNetwork *ql_network_new(int ports, size_t count);

static inline QlComplex *ql_network_at(const QlNetwork *network, size_t point)
{
    return network->s + point * network->ports * network->ports;
}

static inline QlSpan ql_network_span(const QlNetwork *network)
{
    return (QlSpan){network->hz[0], network->hz[network->count - 1]};
}

/* The 2x2 block from the input ports (L, N) to the output ports (L, N). Ports count from 0 here. */
QlMat2 ql_network_block(const QlNetwork *network, size_t point, const int outputs[2], const int inputs[2]);

/* True for a sweep that drove port 1 only: S12 and S22 are zero throughout. */
bool ql_network_is_one_path(const QlNetwork *network);

/* Adds notes on data that are not passive, not reciprocal or one-path. */
void ql_network_inspect(QlNetwork *network, const char *name);
