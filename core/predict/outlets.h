/* Levels and S-parameters inside the mains. An outlet is an end, or the far side of a network's stages; the
 * device's id stands for the socket that the filter is plugged into. */
#pragma once

#include "core/predict/prediction.h"
#include "core/predict/response.h"

typedef enum {
    QL_SHARE_ALL,
    QL_SHARE_OF_CM, /* only what the CM current that leaves the filter leads to */
    QL_SHARE_OF_DM,
} QlNoiseShare;

QlPrediction *ql_predict_at_outlet(QlSolver *solver, const QlProject *project, const QlGrid *grid, guint outlet,
                                   QlNoiseShare share);

/* The noise of the mains alone, at the device's terminals or (`filtered` false) at the filter's mains side. */
QlPrediction *ql_predict_mains_noise(QlSolver *solver, const QlProject *project, const QlGrid *grid,
                                     bool filtered);

/* A port takes the place of the load or the filter at its outlet. Side 1 is `from`; the two differ. */
QlScattering *ql_outlet_scattering(QlSolver *solver, const QlProject *project, const QlGrid *grid, guint from,
                                   guint to);

/* Outlets are numbered from 1 in the order of ql_terminal_outlets(); 0 is the socket. */
guint ql_outlet_count(const QlProject *project);
guint ql_outlet_id(const QlProject *project, guint number);
/* Its own name, or what it is. */
char *ql_outlet_name(const QlProject *project, guint number);
