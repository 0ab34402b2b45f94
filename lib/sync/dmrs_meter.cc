// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/dmrs_meter.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

// A match counts as no better than 30 dB, which is where a radio's own errors lie.
constexpr double least_unmatched = 1e-3;
// In another slot, the cell's sequence has other cyclic shifts, of which some agree by
// chance. A true match holds most of what each symbol gives at its own best shift.
constexpr double coherent_share = 0.6;
// Noise puts this much of 12 elements on one shift about once in a thousand times.
constexpr double stray_share = 0.6;
// A user this far below the strongest of its patch may be only that one's leakage.
constexpr double weakest_user = 0.1;

} // namespace

// Energies
struct DmrsMeter::Match {
    double total = 0;
    double matched = 0;
    double at_best_shifts = 0;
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
    for (const DmrsPatch& patch : occasion.patches) {
        const Matrix sequence = patch.basis.col(0)
                                    .reshaped(subcarriers_per_prb, Eigen::AutoSize)
                                    .colwise()
                                    .normalized();
        for (std::size_t antenna = 0; antenna < d_samples.size(); ++antenna) {
            const Matrix y = elements_of(patch, antenna);
            match.total += y.squaredNorm();
            match.matched += inner(patch.basis, y.reshaped()).squaredNorm();
            match.at_best_shifts +=
                inner(delay_patterns(), sequence.conjugate().cwiseProduct(y))
                    .cwiseAbs2()
                    .colwise()
                    .maxCoeff()
                    .sum();
        }
    }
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
        const auto [total, matched, at_best_shifts] = match(occasion);
        if (!std::isnormal(total)) {
            continue;
        }
        if (matched < coherent_share * at_best_shifts) {
            reading.has_stray |=
                at_best_shifts > stray_share * total && occasion.patches.front().has(0);
            continue;
        }
        const int n_rx = static_cast<int>(d_samples.size());
        const double share = std::min(matched / total, 1 - least_unmatched);
        const double evidence = evidence_of(occasion, n_rx, share);
        if (evidence > 0 &&
            (purpose == Purpose::tracking || share >= least_share_in_search(occasion))) {
            const int spare = n_rx * (occasion.n_elements() - occasion.n_sequences());
            add_errors(occasion, (1 - share) * total / spare, errors);
            reading.evidence += evidence;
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
