// SPDX-License-Identifier: GPL-3.0-or-later
// Times the core with Google Benchmark, on cases that the Python benchmarks set up.
#include "flowgraphs.h"
#include "link/transmit.h"
#include <gnuradio/pucch/receiver.h>

#include <gnuradio/fft/fft.h>

#include <benchmark/benchmark.h>
#include <chrono>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::pucch {
namespace {

using Array = py::array_t<gr_complex, py::array::c_style>;

constexpr int n_batches = 15;
constexpr int n_rounds = 4;
constexpr double batch_s = 0.01;

// Keeps the least of the batches, which is the one that was disturbed least.
class Least : public benchmark::BenchmarkReporter
{
public:
    bool ReportContext(const Context& /*context*/) override { return true; }

    void ReportRuns(const std::vector<Run>& runs) override
    {
        for (const Run& run : runs) {
            if (run.run_type == Run::RT_Iteration) {
                seconds = std::min(seconds,
                                   run.real_accumulated_time /
                                       static_cast<double>(run.iterations));
            }
        }
    }

    double seconds = HUGE_VAL;
};

template <class Step>
double seconds_of(const Step& step)
{
    step(); // Fills the caches
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it
    benchmark::RegisterBenchmark("step",
                                 [&](benchmark::State& state) {
                                     while (state.KeepRunning()) {
                                         step();
                                     }
                                 })
        ->MinTime(batch_s)
        ->Repetitions(n_batches)
        ->UseRealTime();
    Least least;
    benchmark::RunSpecifiedBenchmarks(&least);
    benchmark::ClearRegisteredBenchmarks();
    return least.seconds;
}

double fft_seconds(int size)
{
    fft::fft_complex_fwd fft(size);
    std::fill_n(fft.get_inbuf(), size, 1);
    return seconds_of([&] { fft.execute(); });
}

double detect_seconds(const Carrier& carrier,
                      const std::vector<User>& users,
                      double false_alarm,
                      const Array& batch)
{
    Receiver receiver(carrier, expected_of(users), { false_alarm });
    const py::ssize_t n_slots = batch.shape(0);
    const auto n_rx = static_cast<int>(batch.shape(1));
    const py::ssize_t size = batch.size() / n_slots;
    const gr_complex* grids = batch.data();
    return seconds_of([&] {
               for (SlotCount slot = 0; slot < n_slots; ++slot) {
                   benchmark::DoNotOptimize(
                       receiver.detect(grids + slot * size, n_rx, slot));
               }
           }) /
           static_cast<double>(n_slots);
}

// Each slot's least time over several rounds, so that the worst is not one that was
// disturbed.
std::vector<double> slot_seconds(const Carrier& carrier,
                                 const std::vector<User>& users,
                                 double false_alarm,
                                 const Array& batch)
{
    Receiver receiver = Receiver::for_users(carrier, users, { false_alarm });
    std::vector<double> least(batch.shape(0), HUGE_VAL);
    const py::ssize_t size = batch.size() / batch.shape(0);
    for (int round = 0; round < n_rounds; ++round) {
        for (SlotCount slot = 0; slot < batch.shape(0); ++slot) {
            const auto start = std::chrono::steady_clock::now();
            benchmark::DoNotOptimize(receiver.detect(
                batch.data() + slot * size, static_cast<int>(batch.shape(1)), slot));
            const std::chrono::duration<double> taken =
                std::chrono::steady_clock::now() - start;
            least[slot] = std::min(least[slot], taken.count());
        }
    }
    return least;
}

Recording recording_of(const Carrier& carrier, const Array& samples)
{
    return { OfdmTiming(carrier, std::nullopt),
             samples.data(),
             static_cast<int>(samples.shape(0)),
             static_cast<std::size_t>(samples.shape(1)) };
}

auto latencies_of(const Carrier& carrier,
                  const std::vector<User>& users,
                  const Array& samples,
                  int n_slots)
{
    return latencies_s(recording_of(carrier, samples), users, n_slots);
}

auto soak_of(const Carrier& carrier,
             const User& user,
             const Array& samples,
             SlotCount n_slots)
{
    const Recording recording = recording_of(carrier, samples);
    const py::gil_scoped_release release;
    return soak(recording, user, n_slots);
}

double transmit_seconds(const Carrier& carrier, const User& user)
{
    Link link(carrier, user.resource, user.size);
    std::vector<Transmission> frame;
    for (SlotCount slot = 0; slot < carrier.slots_per_frame(); ++slot) {
        frame.push_back(
            link.transmission(test_uci(user, 0, slot, 0).value(), slot).value());
    }
    std::vector<gr_complex> grid(std::size_t{ 1 } * carrier.symbols_per_slot() *
                                 carrier.n_subcarriers());
    ScratchPool pool;
    return seconds_of([&] {
               for (const Transmission& transmission : frame) {
                   add_transmission(
                       transmission, carrier.n_subcarriers(), grid.data(), pool.start());
               }
           }) /
           static_cast<double>(frame.size());
}

} // namespace
} // namespace gr::pucch

PYBIND11_MODULE(pucch_timing, module)
{
    module.attr("N_ROUNDS") = gr::pucch::n_rounds;
    module.def("fft_seconds", gr::pucch::fft_seconds);
    module.def("detect_seconds", gr::pucch::detect_seconds);
    module.def("slot_seconds", gr::pucch::slot_seconds);
    module.def("latencies_s", gr::pucch::latencies_of);
    module.def("loop_source", [](const gr::pucch::Array& samples) {
        return gr::pucch::loop_source(
            { samples.data(), samples.data() + samples.size() });
    });
    module.def("soak", gr::pucch::soak_of);
    module.def("transmit_seconds", gr::pucch::transmit_seconds);
}
