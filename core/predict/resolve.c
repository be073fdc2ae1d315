#include "core/predict/resolve.h"

#include "core/math/resample.h"
#include "core/model/converter.h"
#include "core/model/review.h"
#include "core/receiver/receiver.h"

#define HIGHEST_HZ 110e6
#define LEAST_TOP_HZ 1e6

/* Unscaled. */
static QlComplex *spectrum_of(const QlSwitching *switching, const double *values, size_t count)
{
    g_autofree float *samples = g_new(float, count);
    ql_resample(switching->time_s, values, switching->count, 0, switching->time_s[switching->count - 1], true,
                samples, count);
    QlComplex *spectrum = ql_fft_buffer(count);
    for (size_t i = 0; i < count; i++)
        ((double *)spectrum)[i] = samples[i];
    fftw_plan plan = ql_fft_plan_real(count);
    fftw_execute_dft_r2c(plan, (double *)spectrum, spectrum);
    ql_fft_plan_free(plan);
    return spectrum;
}

static QlMat2 add_admittance(QlMat2 y, const QlSections *sections, double hz)
{
    for (int i = 0; i < sections->count; i++) {
        QlComplex siemens[QL_BRANCH_COUNT];
        for (int place = 0; place < QL_BRANCH_COUNT; place++) {
            const QlBranch *branch = &sections->at[i].shunt[place];
            siemens[place] = (branch->present ? 1 / ql_branch_impedance(branch, hz) : 0) +
                             (branch->across_ohm > 0 ? 1 / branch->across_ohm : 0);
        }
        y = ql_mat2_add(y,
                        (QlMat2){siemens[0] + siemens[2], -siemens[2], -siemens[2], siemens[1] + siemens[2]});
    }
    return y;
}

/* One period of the voltages on the LISN. */
static QlCapture *synthesise(const QlTerminal *converter, const QlTerminal *lisn, double top_hz)
{
    g_auto(QlSwitching) switching = ql_converter_switching(converter);
    double period_s = switching.time_s[switching.count - 1];
    size_t count = 2 * ql_fft_smooth_size((size_t)(1.5 * top_hz * period_s) + 16);
    QlComplex *lines[] = {
        spectrum_of(&switching, switching.volt, count),
        spectrum_of(&switching, switching.ampere, ql_converter_uses(converter, QL_VALUE_AMPERE) ? count : 16)};
    QlComplex *both = ql_fft_buffer(count);
    QlSections own = ql_terminal_sections(converter), load = ql_terminal_sections(lisn);

    /* L becomes the real part of one transform, and N its imaginary part. */
    memset(both, 0, count * sizeof *both);
    for (size_t n = 1; n < count / 2; n++) {
        double hz = (double)n / period_s;
        QlComplex j[2];
        QlMat2 z = ql_mat2_inverse(add_admittance(add_admittance((QlMat2){0}, &own, hz), &load, hz));
        ql_converter_currents(converter, hz, lines[0][n],
                              ql_converter_uses(converter, QL_VALUE_AMPERE) ? lines[1][n] : 0, j);
        QlComplex l = z.a * j[0] + z.b * j[1], neutral = z.c * j[0] + z.d * j[1];
        both[n] = l + ql_complex(0, 1) * neutral;
        both[count - n] = conj(l) + ql_complex(0, 1) * conj(neutral);
    }
    fftw_plan plan = ql_fft_plan_inverse(count);
    fftw_execute_dft(plan, both, lines[0]);
    ql_fft_plan_free(plan);

    QlCapture *capture = ql_capture_new(count, (double)count / period_s, 2);
    capture->periodic = true;
    capture->trusted_hz = INFINITY;
    for (size_t i = 0; i < count; i++) {
        capture->volts[0][i] = (float)(creal(lines[0][i]) / (double)count);
        capture->volts[1][i] = (float)(cimag(lines[0][i]) / (double)count);
    }
    fftw_free(both);
    fftw_free(lines[0]);
    fftw_free(lines[1]);
    return capture;
}

static QlEmissions *read_converter(const QlTerminal *converter, QlSpan span)
{
    g_autoptr(QlFile) file = ql_file_new_from_text(_("Converter model"), "");
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    const QlTerminal *lisn = recipe->setup.measured_on = ql_terminal_new(QL_TERMINAL_LISN);
    g_autoptr(GPtrArray) scans = ql_scans_copy(NULL);
    QlScan *scan = ql_scan_new(recipe);
    g_ptr_array_add(scans, scan);
    scan->capture = synthesise(converter, lisn, span.stop_hz);

    g_autoptr(QlGrid) steps = ql_receiver_grid(scan->capture, NULL, span.stop_hz);
    g_autoptr(QlGrid) grid = ql_grid_merge(NULL, steps->hz, steps->count, span);
    ql_receive(scan->capture, grid ? grid : steps, NULL, scan, NULL, NULL);
    g_ptr_array_set_size(scan->notes, 0);
    return ql_emissions_new(scans, NULL);
}

QlProject *ql_project_resolve(QlSolver *solver, const QlProject *project)
{
    const QlTerminal *device = project->device;
    if (device->kind != QL_TERMINAL_CONVERTER || device->emissions)
        return ql_project_ref(project);

    QlSpan span = ql_project_span(project);
    span = (QlSpan){span.start_hz < ql_bands[QL_BAND_B].span.start_hz ? 0 : ql_bands[QL_BAND_B].span.start_hz,
                    CLAMP(span.stop_hz, LEAST_TOP_HZ, HIGHEST_HZ)};
    QlProject *resolved = ql_project_copy(project);

    g_auto(QlCacheKey) key = ql_cache_key("converter");
    ql_cache_key_add_bytes(&key, device->values, sizeof device->values);
    ql_cache_key_add_bytes(&key, &span, sizeof span);
    QlEmissions *emissions = ql_cache_find(solver->cache, &key);
    if (!emissions)
        emissions = ql_cache_keep(solver->cache, &key, read_converter(device, span), ql_emissions_unref);
    if (!device->measured_on)
        resolved->device->measured_on = ql_terminal_new(QL_TERMINAL_LISN);
    resolved->device->emissions = ql_emissions_ref(emissions);
    return resolved;
}
