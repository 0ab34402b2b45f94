// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/joint_model.h"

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
                       const std::vector<Member>& members)
    : d_members(members),
      d_blocks(members.size()),
      d_strengths(members.size()),
      d_n_rx(grids.n_rx)
{
    double energy = 0;
    double dimensions = 0;
    for (const Patch& patch : group.patches) {
        for (const Hop* hop : patch.hops) {
            d_patch_of[hop] = d_patches.size();
        }
        const PatchFit& fit = d_patches.emplace_back(patch, grids);
        energy += fit.energy();
        dimensions += fit.dimensions();
    }
    d_noise_floor = energy / (dimensions * d_n_rx * max_snr);
}

bool JointModel::is_usable() const
{
    return d_noise_floor > 0 && std::isfinite(d_noise_floor);
}

std::vector<JointModel::Block> JointModel::blocks_of(std::size_t member) const
{
    UserReceiver& user = *d_members[member].user;
    const Hypothesis& hypothesis = *d_members[member].finding.hypothesis;
    std::vector<Block> blocks;
    for (const Hop& hop : user.hops(hypothesis.option)) {
        const auto values = to_values(
            user.decoder().coding(hypothesis.option), *hop.plan, hypothesis.signs);
        blocks.push_back({ &hop,
                           d_patch_of.at(&hop),
                           hop.pattern(values).cwiseProduct(user.rotation_of(hop)) });
    }
    return blocks;
}

Matrix JointModel::columns(const Block& block) const
{
    const Matrix all = mode_matrix(*block.hop, block.pattern, block.modes.back() + 1);
    return d_patches[block.patch].embed(
        *block.hop, all(Eigen::all, block.modes) * block.snrs.cwiseSqrt().asDiagonal());
}

void JointModel::solve()
{
    for (PatchFit& patch : d_patches) {
        patch.clear();
    }
    for (auto& blocks : d_blocks) {
        for (Block& block : blocks) {
            block.number = d_patches[block.patch].add_block(columns(block));
        }
    }
    for (PatchFit& patch : d_patches) {
        patch.solve();
    }
}

Spectrum JointModel::residual() const
{
    Spectrum rest;
    rest.n_rx = d_n_rx;
    for (const PatchFit& patch : d_patches) {
        rest.energy +=
            patch.residual().squaredNorm() + d_noise_floor * patch.dimensions();
        rest.dimensions += patch.residual_dimensions();
    }
    return rest;
}

double JointModel::noise() const
{
    const Spectrum rest = residual();
    return rest.energy / (std::max(rest.dimensions, 0.5) * d_n_rx);
}

void JointModel::fit_flat()
{
    for (std::size_t member = 0; member < d_members.size(); ++member) {
        d_blocks[member] =
            d_members[member].present ? blocks_of(member) : std::vector<Block>();
        for (Block& block : d_blocks[member]) {
            block.modes = { 0 };
            block.snrs = RealVector::Constant(1, max_snr);
        }
    }
    solve();
}

void JointModel::measure_power()
{
    for (std::size_t member = 0; member < d_members.size(); ++member) {
        double energy = 0;
        double at_unit_power = 0;
        for (const Block& block : d_blocks[member]) {
            energy += d_patches[block.patch].contribution(block.number).squaredNorm();
            at_unit_power += d_n_rx * block.pattern.squaredNorm();
        }
        d_strengths[member].power = energy > 0 ? energy / at_unit_power : 0;
    }
}

// Looks for the second pattern in time, or in frequency, in what the flat fit has left.
void JointModel::measure_spread(bool in_time, double Strength::*spread)
{
    const double noise_power = noise();
    std::vector<SpreadSums> own(d_members.size());
    SpreadSums all;
    for (std::size_t member = 0; member < d_members.size(); ++member) {
        for (Block block : d_blocks[member]) {
            const auto& list = block.hop->modes->list;
            const auto second =
                std::find_if(list.begin(), list.end(), [&](const Mode& mode) {
                    return (in_time ? mode.time : mode.frequency) == 1;
                });
            if (second != list.end()) {
                block.modes = { static_cast<int>(second - list.begin()) };
                block.snrs.setOnes();
                const Projection seen = d_patches[block.patch].probe(columns(block));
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
    for (std::size_t member = 0; member < d_members.size(); ++member) {
        const SpreadSums& sums = own[member];
        const bool is_clear =
            sums.expected > 0 && sums.excess > clear_spread * std::sqrt(sums.variance);
        const double alone = is_clear ? std::min(sums.excess / sums.expected, 100.0) : 0;
        d_strengths[member].*spread =
            std::max({ common, alone, std::min(spread_margin * alone, 1.0) });
    }
}

void JointModel::choose_modes(double noise_power)
{
    const auto snr_of = [&](std::size_t member, const Mode& mode) {
        const Strength& strength = d_strengths[member];
        return std::clamp(strength.power / noise_power, 1 / max_snr, max_snr) *
               (mode.time > 0 ? strength.doppler_spread : 1) *
               (mode.frequency > 0 ? strength.delay_spread : 1);
    };
    // Where the modes that matter would fill a patch, only the strongest are kept.
    std::vector<std::vector<double>> sizes(d_patches.size());
    for (std::size_t member = 0; member < d_members.size(); ++member) {
        for (const Block& block : d_blocks[member]) {
            for (const Mode& mode : block.hop->modes->list) {
                const bool is_first = &mode == block.hop->modes->list.data();
                sizes[block.patch].push_back(
                    is_first ? HUGE_VAL : snr_of(member, mode) * mode.power);
            }
        }
    }
    std::vector<double> least(d_patches.size(), negligible_mode);
    for (std::size_t p = 0; p < d_patches.size(); ++p) {
        const double dimensions = d_patches[p].dimensions();
        const auto room = static_cast<Index>(std::min(
            most_modes_share * dimensions, dimensions - fewest_noise_dimensions));
        if (static_cast<Index>(sizes[p].size()) > room) {
            std::nth_element(sizes[p].begin(),
                             sizes[p].begin() + room,
                             sizes[p].end(),
                             std::greater<>());
            least[p] = std::max(least[p], sizes[p][room]);
        }
    }
    for (std::size_t member = 0; member < d_members.size(); ++member) {
        for (Block& block : d_blocks[member]) {
            const auto& list = block.hop->modes->list;
            std::vector<double> snrs;
            block.modes.clear();
            for (int m = 0; m < static_cast<int>(list.size()); ++m) {
                const double snr = snr_of(member, list[m]);
                if (m == 0 || snr * list[m].power > least[block.patch]) {
                    block.modes.push_back(m);
                    snrs.push_back(snr);
                }
            }
            block.snrs = RealVector::Map(snrs.data(), static_cast<Index>(snrs.size()));
        }
    }
}

// What the flat fit leaves is noise and spread. Fitting the spread lowers the estimate of
// the noise, which may call for more modes.
void JointModel::fit()
{
    fit_flat();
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

bool JointModel::has_present_neighbour(std::size_t member) const
{
    UserReceiver& user = *d_members[member].user;
    for (std::size_t option = 0; option < user.n_options(); ++option) {
        for (const Hop& hop : user.hops(option)) {
            const std::size_t patch = d_patch_of.at(&hop);
            const auto& own = d_blocks[member];
            const std::size_t n_own =
                std::count_if(own.begin(), own.end(), [&](const Block& block) {
                    return block.patch == patch;
                });
            if (d_patches[patch].n_blocks() > n_own) {
                return true;
            }
        }
    }
    return false;
}

Observation JointModel::cancelled(std::size_t member) const
{
    UserReceiver& user = *d_members[member].user;
    Observation observation(user.n_options());
    for (std::size_t option = 0; option < user.n_options(); ++option) {
        for (const Hop& hop : user.hops(option)) {
            const std::size_t p = d_patch_of.at(&hop);
            const PatchFit& patch = d_patches[p];
            Matrix elements = patch.residual();
            double dimensions = patch.residual_dimensions();
            for (const Block& block : d_blocks[member]) {
                if (block.patch == p) {
                    elements += patch.contribution(block.number);
                    dimensions += 1;
                }
            }
            user.add_reception({ &hop,
                                 patch.extract(hop, elements),
                                 std::min(dimensions / patch.dimensions(), 1.0) },
                               observation[option]);
        }
    }
    return observation;
}

Spectrum JointModel::spectrum(std::size_t member) const
{
    const bool is_fitted = !d_blocks[member].empty();
    const double snr = d_members[member].user->design_snr();
    Spectrum spectrum;
    spectrum.n_rx = d_n_rx;
    std::vector<bool> counted(d_patches.size());
    std::vector<Block> blocks = is_fitted ? d_blocks[member] : blocks_of(member);
    for (Block& block : blocks) {
        const PatchFit& patch = d_patches[block.patch];
        if (!counted[block.patch]) {
            counted[block.patch] = true;
            spectrum.energy +=
                patch.residual().squaredNorm() + d_noise_floor * patch.dimensions();
            spectrum.dimensions += patch.residual_dimensions();
        }
        const int rank = block.hop->modes->rank(snr);
        if (!is_fitted) {
            block.modes = index_range(0, rank);
            block.snrs = RealVector::Ones(rank);
            spectrum.add_lines(patch.probe(columns(block)), rank);
            continue;
        }
        // Back to the prior's scale; and what the fit took from each line goes back too.
        const Projection fitted = patch.leave_out(block.number);
        const RealVector scale = block.snrs.cwiseSqrt().cwiseInverse();
        const std::size_t first = spectrum.lines.size();
        spectrum.add_lines({ scale.asDiagonal() * fitted.correlation,
                             scale.asDiagonal() * fitted.gram * scale.asDiagonal() },
                           rank);
        for (std::size_t m = first; m < spectrum.lines.size(); ++m) {
            const double fitted_snr = block.snrs[static_cast<Index>(m - first)];
            const double taken =
                1 - std::pow(1 + fitted_snr * spectrum.lines[m].gain, -2);
            spectrum.energy += taken * spectrum.lines[m].energy;
            spectrum.dimensions += taken;
        }
    }
    return spectrum;
}

} // namespace gr::pucch
