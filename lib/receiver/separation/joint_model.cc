// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/joint_model.h"

#include <algorithm>

namespace gr::pucch {
namespace {

// The prior's spread is assumed unless this many times the measured one is still less.
constexpr double spread_margin = 10;
// One user's spread is believed on its own when it is this many times the noise.
constexpr double clear_spread = 6;
// The share of a patch that modes may take; the rest measures the noise.
constexpr double most_modes_share = 5.0 / 6;
constexpr double fewest_noise_dimensions = 5;
// A mode with less than this many times the noise power is not worth a column.
constexpr double weakest_mode = 0.2;


// Sums over second modes, from which the spread follows by the method of moments.
struct SpreadSums {
    double excess = 0;   // Energy above the noise
    double expected = 0; // What the prior's spread would give
    double variance = 0; // Of `excess`, in noise alone

    void add(const SpreadSums& other, double weight)
    {
        excess += weight * other.excess;
        expected += weight * other.expected;
        variance += weight * weight * other.variance;
    }
};

} // namespace

JointModel::JointModel(const Group& group,
                       const SlotGrids& grids,
                       Span<const Member> members,
                       Scratch workspace)
    : d_group(group),
      d_members(members),
      d_patches(workspace.take<PatchFit>(static_cast<int>(group.patches.size()))),
      d_blocks(workspace.filled<Span<Block>>(members.size)),
      d_strengths(workspace.filled<Strength>(members.size)),
      d_n_rx(grids.n_rx),
      d_for_blocks(workspace),
      d_for_fits(workspace),
      d_free(workspace)
{
    double energy = 0;
    double dimensions = 0;
    for (int p = 0; p < d_patches.size; ++p) {
        const PatchFit& fit =
            *new (&d_patches[p]) PatchFit(group.patches[p], grids, d_for_blocks);
        energy += fit.energy();
        dimensions += fit.dimensions();
    }
    if (energy > 0 && std::isfinite(energy)) { // So that spectra fit single precision
        d_gain = std::ldexp(1.0, -std::ilogb(energy / dimensions) / 2);
        for (PatchFit& patch : d_patches) {
            patch.scale(d_gain);
        }
        d_noise_floor = d_gain * d_gain * energy / (dimensions * d_n_rx * max_snr);
    }
}

Span<JointModel::Block> JointModel::blocks_of(int member, Scratch& scratch) const
{
    const UserReceiver& user = d_members[member].user();
    const Hypothesis& hypothesis = *d_members[member].finding.hypothesis;
    const Span<const Hop> hops = d_members[member].turn->hops[hypothesis.option];
    Span<Block> blocks = scratch.list<Block>(hops.size);
    for (const Hop& hop : hops) {
        gr_complex* pattern = pattern_of(hop,
                                         user.decoder().coding(hypothesis.option),
                                         hypothesis.signs.data,
                                         scratch);
        user.add_offsets(hop, pattern, scratch);
        blocks.push_back({ &hop,
                           d_group.patch_of.at(&hop),
                           pattern,
                           scratch.list<Column>(hop.shape->modes.size()),
                           {} });
    }
    return blocks;
}

Projection
JointModel::probe(const Block& block, int first_mode, int count, Scratch& scratch) const
{
    const PatchFit& patch = d_patches[block.patch];
    MatrixView columns = take_matrix(patch.area().size(), count, scratch);
    columns.setZero();
    for (int i = 0; i < count; ++i) {
        write_mode(*block.hop,
                   block.pattern,
                   first_mode + i,
                   1,
                   patch.area(),
                   columns.col(i).data());
    }
    return patch.probe(columns, scratch);
}

void JointModel::solve()
{
    d_free = d_for_fits;
    const Span<int> counts = d_free.filled<int>(d_patches.size);
    for (const auto& blocks : d_blocks) {
        for (const Block& block : blocks) {
            counts[block.patch] += block.columns.size;
        }
    }
    for (int p = 0; p < d_patches.size; ++p) {
        d_patches[p].start(counts[p], d_free);
    }
    for (const auto& blocks : d_blocks) {
        for (Block& block : blocks) {
            PatchFit& patch = d_patches[block.patch];
            block.place = patch.add_block(block.columns.size);
            int next = block.place.first_column;
            for (const auto [mode, snr] : block.columns) {
                write_mode(*block.hop,
                           block.pattern,
                           mode,
                           std::sqrt(snr),
                           patch.area(),
                           patch.column(next++));
            }
        }
    }
    for (PatchFit& patch : d_patches) {
        patch.solve(d_free);
    }
}

Spectrum JointModel::residual() const
{
    Spectrum rest;
    rest.n_rx = d_n_rx;
    for (const PatchFit& patch : d_patches) {
        add_residual(patch, rest);
    }
    return rest;
}

void JointModel::add_residual(const PatchFit& patch, Spectrum& spectrum) const
{
    spectrum.energy +=
        static_cast<float>(patch.residual_energy() + d_noise_floor * patch.dimensions());
    spectrum.dimensions += static_cast<float>(patch.residual_dimensions());
}

double JointModel::noise() const
{
    const Spectrum rest = residual();
    return rest.energy / (std::max<double>(rest.dimensions, 0.5) * d_n_rx);
}

void JointModel::fit_flat()
{
    d_for_fits = d_for_blocks;
    for (int member = 0; member < d_members.size; ++member) {
        d_blocks[member] =
            d_members[member].present ? blocks_of(member, d_for_fits) : Span<Block>();
        for (Block& block : d_blocks[member]) {
            block.columns.push_back({ 0, max_snr });
        }
    }
    solve();
}

void JointModel::measure_power()
{
    for (int member = 0; member < d_members.size; ++member) {
        double energy = 0;
        double at_unit_power = 0;
        for (const Block& block : d_blocks[member]) {
            Scratch scratch = d_free;
            energy +=
                d_patches[block.patch].contribution(block.place, scratch).squaredNorm();
            at_unit_power += static_cast<double>(d_n_rx) *
                             Eigen::VectorXcf::Map(block.pattern, block.hop->area.size())
                                 .squaredNorm();
        }
        d_strengths[member].power = energy > 0 ? energy / at_unit_power : 0;
    }
}

// Looks for the second pattern in time, or in frequency, in what the flat fit has left.
void JointModel::measure_spread(bool in_time, double Strength::*spread)
{
    const double noise_power = noise();
    Scratch scratch = d_free;
    const Span<SpreadSums> own = scratch.filled<SpreadSums>(d_members.size);
    SpreadSums all;
    for (int member = 0; member < d_members.size; ++member) {
        for (const Block& block : d_blocks[member]) {
            const auto& list = block.hop->shape->modes.list;
            const auto second =
                std::find_if(list.begin(), list.end(), [&](const Mode& mode) {
                    return (in_time ? mode.time : mode.frequency) == 1;
                });
            if (second != list.end()) {
                Scratch rest = scratch;
                const Projection seen =
                    probe(block, static_cast<int>(second - list.begin()), 1, rest);
                const double gain = std::max(seen.gram(0, 0).real(), 0.0);
                own[member].add(
                    { seen.correlation.squaredNorm() - d_n_rx * gain * noise_power,
                      d_n_rx * gain * gain * d_strengths[member].power,
                      d_n_rx * std::pow(gain * noise_power, 2) },
                    1);
            }
        }
        all.add(own[member], d_strengths[member].power / noise_power);
    }
    const double at_most =
        spread_margin * std::max(all.excess, 0.0) + 2 * std::sqrt(all.variance);
    const double common = at_most < all.expected ? at_most / all.expected : 1;
    for (int member = 0; member < d_members.size; ++member) {
        const SpreadSums& sums = own[member];
        const bool is_clear =
            sums.expected > 0 && sums.excess > clear_spread * std::sqrt(sums.variance);
        const double alone = is_clear ? std::min(sums.excess / sums.expected, 100.0) : 0;
        d_strengths[member].*spread =
            std::max({ common, alone, std::min(spread_margin * alone, 1.0) });
    }
}

double JointModel::snr_of(int member, const Mode& mode, double noise_power) const
{
    const Strength& strength = d_strengths[member];
    return std::clamp<double>(strength.power / noise_power, 1 / max_snr, max_snr) *
           (mode.time > 0 ? strength.doppler_spread : 1) *
           (mode.frequency > 0 ? strength.delay_spread : 1);
}

// Where the modes that matter would fill a patch, only the strongest are kept.
double JointModel::least_mode(int patch, double noise_power) const
{
    int count = 0;
    for (const Hop* hop : d_group.patches[patch].hops) {
        count += hop->shape->modes.size();
    }
    Span<double> sizes = Scratch(d_free).list<double>(count);
    for (int member = 0; member < d_members.size; ++member) {
        for (const Block& block : d_blocks[member]) {
            const auto& list = block.hop->shape->modes.list;
            for (std::size_t m = 0; m < list.size() && block.patch == patch; ++m) {
                sizes.push_back(m == 0 ? HUGE_VAL
                                       : snr_of(member, list[m], noise_power) *
                                             list[m].power);
            }
        }
    }
    const double dimensions = d_patches[patch].dimensions();
    const auto room = static_cast<int>(
        std::min(most_modes_share * dimensions, dimensions - fewest_noise_dimensions));
    if (sizes.size <= room) {
        return weakest_mode;
    }
    std::nth_element(sizes.begin(), sizes.begin() + room, sizes.end(), std::greater<>());
    return std::max(weakest_mode, sizes[room]);
}

void JointModel::choose_modes(double noise_power)
{
    Span<double> least = d_free.list<double>(d_patches.size);
    for (int patch = 0; patch < d_patches.size; ++patch) {
        least.push_back(least_mode(patch, noise_power));
    }
    for (int member = 0; member < d_members.size; ++member) {
        for (Block& block : d_blocks[member]) {
            const Modes& modes = block.hop->shape->modes;
            block.columns.size = 0;
            for (int m = 0; m < modes.size(); ++m) {
                const double snr = snr_of(member, modes.list[m], noise_power);
                if (m == 0 || snr * modes.list[m].power > least[block.patch]) {
                    block.columns.push_back({ m, snr });
                }
            }
        }
    }
}

// What the flat fit leaves is noise and spread. Fitting the spread lowers the estimate of
// the noise, which may call for more modes.
void JointModel::fit_spread()
{
    if (std::none_of(d_members.begin(), d_members.end(), std::mem_fn(&Member::present))) {
        return;
    }
    measure_power();
    measure_spread(false, &Strength::delay_spread);
    measure_spread(true, &Strength::doppler_spread);
    for (int round = 0; round < 3; ++round) {
        const double assumed = noise();
        choose_modes(assumed);
        solve();
        if (noise() > 0.7 * assumed) {
            break;
        }
    }
}

} // namespace gr::pucch
