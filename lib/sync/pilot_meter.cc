// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/pilot_meter.h"
#include "sequence/phase.h"

#include <boost/math/special_functions/beta.hpp>

#include <Eigen/LU>

namespace gr::pucch {
namespace {

constexpr int frame_number_candidates = 4;

} // namespace

double Reading::noise() const
{
    return std::max(d_energy - d_by_delay[0], d_energy / max_snr) /
           (d_dimensions - d_n_pilots);
}

double Reading::log_p_value() const
{
    const double p =
        boost::math::ibetac(d_n_pilots, d_dimensions - d_n_pilots, matched_share());
    return std::log(std::max(p, 1e-300));
}

bool Reading::is_aligned() const
{
    const double prompt = d_by_delay[0];
    // A beacon is alone on its elements, so its symbols have to add up in phase too.
    const bool is_coherent =
        frame_numbers.empty() ||
        prompt - noise() * d_n_pilots > 0.25 * (d_by_each_symbol - noise() * d_n_symbols);
    return prompt > 0.7 * d_by_delay.maxCoeff() && prompt > 2 * d_by_one_subcarrier &&
           is_coherent;
}

Estimate Reading::error(int which) const
{
    const Eigen::Matrix2d inverse = d_information.inverse();
    return { inverse.row(which).dot(d_gradient), noise() / 2 * inverse(which, which) };
}

PilotMeter::PilotMeter(const OfdmTiming& timing, const Reference& reference)
    : d_ofdm(timing),
      d_templates(timing.carrier().slots_per_frame()),
      d_delays(Matrix::NullaryExpr(subcarriers_per_prb,
                                   Reading::n_delays,
                                   [](Index k, Index delay) {
                                       return root_of_unity(-k * delay,
                                                            Reading::n_delays);
                                   })),
      d_beacon(reference.beacon)
{
    for (const Pilot& pilot : reference.pilots) {
        for (Pilot& part : split_by_prb(pilot)) {
            d_templates[pilot.slot].push_back(make_template(std::move(part)));
        }
    }
    if (d_beacon) {
        d_codebook.emplace(d_beacon->coding());
        d_beacon_hops = split_into_hops(timing.carrier(), d_beacon->plan());
    }
}

PilotMeter::Template PilotMeter::make_template(Pilot pilot) const
{
    const Carrier& carrier = d_ofdm.timing().carrier();
    const double advance = 1.0 * d_ofdm.advance() / d_ofdm.timing().fft_size();
    const Matrix& x = pilot.values;
    Matrix derivatives(x.size(), 2);
    for (Index l = 0; l < x.cols(); ++l) {
        const double time_s = pilot.symbols[l] * carrier.symbol_duration_s();
        for (Index k = 0; k < x.rows(); ++k) {
            Complex leakage = 0;
            for (Index m = 0; m < x.rows(); ++m) {
                const auto apart = static_cast<double>(m - k);
                leakage += m == k ? 0.0 : x(m, l) * phasor(-apart * advance) / apart;
            }
            const Complex turned = Complex(0, 2 * pi) * x(k, l);
            derivatives.row(l * x.rows() + k)
                << -carrier.scs_hz() * static_cast<double>(k) * turned,
                time_s * turned + leakage / carrier.scs_hz();
        }
    }
    const Matrix unit = x.reshaped().normalized();
    derivatives -= product(unit, inner(unit, derivatives));
    const Eigen::Matrix2d information = inner(derivatives, derivatives).real();
    return { std::move(pilot), std::move(derivatives), information };
}

bool PilotMeter::has_pilots(SlotCount slot) const
{
    return !d_templates[d_ofdm.timing().carrier().slot_in_frame(slot)].empty();
}

void PilotMeter::add(const Template& known,
                     const Matrix& received,
                     double early_s,
                     Reading& reading) const
{
    const Matrix& x = known.pilot.values;
    const double energy = x.squaredNorm();
    const Matrix despread = x.conjugate().cwiseProduct(received);
    const Vector by_subcarrier = despread.rowwise().sum();
    reading.d_n_pilots += 1;
    reading.d_dimensions += static_cast<double>(x.size());
    reading.d_energy += received.squaredNorm();
    reading.d_by_delay += inner(d_delays, by_subcarrier).array().abs2() / energy;
    reading.d_by_one_subcarrier += by_subcarrier.cwiseAbs2().maxCoeff() / energy;
    reading.d_by_each_symbol +=
        (despread.colwise().sum().array().abs2() / x.colwise().squaredNorm().array())
            .sum();
    reading.d_n_symbols += static_cast<double>(x.cols());

    const Complex gain = by_subcarrier.sum() / energy;
    const Eigen::Matrix2d information = std::norm(gain) * known.information;
    reading.d_information += information;
    reading.d_gradient +=
        (std::conj(gain) * inner(known.derivatives, received.reshaped())).real() -
        information.col(0) * early_s;
}

void PilotMeter::read(const std::vector<std::vector<gr_complex>>& antennas,
                      SlotCount slot,
                      double early_s,
                      Reading& reading)
{
    const OfdmTiming& timing = d_ofdm.timing();
    const Carrier& carrier = timing.carrier();
    SlotGrids grids{ nullptr,
                     static_cast<int>(antennas.size()),
                     carrier.symbols_per_slot(),
                     carrier.n_subcarriers() };
    d_grids.resize(grids.position(grids.n_rx, 0, 0));
    grids.elements = d_grids.data();

    std::vector<bool> demodulated(grids.n_symbols);
    const double before = reading.d_n_pilots;
    for (const Template& known : d_templates[carrier.slot_in_frame(slot)]) {
        Matrix received(known.pilot.values.rows(), known.pilot.values.cols());
        for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
            for (Index l = 0; l < received.cols(); ++l) {
                const int symbol = known.pilot.symbols[l];
                gr_complex* row = &d_grids[grids.position(antenna, symbol, 0)];
                if (!demodulated[symbol]) {
                    const auto first = timing.start(slot, symbol) - timing.start(slot);
                    d_ofdm.demodulate(&antennas[antenna][first], slot, symbol, row);
                }
                demodulated[symbol] = demodulated[symbol] || antenna == grids.n_rx - 1;
                std::copy_n(
                    row + known.pilot.first_subcarrier, received.rows(), &received(0, l));
            }
            if (std::isnormal(received.squaredNorm())) {
                add(known, received, early_s, reading);
            }
        }
    }
    reading.d_slot_sum += (reading.d_n_pilots - before) * static_cast<double>(slot);

    if (d_beacon && reading.d_n_pilots > before) {
        reading.frame_numbers = read_frame_numbers(grids);
    }
}

std::vector<Codebook::Entry> PilotMeter::read_frame_numbers(const SlotGrids& grids)
{
    const Hop& hop = d_beacon_hops.front();
    const float peak = peak_of(grids, hop.area, hop.mask());
    if (peak == 0 || std::isinf(peak)) {
        return {};
    }
    Scratch scratch = d_pool.start();
    Reception reception = receive(grids, hop, gain_for(peak), scratch);
    const float design_snr = 100 / static_cast<float>(hop.area.size());
    const auto best = d_codebook->best(
        { &reception, 1 }, design_snr, INT32_MAX, { frame_number_candidates }, scratch);
    return { best.begin(), best.end() };
}

} // namespace gr::pucch
