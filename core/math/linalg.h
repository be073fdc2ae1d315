/* Dense complex matrices, stored by rows, on LAPACKE. */
#pragma once

#include "core/math/phasor.h"

/* Overwrites b (n by columns) with a^-1 b, and a with its factors. False if a is singular. */
bool ql_solve(int n, int columns, QlComplex *a, QlComplex *b);

/* The largest singular value of an n by n matrix; NAN if it cannot be found. */
double ql_largest_singular_value(int n, const QlComplex *matrix);

/* product = a b, all n by n. */
void ql_multiply(int n, const QlComplex *a, const QlComplex *b, QlComplex *product);

/* Of a symmetric n by n matrix, which is overwritten. */
bool ql_is_positive_definite(int n, double *matrix);
