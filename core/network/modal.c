#include "core/network/modal.h"

static int term_count(const QlModalNetwork *modal)
{
    return modal->network->ports * modal->network->ports;
}

static void clear_modal_network(void *data)
{
    QlModalNetwork *modal = data;
    for (int i = 0; i < term_count(modal); i++)
        ql_polar_spline_clear(&modal->terms[i]);
    ql_network_unref(modal->network);
}

QL_DEFINE_SHARED(QlModalNetwork, ql_modal_network, clear_modal_network)

QlModalNetwork *ql_modal_network_new(const QlNetwork *network, QlPortMap map)
{
    QlModalNetwork *modal = g_atomic_rc_box_new0(QlModalNetwork);
    modal->network = ql_network_ref(network);
    modal->map = network->ports == 2 ? (QlPortMap){{0, 1}, {0, 1}} : map;

    const int *sides[] = {modal->map.device, modal->map.mains};
    for (int term = 0; term < term_count(modal); term++) {
        QlComplex *values = g_new(QlComplex, network->count);
        for (size_t i = 0; i < network->count; i++) {
            QlMat2 block =
                ql_mat2_swap_basis(ql_network_block(network, i, sides[term / 8], sides[term / 4 % 2]));
            values[i] = (QlComplex[]){block.a, block.b, block.c, block.d}[term % 4];
        }
        ql_polar_spline_init(&modal->terms[term], network->hz, values, network->count);
    }
    return modal;
}

QlFourPort ql_modal_network_at(const QlModalNetwork *modal, double hz)
{
    QlComplex t[16] = {0};
    QlPlace place;
    bool inside = ql_locate(modal->network->hz, modal->network->count, hz, &place);
    for (int i = 0; i < term_count(modal); i++)
        t[i] = inside ? ql_polar_spline_at(&modal->terms[i], place) : ql_complex(NAN, NAN);
    return (QlFourPort){{t[0], t[1], t[2], t[3]},
                        {t[4], t[5], t[6], t[7]},
                        {t[8], t[9], t[10], t[11]},
                        {t[12], t[13], t[14], t[15]}};
}

QlFourPort ql_four_port_swap_basis(QlFourPort s)
{
    return (QlFourPort){ql_mat2_swap_basis(s.s11), ql_mat2_swap_basis(s.s12), ql_mat2_swap_basis(s.s21),
                        ql_mat2_swap_basis(s.s22)};
}

void ql_four_port_store(QlFourPort s, double *planes, const QlGrid *grid, size_t point)
{
    const QlMat2 blocks[] = {s.s11, s.s12, s.s21, s.s22};
    for (size_t i = 0; i < 4; i++)
        ql_planes_set_mat2(planes, grid, 4 * i, point, blocks[i]);
}

QlFourPort ql_four_port_load(const double *planes, const QlGrid *grid, size_t point)
{
    return (QlFourPort){ql_planes_get_mat2(planes, grid, 0, point), ql_planes_get_mat2(planes, grid, 4, point),
                        ql_planes_get_mat2(planes, grid, 8, point),
                        ql_planes_get_mat2(planes, grid, 12, point)};
}

void ql_four_port_to_matrix(QlFourPort s, QlComplex matrix[16])
{
    const QlComplex rows[] = {s.s11.a, s.s11.b, s.s12.a, s.s12.b, s.s11.c, s.s11.d, s.s12.c, s.s12.d,
                              s.s21.a, s.s21.b, s.s22.a, s.s22.b, s.s21.c, s.s21.d, s.s22.c, s.s22.d};
    memcpy(matrix, rows, sizeof rows);
}

QlFourPort ql_four_port_from_matrix(const QlComplex matrix[16])
{
    const QlComplex *m = matrix;
    return (QlFourPort){{m[0], m[1], m[4], m[5]},
                        {m[2], m[3], m[6], m[7]},
                        {m[8], m[9], m[12], m[13]},
                        {m[10], m[11], m[14], m[15]}};
}

bool ql_port_map_is_valid(QlPortMap map)
{
    const int ports[] = {map.device[0], map.device[1], map.mains[0], map.mains[1]};
    unsigned used = 0;
    for (int i = 0; i < 4; i++)
        used |= ports[i] >= 0 && ports[i] < 4 ? 1U << ports[i] : 0;
    return used == 0xf;
}

bool ql_port_map_equal(QlPortMap a, QlPortMap b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}
