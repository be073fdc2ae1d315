#include "core/predict/sampling.h"

#include "core/parallel.h"

enum {
    NODES = 12,
    CHUNK = 16 * QL_GRID_BLOCK,
    WIDTH = 4
};

/* A pole on the real axis is then far enough away for NODES terms. */
#define WIDEST_RATIO 1.4
/* Of an entry's own size, and of the largest of its group, below which it is rounding. */
#define OWN_ERROR 1e-8
#define GROUP_ERROR 1e-12

typedef double Lanes __attribute__((vector_size(WIDTH * sizeof(double))));

typedef struct {
    const QlGrid *grid;
    QlSampler sampler;
    double *planes;
} Job;

static void sample_points(const Job *job, size_t from, size_t to)
{
    QlComplex entries[QL_MOST_SAMPLED];
    for (size_t i = from; i < to; i++) {
        if (i == from || job->grid->hz[i] != job->grid->hz[i - 1])
            job->sampler.sample(job->sampler.data, job->grid->hz[i], entries);
        for (size_t k = 0; k < job->sampler.entries; k++) {
            job->planes[2 * k * job->grid->stride + i] = creal(entries[k]);
            job->planes[(2 * k + 1) * job->grid->stride + i] = cimag(entries[k]);
        }
    }
}

/* The Chebyshev series of each entry over the span. False unless all have converged. */
static bool expand(const Job *job, QlSpan span, QlComplex series[QL_MOST_SAMPLED][NODES])
{
    double least[QL_MOST_SAMPLED], largest[QL_MOST_SAMPLED / 4] = {0};
    memset(series, 0, QL_MOST_SAMPLED * sizeof *series);
    for (int node = 0; node < NODES; node++) {
        QlComplex entries[QL_MOST_SAMPLED];
        double x = cos(G_PI * (node + 0.5) / NODES), terms[NODES] = {1, x};
        job->sampler.sample(job->sampler.data, span.start_hz + (span.stop_hz - span.start_hz) * (x + 1) / 2,
                            entries);
        for (int n = 2; n < NODES; n++)
            terms[n] = 2 * x * terms[n - 1] - terms[n - 2];
        for (size_t k = 0; k < job->sampler.entries; k++) {
            double size = sqrt(ql_norm(entries[k]));
            least[k] = node ? fmin(least[k], size) : size;
            largest[k / 4] = fmax(largest[k / 4], size);
            for (int n = 0; n < NODES; n++)
                series[k][n] += entries[k] * (terms[n] * (n ? 2.0 : 1.0) / NODES);
        }
    }
    for (size_t k = 0; k < job->sampler.entries; k++)
        if (!(sqrt(ql_norm(series[k][NODES - 1]) + ql_norm(series[k][NODES - 2])) <=
              OWN_ERROR * least[k] + GROUP_ERROR * largest[k / 4]))
            return false;
    return true;
}

static void evaluate(const Job *job, size_t from, size_t to, QlSpan span,
                     QlComplex series[QL_MOST_SAMPLED][NODES])
{
    for (size_t i = from; i < to; i += WIDTH) {
        Lanes x, terms[NODES];
        memcpy(&x, job->grid->hz + i, sizeof x);
        terms[0] = (Lanes){0} + 1;
        terms[1] = x = (2 * x - span.start_hz - span.stop_hz) / (span.stop_hz - span.start_hz);
        for (int n = 2; n < NODES; n++)
            terms[n] = 2 * x * terms[n - 1] - terms[n - 2];
        for (size_t k = 0; k < job->sampler.entries; k++) {
            Lanes real = {0}, imaginary = {0};
#pragma GCC unroll 12
            for (int n = 0; n < NODES; n++) {
                real += terms[n] * creal(series[k][n]);
                imaginary += terms[n] * cimag(series[k][n]);
            }
            memcpy(job->planes + 2 * k * job->grid->stride + i, &real, sizeof real);
            memcpy(job->planes + (2 * k + 1) * job->grid->stride + i, &imaginary, sizeof imaginary);
        }
    }
}

/* Both ends are multiples of WIDTH. */
static void fill(const Job *job, size_t from, size_t to)
{
    QlSpan span = {.start_hz = job->grid->hz[from], .stop_hz = job->grid->hz[to - 1]};
    QlComplex series[QL_MOST_SAMPLED][NODES];
    if (!job->sampler.is_smooth || to - from < 2 * NODES || span.stop_hz == span.start_hz) {
        sample_points(job, from, to);
    } else if (span.stop_hz <= WIDEST_RATIO * span.start_hz && expand(job, span, series)) {
        evaluate(job, from, to, span, series);
    } else {
        size_t middle = (from + to) / 2 / WIDTH * WIDTH;
        fill(job, from, middle);
        fill(job, middle, to);
    }
}

static void fill_chunk(size_t item, void *scratch, void *data)
{
    const Job *job = data;
    fill(job, item * CHUNK, MIN((item + 1) * CHUNK, job->grid->stride));
}

double *ql_sample_planes(const QlGrid *grid, QlSampler sampler)
{
    g_return_val_if_fail(grid && sampler.sample && sampler.entries <= QL_MOST_SAMPLED, NULL);
    Job job = {.grid = grid, .sampler = sampler, .planes = ql_planes_new(grid, sampler.entries)};
    ql_parallel_run(
        (QlParallelWork){.count = (grid->stride + CHUNK - 1) / CHUNK, .run = fill_chunk, .data = &job});
    return job.planes;
}
