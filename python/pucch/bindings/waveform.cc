// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include <gnuradio/pucch/modulate.h>
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {
namespace {

using Shape = std::vector<py::ssize_t>;

ComplexArray modulate_array(const Carrier& carrier,
                            const Resource& resource,
                            SlotCount slot,
                            const Uci& uci,
                            int port)
{
    const Grid grid = modulate(carrier, resource, slot, uci, port);
    return ComplexArray(Shape{ carrier.symbols_per_slot(), carrier.n_subcarriers() },
                        grid.data());
}

ComplexArray ofdm_modulate(const Carrier& carrier,
                           const ComplexArray& grid,
                           SlotCount slot,
                           std::optional<double> sample_rate)
{
    const int n_rx = antennas_in("grid", grid, carrier);
    const OfdmTiming timing(carrier, sample_rate);
    require_slot(slot);
    const int length = timing.slot_length(slot);
    ComplexArray iq(grid.ndim() == 3 ? Shape{ n_rx, length } : Shape{ length });
    const gr_complex* row = grid.data();
    gr_complex* out = iq.mutable_data();
    {
        const py::gil_scoped_release release;
        OfdmModulator ofdm(timing);
        for (int i = 0; i < n_rx * carrier.symbols_per_slot(); ++i) {
            const int symbol = i % carrier.symbols_per_slot();
            ofdm.modulate(row, slot, symbol, out);
            row += carrier.n_subcarriers();
            out += timing.symbol_length(slot, symbol);
        }
    }
    return iq;
}

// A channel's tail may follow the slot, but twice the length is surely the wrong rate.
ComplexArray ofdm_demodulate(const Carrier& carrier,
                             const ComplexArray& iq,
                             SlotCount slot,
                             std::optional<double> sample_rate)
{
    const OfdmTiming timing(carrier, sample_rate);
    require_slot(slot);
    const py::ssize_t length = timing.slot_length(slot);
    const py::ssize_t given =
        iq.ndim() == 1 || iq.ndim() == 2 ? iq.shape(iq.ndim() - 1) : 0;
    if (given < length || 2 * given >= 3 * length) {
        refuse_shape("iq",
                     iq,
                     "([antennas,] " + std::to_string(length) +
                         " samples), one slot at " +
                         std::to_string(std::lround(timing.sample_rate())) + " S/s");
    }
    Shape shape = { carrier.symbols_per_slot(), carrier.n_subcarriers() };
    const py::ssize_t n_rx = iq.ndim() == 2 ? iq.shape(0) : 1;
    shape.insert(shape.begin(), iq.ndim() - 1, n_rx);
    ComplexArray grids(shape);
    gr_complex* row = grids.mutable_data();
    const gr_complex* first = iq.data();
    {
        const py::gil_scoped_release release;
        OfdmDemodulator ofdm(timing);
        for (py::ssize_t antenna = 0; antenna < n_rx; ++antenna) {
            const gr_complex* in = first + antenna * given;
            for (int symbol = 0; symbol < carrier.symbols_per_slot(); ++symbol) {
                ofdm.demodulate(in, slot, symbol, row);
                in += timing.symbol_length(slot, symbol);
                row += carrier.n_subcarriers();
            }
        }
    }
    return grids;
}

} // namespace

void bind_waveform(py::module_& module)
{
    module.def("modulate",
               &modulate_array,
               py::arg("carrier"),
               py::arg("resource"),
               py::arg("slot"),
               py::arg("uci"),
               py::arg("port") = 0);
    module.def("ofdm_modulate",
               &ofdm_modulate,
               py::arg("carrier"),
               py::arg("grid"),
               py::arg("slot"),
               py::arg("sample_rate") = py::none());
    module.def("ofdm_demodulate",
               &ofdm_demodulate,
               py::arg("carrier"),
               py::arg("iq"),
               py::arg("slot"),
               py::arg("sample_rate") = py::none());

    py::class_<OfdmTiming>(module, "OfdmTiming")
        .def(py::init<const Carrier&, std::optional<double>>(),
             py::arg("carrier"),
             py::arg("sample_rate") = py::none())
        .def_property_readonly("sample_rate", &OfdmTiming::sample_rate)
        .def_property_readonly("fft_size", &OfdmTiming::fft_size)
        .def("prefix_length",
             &OfdmTiming::prefix_length,
             py::arg("slot"),
             py::arg("symbol"))
        .def("slot_length", &OfdmTiming::slot_length, py::arg("slot"))
        .def("start", &OfdmTiming::start, py::arg("slot"), py::arg("symbol") = 0);
}

} // namespace gr::pucch
