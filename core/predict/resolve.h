/* Gives a converter model the emissions that a receiver would read of it. */
#pragma once

#include "core/model/project.h"
#include "core/predict/circuit.h"

/* Every prediction needs a resolved project. One without a converter is its own. */
QlProject *ql_project_resolve(QlSolver *solver, const QlProject *project);
