/* The measured impedance of a two-terminal part. */
#pragma once

#include "core/math/interpolate.h"
#include "core/network/network.h"

/* How a part sat in the analyser's fixture. */
typedef enum {
    QL_FIXTURE_UNSTATED,
    QL_FIXTURE_REFLECTION,
    QL_FIXTURE_SERIES,
    QL_FIXTURE_SHUNT,
} QlFixture;

/* As written in files, by QlFixture; NULL-terminated. */
extern const char *const ql_fixture_keys[];

typedef struct {
    size_t count;
    double *hz;
    QlPolarSpline ohm;
    bool phase_is_estimated;
} QlImpedance;

QL_DECLARE_SHARED(QlImpedance, ql_impedance)

/* These copy their arguments. Frequencies rise and are above zero. */
QlImpedance *ql_impedance_new(const double *hz, const QlComplex *ohm, size_t count);
/* A passive impedance is minimum-phase, so Bode's gain-phase integral gives its phase. */
QlImpedance *ql_impedance_from_magnitude(const double *hz, const double *ohm, size_t count);

/* NULL if no point gives a finite impedance. */
QlImpedance *ql_impedance_from_network(const QlNetwork *network, QlFixture fixture);

/* A series part has S11 + S21 = 1, a shunt part S21 - S11 = 1. Unstated if neither holds. */
QlFixture ql_fixture_propose(const QlNetwork *network);

/* NAN outside the data. */
QlComplex ql_impedance_at(const QlImpedance *impedance, double hz);

static inline QlSpan ql_impedance_span(const QlImpedance *impedance)
{
    return (QlSpan){impedance->hz[0], impedance->hz[impedance->count - 1]};
}
