/* Turns stages and terminals into steps for the kernel. */
#pragma once

#include "core/model/terminal.h"
#include "core/predict/cache.h"
#include "core/predict/kernel.h"

/* A kernel and a cache, for one thread. */
typedef struct {
    const QlKernel *kernel;
    QlCache *cache;
    QlSpan sketched; /* if not zero, a sketch will do for whoever looks at these frequencies; see sketch.h */
} QlSolver;

QlSolver *ql_solver_new(void);
void ql_solver_free(QlSolver *solver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlSolver, ql_solver_free)

typedef struct {
    QlSolver *solver;
    const QlGrid *grid;
    /* Set before adding steps. */
    bool decoupled;            /* leave out all mode conversion */
    bool muted;                /* leave out the flat sources */
    const QlTerminal *driven;  /* the one whose scans become the inputs */
    bool as_measured;          /* its filter is the one that they were taken with */
    guint fed_port, open_port; /* outlets whose load makes way for a matched source of waves, and for nothing */
    GArray *steps;
    size_t depth, deepest;
    QlCacheKey key; /* equal for circuits that give equal results */
} QlCircuit;

QlCircuit ql_circuit(QlSolver *solver, const QlGrid *grid);
/* Takes all steps out again, and keeps the memory. */
void ql_circuit_restart(QlCircuit *circuit);
void ql_circuit_clear(QlCircuit *circuit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlCircuit, ql_circuit_clear)

/* A step that takes no values. */
void ql_circuit_add(QlCircuit *circuit, QlStepKind kind);

void ql_circuit_add_two_port(QlCircuit *circuit, const QlModalNetwork *network);
/* The open-circuit voltages of L and N. */
void ql_circuit_add_open_voltage(QlCircuit *circuit, const QlComplex volts[2]);

/* Pushes a matched source whose waves become the circuit's inputs. */
void ql_circuit_push_port(QlCircuit *circuit);
/* Pushes a device or mains. */
void ql_circuit_push_terminal(QlCircuit *circuit, const QlTerminal *terminal);

/* Puts a device or mains in parallel with the top. */
void ql_circuit_join_terminal(QlCircuit *circuit, const QlTerminal *terminal);
/* Connects the top to `mains`, and leaves the source of the whole as it is seen at the outlet with that id. */
void ql_circuit_walk_to(QlCircuit *circuit, const QlTerminal *mains, guint outlet);

/* Carries the top through stages, towards the mains unless `reversed`. Bypassed stages are left out. */
void ql_circuit_add_stage(QlCircuit *circuit, const QlStage *stage, bool reversed);
void ql_circuit_add_sections(QlCircuit *circuit, const QlSections *sections, bool reversed);
void ql_circuit_add_stages(QlCircuit *circuit, const GArray *stages, bool reversed);

/* Puts resistors from each line to earth, and from L to N, across the top; 0 leaves one out. */
void ql_circuit_add_resistors(QlCircuit *circuit, double to_earth_ohm, double across_ohm);

/* For the files that make up the circuit: a zeroed step, valid until the next one is added. */
QlStep *ql_circuit_new_step(QlCircuit *circuit, QlStepKind kind, bool reversed);

QlProgram ql_circuit_program(const QlCircuit *circuit);

/* The final source, as QL_NODE_ENTRIES planes. The caller frees them. */
double *ql_circuit_reduce(const QlCircuit *circuit);
