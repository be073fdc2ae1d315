#include "core/math/linalg.h"

#include <lapacke.h>

static bool all_finite(size_t count, const QlComplex *values)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(creal(values[i])) || !isfinite(cimag(values[i])))
            return false;
    return true;
}

bool ql_solve(int n, int columns, QlComplex *a, QlComplex *b)
{
    g_autofree lapack_int *pivots = g_new(lapack_int, n);
    return all_finite((size_t)n * n, a) &&
           LAPACKE_zgesv_work(LAPACK_ROW_MAJOR, n, columns, a, n, pivots, b, columns) == 0 &&
           all_finite((size_t)n * columns, b);
}

double ql_largest_singular_value(int n, const QlComplex *matrix)
{
    if (n == 1)
        return cabs(matrix[0]);
    if (!all_finite((size_t)n * n, matrix))
        return NAN;

    g_autofree QlComplex *copy = g_memdup2(matrix, sizeof *matrix * n * n);
    g_autofree double *values = g_new(double, 2 * (size_t)n);
    /* Read by columns this is the transpose, which has the same singular values. */
    lapack_int info =
        LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'N', n, n, copy, n, values, NULL, 1, NULL, 1, values + n);
    return info == 0 ? values[0] : NAN;
}

void ql_multiply(int n, const QlComplex *a, const QlComplex *b, QlComplex *product)
{
    for (int row = 0; row < n; row++) {
        for (int column = 0; column < n; column++) {
            QlComplex sum = 0;
            for (int k = 0; k < n; k++)
                sum += a[row * n + k] * b[k * n + column];
            product[row * n + column] = sum;
        }
    }
}

bool ql_is_positive_definite(int n, double *matrix)
{
    g_return_val_if_fail(n > 0 && matrix, false);
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, matrix, n) == 0;
}
