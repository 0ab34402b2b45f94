// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/mapping.h"
#include "link/transmit.h"
#include "sim/propagation.h"
#include <gnuradio/pucch/simulation.h>

namespace gr::pucch {
namespace {

// Weaker patterns of fading are 80 dB down.
constexpr double least_pattern = 1e-8;

// Independent unit Gaussians times this have the Jakes correlation.
Matrix jakes_patterns(const Carrier& carrier, double doppler_hz, int n_symbols)
{
    const double step = 2 * pi * doppler_hz * carrier.symbol_duration_s();
    const Eigenmodes modes =
        eigenmodes(Matrix::NullaryExpr(n_symbols, n_symbols, [&](Index i, Index j) {
            return Complex(
                std::cyl_bessel_j(0, step * static_cast<double>(std::abs(i - j))));
        }));
    const Index rank = (modes.values.array() > least_pattern * n_symbols).count();
    return (modes.vectors.leftCols(rank) *
            modes.values.head(rank).cwiseSqrt().asDiagonal())
        .transpose();
}

} // namespace

GridFading::GridFading(const Carrier& carrier, const Channel& channel, int n_slots)
    : d_layout{ nullptr,
                channel.n_rx,
                carrier.symbols_per_slot(),
                carrier.n_subcarriers() },
      d_fades(channel.fades())
{
    const auto taps = channel.taps();
    d_by_subcarrier = Matrix::NullaryExpr(
        carrier.n_subcarriers(),
        static_cast<Index>(taps.size()),
        [&](Index k, Index tap) {
            const double hz = (static_cast<double>(k) - 0.5 * carrier.n_subcarriers()) *
                              carrier.scs_hz();
            return std::sqrt(taps[tap].power) *
                   phasor(-hz * (taps[tap].delay_s + channel.timing_offset_s));
        });
    const int n_symbols = n_slots * carrier.symbols_per_slot();
    d_by_symbol = d_fades ? jakes_patterns(carrier, channel.doppler_hz, n_symbols)
                          : Matrix::Ones(1, n_symbols);
    for (int l = 0; l < n_symbols; ++l) {
        d_by_symbol.col(l) *= phasor(channel.cfo_hz * l * carrier.symbol_duration_s());
    }
    d_taps.assign(channel.n_rx, Matrix::Ones(d_by_subcarrier.cols(), d_by_symbol.rows()));
}

// Without fading, each antenna still has a phase that the receiver cannot know.
void GridFading::redraw(Random& random)
{
    for (Matrix& taps : d_taps) {
        for (Complex& tap : taps.reshaped()) {
            tap = d_fades ? random.gaussian() : phasor(random.uniform());
        }
    }
}

Matrix GridFading::gains(const Area& area, int repetition) const
{
    Matrix all(area.size(), d_layout.n_rx);
    const Index first = Index{ repetition } * d_layout.n_symbols + area.first_symbol;
    for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
        const Matrix by_pattern =
            product(d_by_subcarrier.middleRows(area.first_subcarrier, area.n_subcarriers),
                    d_taps[antenna]);
        all.col(antenna) =
            product(by_pattern, d_by_symbol.middleCols(first, area.n_symbols)).reshaped();
    }
    return all;
}

void GridFading::add(const Transmission& sent,
                     SlotCount /*slot*/,
                     int repetition,
                     gr_complex* grids)
{
    const std::vector<Complex> values = modulation_values(sent);
    const auto& symbols = sent.plan->symbols;
    for (auto first = symbols.begin(); first != symbols.end();) {
        const auto end = std::find_if(
            first, symbols.end(), [&](const auto& s) { return s.hop != first->hop; });
        const Index width = first->n_subcarriers();
        const Matrix hop_gains = gains({ first->symbol,
                                         static_cast<int>(end - first),
                                         first->first_subcarrier(),
                                         first->n_subcarriers() },
                                       repetition);
        Vector elements(width);
        for (Index row = 0; first != end; ++first, row += width) {
            spread(*first, values.data(), elements.data());
            if (first->has_fixed_dmrs()) {
                elements += sent.amplitude * Vector::Map(first->sequence.data(), width);
            }
            for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
                Eigen::VectorXcf::Map(
                    grids + d_layout.position(
                                antenna, first->symbol, first->first_subcarrier()),
                    width) +=
                    elements.cwiseProduct(hop_gains.col(antenna).segment(row, width))
                        .cast<gr_complex>();
            }
        }
    }
}

std::vector<gr_complex> draw_channel(const Carrier& carrier,
                                     const Channel& channel,
                                     int count,
                                     std::uint64_t seed)
{
    validate(carrier);
    validate(channel);
    GridFading fading(carrier, channel, 1);
    Random random{ seed };
    std::vector<gr_complex> all;
    for (int i = 0; i < count; ++i) {
        fading.redraw(random);
        const Matrix gains = fading.gains(
            { 0, carrier.symbols_per_slot(), 0, carrier.n_subcarriers() }, 0);
        all.insert(all.end(), gains.data(), gains.data() + gains.size());
    }
    return all;
}

} // namespace gr::pucch
