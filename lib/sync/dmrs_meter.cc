// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/dmrs_meter.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

// A match counts as no better than 30 dB, which is where a radio's own errors lie.
constexpr double least_unmatched = 1e-3;
// In another slot, the cell's sequence has other cyclic shifts, of which some agree by
// chance. A true match holds most of what each symbol gives at its own best shift: this
// much in a search, and less while a frequency error is still to be measured.
constexpr double coherent_share = 0.75;
constexpr double coherent_share_in_tracking = 0.6;
// Noise puts this much of 12 elements on one shift about once in a thousand times.
constexpr double stray_share = 0.6;
// A signal that is not the users' can fit one occasion of some clock exactly, by a
// coincidence of its cyclic shifts that is no rarer than e^-16.
constexpr double most_support = 16;
// A hop has about the same energy in all of its symbols. Another resource's hop, which
// fills four of seven, has less evenness than this. It would fit several of our covers
// together, and best at a wrong frequency.
constexpr double least_evenness_in_search = 0.7;
// A user this far below the strongest of its patch may be only that one's leakage.
constexpr double weakest_user = 0.1;

} // namespace

struct DmrsMeter::Match {
    // Energies
    double total = 0;
    double best = 0; // On the best sequence of each patch
    double all = 0;
    double at_best_shifts = 0; // With the best cyclic shift for each symbol
    double evenness = 0;
    double least_evenness = 1; // Of any patch by itself

    double share(const OccasionTest& test) const
    {
        const double matched = test.senders() == OccasionTest::Senders::one ? best : all;
        return std::min(matched / total, 1 - least_unmatched);
    }
    bool is_coherent(const OccasionTest& test, Purpose purpose) const
    {
        const double chance =
            test.senders() == OccasionTest::Senders::one ? 0 : test.chance_share();
        return (share(test) - chance) / (1 - chance) * total >=
               at_best_shifts * (purpose == Purpose::search ? coherent_share
                                                            : coherent_share_in_tracking);
    }
};

DmrsMeter::DmrsMeter(const OfdmTiming& timing, const std::vector<DmrsOccasion>& occasions)
    : d_ofdm(timing), d_occasions(&occasions)
{
}

void DmrsMeter::cut(const SampleStore& store,
                    const SlotClock& clock,
                    SlotCount slot,
                    double window_s)
{
    const OfdmTiming& timing = d_ofdm.timing();
    const std::int64_t first =
        std::llround(clock.position(slot) + window_s * timing.sample_rate());
    store.cut(first, timing.slot_length(slot), clock.turns_per_sample(slot), d_samples);
    d_slot = slot;
    d_late_s = (static_cast<double>(first) - clock.position(slot)) / timing.sample_rate();
    d_grids.resize(d_samples.size());
    d_demodulated = 0;
}

// A column for each symbol, as if the slot had been cut exactly where the clock says.
Matrix DmrsMeter::elements_of(const DmrsPatch& patch, std::size_t antenna)
{
    const OfdmTiming& timing = d_ofdm.timing();
    const std::ptrdiff_t width = timing.carrier().n_subcarriers();
    const Complex step = phasor(-d_late_s * timing.carrier().scs_hz());
    Matrix elements(subcarriers_per_prb, patch.symbols.size());
    for (Index l = 0; l < elements.cols(); ++l) {
        const int symbol = patch.symbols[l];
        if ((d_demodulated >> symbol & 1U) == 0) {
            const auto first = timing.start(d_slot, symbol) - timing.start(d_slot);
            for (std::size_t a = 0; a < d_grids.size(); ++a) {
                d_grids[a].resize(width * timing.carrier().symbols_per_slot());
                d_ofdm.demodulate(
                    &d_samples[a][first], d_slot, symbol, &d_grids[a][symbol * width]);
            }
            d_demodulated |= 1U << symbol;
        }
        const gr_complex* row =
            &d_grids[antenna][symbol * width + patch.first_subcarrier];
        Complex turn = 1;
        for (int k = 0; k < subcarriers_per_prb; ++k, turn *= step) {
            elements(k, l) = patch.has(k) ? turn * Complex(row[k]) : 0.0;
        }
    }
    return elements;
}

DmrsMeter::Match DmrsMeter::match(const DmrsOccasion& occasion)
{
    Match match;
    double squares = 0;
    for (const DmrsPatch& patch : occasion.patches) {
        const Matrix sequence = patch.basis.col(0)
                                    .reshaped(subcarriers_per_prb, Eigen::AutoSize)
                                    .colwise()
                                    .normalized();
        Eigen::ArrayXd by_sequence = Eigen::ArrayXd::Zero(patch.basis.cols());
        Eigen::ArrayXd by_symbol = Eigen::ArrayXd::Zero(sequence.cols());
        for (std::size_t antenna = 0; antenna < d_samples.size(); ++antenna) {
            const Matrix y = elements_of(patch, antenna);
            match.total += y.squaredNorm();
            squares += y.colwise().squaredNorm().squaredNorm();
            by_symbol += y.colwise().squaredNorm().transpose().array();
            by_sequence += inner(patch.basis, y.reshaped()).array().abs2();
            match.at_best_shifts +=
                inner(delay_patterns(), sequence.conjugate().cwiseProduct(y))
                    .cwiseAbs2()
                    .colwise()
                    .maxCoeff()
                    .sum();
        }
        match.least_evenness =
            std::min(match.least_evenness,
                     std::pow(by_symbol.mean(), 2) / by_symbol.square().mean());
        match.best += by_sequence.maxCoeff();
        match.all += by_sequence.sum();
    }
    const auto n_symbols = static_cast<double>(occasion.n_symbols() * d_samples.size());
    match.evenness = match.total / squares * match.total / n_symbols;
    return match;
}

void DmrsMeter::add_errors(const DmrsOccasion& occasion,
                           double noise,
                           OffsetEquations& errors)
{
    for (const DmrsPatch& patch : occasion.patches) {
        for (std::size_t antenna = 0; antenna < d_samples.size(); ++antenna) {
            const Matrix y = elements_of(patch, antenna);
            const Vector gains = inner(patch.basis, y.reshaped());
            const double least = weakest_user * gains.cwiseAbs2().maxCoeff();
            std::vector<Index> sending;
            for (Index i = 0; i < gains.size(); ++i) {
                if (std::norm(gains[i]) >= least) {
                    sending.push_back(i);
                }
            }
            const Matrix sequences = patch.basis(Eigen::all, sending);
            const Matrix signal = product(sequences, Vector(gains(sending)));
            Matrix slopes = derivatives_of(
                d_ofdm, patch.symbols, Matrix(signal.reshaped(y.rows(), y.cols())));
            for (Index i = 0; i < slopes.rows(); ++i) {
                slopes.row(i) *= patch.has(static_cast<int>(i % y.rows())) ? 1 : 0;
            }
            slopes -= product(sequences, inner(sequences, slopes));
            errors.information += inner(slopes, slopes).real() / noise;
            errors.gradient += inner(slopes, y.reshaped()).real() / noise;
        }
    }
}

DmrsReading DmrsMeter::read(const SampleStore& store,
                            const SlotClock& clock,
                            SlotCount first,
                            Purpose purpose,
                            double window_s)
{
    const Carrier& carrier = d_ofdm.timing().carrier();
    const int per_frame = carrier.slots_per_frame();
    DmrsReading reading;
    OffsetEquations errors;
    double slot_sum = 0;
    d_slot = -1;
    for (const DmrsOccasion& occasion : *d_occasions) {
        const SlotCount slot =
            first + ((occasion.slot - first) % per_frame + per_frame) % per_frame;
        if (slot < 0 || !clock.holds(store, slot)) {
            continue;
        }
        if (slot != d_slot) {
            cut(store, clock, slot, window_s);
        }
        const Match found = match(occasion);
        if (!std::isnormal(found.total) ||
            (purpose == Purpose::search &&
             found.least_evenness < least_evenness_in_search)) {
            continue;
        }
        const int n_rx = static_cast<int>(d_samples.size());
        double evidence = 0;
        double noise = 0;
        for (const OccasionTest& test : tests_of(occasion, n_rx)) {
            const double share = found.share(test);
            const double own = test.evidence(share, found.evenness);
            if (own > evidence && found.is_coherent(test, purpose) &&
                (purpose == Purpose::tracking || share >= test.least_share_in_search())) {
                evidence = own;
                noise = (1 - share) * found.total /
                        ((1 - test.chance_share()) * n_rx * occasion.n_elements());
            }
        }
        reading.has_stray |= occasion.patches.front().has(0) &&
                             found.at_best_shifts > stray_share * found.total &&
                             found.all < coherent_share * found.at_best_shifts;
        if (evidence > 0) {
            add_errors(occasion, noise, errors);
            reading.evidence += evidence;
            reading.has_long_match |=
                occasion.is_long() && found.best > coherent_share * found.at_best_shifts;
            reading.support += std::min(evidence, most_support);
            reading.span_s =
                std::max(reading.span_s, occasion.span() * carrier.symbol_duration_s());
            slot_sum += evidence * static_cast<double>(slot - first);
        }
    }
    if (reading.evidence > 0) {
        const double time_s =
            clock.time_s(static_cast<double>(first) + slot_sum / reading.evidence);
        // Where the occasions show no offset, the clock stays within a peak's width.
        const double scs_hz = carrier.scs_hz();
        errors.information.diagonal() +=
            Eigen::Array2d(subcarriers_per_prb * scs_hz, 4 / scs_hz).square().matrix();
        reading.time_s = time_s + clock.offset_s.at(time_s);
        reading.offset_s = errors.estimate(0, 1);
        reading.offset_s.value += clock.offset_s.at(time_s);
        reading.cfo_hz = errors.estimate(1, 1);
        reading.cfo_hz.value += clock.cfo_hz.at(time_s);
    }
    return reading;
}

} // namespace gr::pucch
