// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/beacon_meter.h"

#include <boost/math/special_functions/gamma.hpp>

#include <cfloat>

namespace gr::pucch {
namespace {

constexpr int frame_number_candidates = 4;

} // namespace

double BeaconReading::noise() const
{
    return std::max(d_energy - d_by_delay[0], d_energy / max_snr) /
           (d_dimensions - d_n_pilots);
}

double BeaconReading::log_p_value() const
{
    return std::log(std::max(boost::math::gamma_q(d_n_pilots, d_normalised), 1e-300));
}

bool BeaconReading::is_aligned() const
{
    const double prompt = d_by_delay[0];
    // A beacon is alone on its elements, so its symbols have to add up in phase too.
    const bool is_coherent =
        prompt - noise() * d_n_pilots > 0.25 * (d_by_each_symbol - noise() * d_n_symbols);
    return prompt > 0.7 * d_by_delay.maxCoeff() && prompt > 2 * d_by_one_subcarrier &&
           is_coherent;
}

BeaconMeter::BeaconMeter(const OfdmTiming& timing, const Beacon& beacon)
    : d_ofdm(timing),
      d_beacon(beacon),
      d_codebook(d_beacon.coding()),
      d_hop(split_into_hops(timing.carrier(), d_beacon.plan()).front())
{
    for (Pilot& pilot : split_by_prb(known_part(timing.carrier(), beacon))) {
        Matrix derivatives = derivatives_of(d_ofdm, pilot.symbols, pilot.values);
        const Matrix unit = pilot.values.reshaped().normalized();
        derivatives -= product(unit, inner(unit, derivatives));
        const Eigen::Matrix2d information = inner(derivatives, derivatives).real();
        d_templates.push_back({ std::move(pilot), std::move(derivatives), information });
    }
}

void BeaconMeter::add(const Template& known,
                      const Matrix& received,
                      double early_s,
                      BeaconReading& reading)
{
    const Matrix& x = known.pilot.values;
    const double energy = x.squaredNorm();
    const Matrix despread = x.conjugate().cwiseProduct(received);
    const Vector by_subcarrier = despread.rowwise().sum();
    reading.d_n_pilots += 1;
    reading.d_dimensions += static_cast<double>(x.size());
    reading.d_energy += received.squaredNorm();
    reading.d_normalised +=
        std::norm(by_subcarrier.sum()) / std::max(despread.squaredNorm(), DBL_MIN);
    reading.d_by_delay += inner(delay_patterns(), by_subcarrier).array().abs2() / energy;
    reading.d_by_one_subcarrier += by_subcarrier.cwiseAbs2().maxCoeff() / energy;
    reading.d_by_each_symbol +=
        (despread.colwise().sum().array().abs2() / x.colwise().squaredNorm().array())
            .sum();
    reading.d_n_symbols += static_cast<double>(x.cols());

    const Complex gain = by_subcarrier.sum() / energy;
    const Eigen::Matrix2d information = std::norm(gain) * known.information;
    reading.d_errors.information += information;
    reading.d_errors.gradient +=
        (std::conj(gain) * inner(known.derivatives, received.reshaped())).real() -
        information.col(0) * early_s;
}

BeaconReading BeaconMeter::read(const std::vector<std::vector<gr_complex>>& antennas,
                                SlotCount slot,
                                double early_s)
{
    const OfdmTiming& timing = d_ofdm.timing();
    const Carrier& carrier = timing.carrier();
    SlotGrids grids{ nullptr,
                     static_cast<int>(antennas.size()),
                     carrier.symbols_per_slot(),
                     carrier.n_subcarriers() };
    d_grids.resize(grids.position(grids.n_rx, 0, 0));
    grids.elements = d_grids.data();

    BeaconReading reading;
    for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
        const auto row = [&](int symbol) {
            return &d_grids[grids.position(antenna, symbol, 0)];
        };
        for (const int symbol : d_templates.front().pilot.symbols) {
            const auto first = timing.start(slot, symbol) - timing.start(slot);
            d_ofdm.demodulate(&antennas[antenna][first], slot, symbol, row(symbol));
        }
        for (const Template& known : d_templates) {
            const Pilot& pilot = known.pilot;
            Matrix received(pilot.values.rows(), pilot.values.cols());
            for (Index l = 0; l < received.cols(); ++l) {
                std::copy_n(row(pilot.symbols[l]) + pilot.first_subcarrier,
                            received.rows(),
                            &received(0, l));
            }
            if (std::isnormal(received.squaredNorm())) {
                add(known, received, early_s, reading);
            }
        }
    }
    if (!reading.is_empty()) {
        reading.frame_numbers = read_frame_numbers(grids);
    }
    return reading;
}

std::vector<Codebook::Entry> BeaconMeter::read_frame_numbers(const SlotGrids& grids)
{
    const Hop& hop = d_hop;
    const float peak = peak_of(grids, hop.area, hop.mask());
    if (peak == 0 || std::isinf(peak)) {
        return {};
    }
    Scratch scratch = d_pool.start();
    Reception reception = receive(grids, hop, gain_for(peak), scratch);
    const float design_snr = 100 / static_cast<float>(hop.area.size());
    const auto best = d_codebook.best(
        { &reception, 1 }, design_snr, INT32_MAX, { frame_number_candidates }, scratch);
    return { best.begin(), best.end() };
}

} // namespace gr::pucch
