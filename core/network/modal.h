/*
 * Measured networks in the form the solver uses: modal S-parameters (references 25 and 100 ohm) that can be
 * read at any frequency inside the data. They are interpolated as modes, so that a weak mode is not the
 * small difference of two interpolated strong terms.
 */
#pragma once

#include "core/math/interpolate.h"
#include "core/network/network.h"

/* The file's port, counted from 0, at each terminal of a filter. */
typedef struct {
    int device[2], mains[2]; /* L, N */
} QlPortMap;

#define QL_PORTS_IN_ORDER ((QlPortMap){.device = {0, 1}, .mains = {2, 3}})

/* Side 1 is the device, side 2 the mains. Each block is in CM, DM unless it is said to be in L, N. */
typedef struct {
    QlMat2 s11, s12, s21, s22;
} QlFourPort;

typedef struct {
    QlNetwork *network;
    QlPortMap map;
    QlPolarSpline terms[16]; /* 4 for a two-port */
} QlModalNetwork;

QL_DECLARE_SHARED(QlModalNetwork, ql_modal_network)

/* `network` has four ports, or two (then the map is not used: port 1 is L). */
QlModalNetwork *ql_modal_network_new(const QlNetwork *network, QlPortMap map);

/* Only s11 is set for a two-port. All NAN outside the data. */
QlFourPort ql_modal_network_at(const QlModalNetwork *modal, double hz);

QlFourPort ql_four_port_swap_basis(QlFourPort s);
void ql_four_port_store(QlFourPort s, double *planes, const QlGrid *grid, size_t point);
QlFourPort ql_four_port_load(const double *planes, const QlGrid *grid, size_t point);

/* To and from a 4x4 matrix by rows, side 1 first. */
void ql_four_port_to_matrix(QlFourPort s, QlComplex matrix[16]);
QlFourPort ql_four_port_from_matrix(const QlComplex matrix[16]);

/* With its sides exchanged. */
QlFourPort ql_four_port_flip(QlFourPort s);
/* `first` and then `second`. */
QlFourPort ql_four_port_cascade(QlFourPort first, QlFourPort second);
/* What follows `first` in `whole` (Sánchez 2.14); of a load, only s11. `first` has to transmit both modes. */
QlFourPort ql_four_port_strip(QlFourPort whole, QlFourPort first);

bool ql_port_map_is_valid(QlPortMap map);
bool ql_port_map_equal(QlPortMap a, QlPortMap b);

/*
 * Finds the two through paths of a four-port, and which of their ends lie on the same side. Which side faces
 * the device and which path is L cannot be known from the data: port 1 is taken as the device's L.
 * False if the data do not single out one wiring; the map is then the best guess.
 */
bool ql_port_map_propose(const QlNetwork *network, QlPortMap *map);
/* Whether, wired so, the windings of a four-port oppose DM more than CM, as those of a CM choke with one of
 * them turned round do. */
bool ql_port_map_opposes_dm(const QlNetwork *network, QlPortMap map);
