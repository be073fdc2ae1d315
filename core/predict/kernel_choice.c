#include "core/predict/kernel.h"

extern const QlKernel ql_kernel_2, ql_kernel_4, ql_kernel_8;

QlKernels ql_kernels_available(void)
{
    QlKernels kernels = {0};
    int count = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        kernels.at[count++] = &ql_kernel_8;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        kernels.at[count++] = &ql_kernel_4;
#endif
    kernels.at[count] = &ql_kernel_2;
    return kernels;
}

const QlKernel *ql_kernel_chosen(void)
{
    const char *wish = g_getenv("QUIETLINE_LANES");
    gint64 most = wish ? g_ascii_strtoll(wish, NULL, 10) : G_MAXINT;
    QlKernels kernels = ql_kernels_available();
    int i = 0;
    while (kernels.at[i + 1] && kernels.at[i]->lanes > most)
        i++;
    return kernels.at[i];
}
