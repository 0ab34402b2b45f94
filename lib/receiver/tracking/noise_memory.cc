// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/tracking/noise_memory.h"

#include "kernels/simd.h"

namespace gr::pucch {

namespace {

constexpr float memory_slots = 64;
constexpr float fewest_slots = 4;

// Traffic raises the level for a few slots at a time, but only a change lowers it.
constexpr int longest_burst = 16;
constexpr int longest_dip = 2;

// More would gain under 0.1 dB.
constexpr float most_dimensions = 200;

// The mean colour of this many slots has a standard deviation of 0.18 in white noise.
constexpr float colour_slots = 16;
constexpr float lasting_colour = 0.9;

// Calm slots say nothing of the antennas, so with several a whole look is due sooner.
constexpr int most_calm_slots = 15;
constexpr int most_calm_slots_of_one_antenna = 63;

// Antennas that differ by less than this, in nepers of power, need no gains.
constexpr float least_imbalance = 0.05;

} // namespace

float NoiseMemory::most_colour() const
{
    return d_colour > lasting_colour ? -1 : clear_colour;
}

bool NoiseMemory::is_trusted(const Levels& levels, float gain) const
{
    return levels.snr > 0.5 || d_count < fewest_slots ||
           levels.noise < 3 * d_level * gain * gain;
}

// `count` elements measure a level with a relative variance of 1 / count.
bool NoiseMemory::learn_level(double level, float count)
{
    const auto ratio = static_cast<float>(std::min(level / d_level, 1e30));
    const float chance = 1 / count;
    const float limit =
        1 + 4 * std::sqrt(chance * (1 + 1 / d_count) + std::max(d_excess_variance, 0.0F));
    if (d_count == 0 || !(ratio < limit && 1 < limit * limit * ratio)) {
        if (d_count >= fewest_slots &&
            ++d_misfits < (ratio > 1 ? longest_burst : longest_dip)) {
            return false;
        }
        const float colour = d_colour;
        *this = {};
        d_colour = colour;
        d_level = level;
        d_count = 1;
        return false; // Its antennas may have been measured with the old gains
    }
    d_misfits = 0;
    d_count = std::min(d_count + 1, memory_slots);
    const float weight = 1 / d_count;
    d_level += weight * (level - d_level);
    d_excess_variance +=
        weight * ((1 - weight) * (ratio - 1) * (ratio - 1) - chance - d_excess_variance);
    // The mean has an error of its own, and a short memory may hide an excess.
    const float variance = std::max(d_excess_variance, 0.0F) + 3 * weight * chance;
    d_dimensions = d_count < fewest_slots ? 0 : std::min(1 / variance, most_dimensions);
    return true;
}

PUCCH_CLONES void NoiseMemory::learn_antennas(const NoiseMeasurement& noise, int n_rx)
{
    const IntLanes is_antenna = lane_numbers() < n_rx;
    const float per_antenna = 1 / static_cast<float>(n_rx);
    Lanes levels = lanes_at(noise.levels.data());
    levels = greater(levels * (1 / sum_of(levels)), broadcast(rounding_share));
    if (d_has_gains) {
        levels /= lanes_at(d_gains.data()) * lanes_at(d_gains.data());
    }
    Lanes shares = is_antenna ? logarithm(levels) : Lanes{};
    shares = is_antenna ? shares - per_antenna * sum_of(shares) : Lanes{};

    d_antenna_count = std::min(d_antenna_count + 1, memory_slots);
    const float weight = 1 / d_antenna_count;
    const Lanes step = shares - lanes_at(d_means.data());
    const Lanes means = greater(lanes_at(d_means.data()) + weight * step, broadcast(-12));
    const Lanes variances =
        (1 - weight) * (lanes_at(d_variances.data()) + weight * step * step);
    store(d_means.data(), means);
    store(d_variances.data(), variances);

    const Lanes excess = greater(magnitude(means) - least_imbalance, Lanes{});
    const Lanes doubt =
        16 * weight * greater(variances, broadcast((1 - per_antenna) / noise.dimensions));
    d_has_gains =
        d_antenna_count >= fewest_slots && least_of(doubt - excess * excess) < 0;
    if (d_has_gains) {
        float mean = 0;
        for (int a = 0; a < n_rx; ++a) {
            mean += per_antenna * (d_gains[a] = std::exp(d_means[a]));
        }
        store(d_gains.data(),
              is_antenna ? root(mean / lanes_at(d_gains.data())) : broadcast(1));
    }
}

void NoiseMemory::learn(const NoiseMeasurement& noise, int n_rx, float gain)
{
    if (!(noise.level > 0) || noise.dimensions < 1) {
        return;
    }

    const bool fits = learn_level(noise.level / (double{ gain } * gain),
                                  static_cast<float>(n_rx) * noise.dimensions);
    if (!noise.has_antennas) {
        --d_calm_slots;
        return;
    }
    d_colour += (std::min(noise.colour, clear_colour) - d_colour) / colour_slots;
    if (fits && n_rx > 1) {
        learn_antennas(noise, n_rx);
    }
    const bool is_plain =
        noise.is_plain && d_count >= colour_slots && d_colour < lasting_colour / 2;
    d_calm_slots = !is_plain  ? 0
                   : n_rx > 1 ? most_calm_slots
                              : most_calm_slots_of_one_antenna;
}

} // namespace gr::pucch
