/* In S-parameters throughout: the part in the middle need not have a chain matrix. */
#include "core/network/modal.h"

static QlMat2 product(QlMat2 a, QlMat2 b, QlMat2 c)
{
    return ql_mat2_mul(ql_mat2_mul(a, b), c);
}

static QlMat2 one_minus(QlMat2 a, QlMat2 b)
{
    return ql_mat2_sub(ql_mat2_diagonal(1), ql_mat2_mul(a, b));
}

QlFourPort ql_four_port_flip(QlFourPort s)
{
    return (QlFourPort){s.s22, s.s21, s.s12, s.s11};
}

QlFourPort ql_four_port_cascade(QlFourPort first, QlFourPort second)
{
    QlMat2 forward = ql_mat2_mul(ql_mat2_inverse(one_minus(first.s22, second.s11)), first.s21);
    QlMat2 back = ql_mat2_mul(ql_mat2_inverse(one_minus(second.s11, first.s22)), second.s12);
    return (QlFourPort){ql_mat2_add(first.s11, product(first.s12, second.s11, forward)),
                        ql_mat2_mul(first.s12, back), ql_mat2_mul(second.s21, forward),
                        ql_mat2_add(second.s22, product(second.s21, first.s22, back))};
}

QlFourPort ql_four_port_strip(QlFourPort whole, QlFourPort first)
{
    QlMat2 in = ql_mat2_inverse(first.s21), out = ql_mat2_inverse(first.s12);
    QlMat2 echo = product(out, ql_mat2_sub(whole.s11, first.s11), in), back = ql_mat2_mul(out, whole.s12);
    QlFourPort rest = {ql_mat2_mul(ql_mat2_inverse(one_minus(ql_mat2_scale(echo, -1), first.s22)), echo)};
    rest.s21 = product(whole.s21, in, one_minus(first.s22, rest.s11));
    rest.s12 = ql_mat2_mul(one_minus(rest.s11, first.s22), back);
    rest.s22 = ql_mat2_sub(whole.s22, product(rest.s21, first.s22, back));
    return rest;
}
