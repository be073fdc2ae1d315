/* From any set of network parameters to single-ended S-parameters in 50 ohm. */
#pragma once

#include "core/network/network.h"

typedef enum {
    QL_PARAMETERS_S,
    QL_PARAMETERS_Y,
    QL_PARAMETERS_Z,
    QL_PARAMETERS_H,
    QL_PARAMETERS_G,
} QlParameterKind;

/* What a row of the matrix stands for: port `first` alone ('S'), or a mode ('C', 'D') of two ports. */
typedef struct {
    char mode;
    int first, second;
} QlPortRole;

typedef struct {
    QlParameterKind kind;
    int ports;
    double reference_ohm[QL_MAX_PORTS]; /* of the single-ended ports */
    bool normalised;                    /* Y, Z, H and G are divided by the reference, as in Touchstone 1 */
    QlPortRole roles[QL_MAX_PORTS];
} QlParameterForm;

/* Plain single-ended ports in their own order. */
QlParameterForm ql_parameter_form(QlParameterKind kind, int ports, double reference_ohm);

/* Both directions work in place, and are false where the other matrix does not exist. */
bool ql_parameters_to_s(const QlParameterForm *form, QlComplex *matrix);
bool ql_parameters_from_s(const QlParameterForm *form, QlComplex *matrix);
