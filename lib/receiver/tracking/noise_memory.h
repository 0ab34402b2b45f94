// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What earlier slots have shown of the noise on a user's PRBs.

#include "receiver/model/likelihood.h"
#include "receiver/noise/antennas.h"

namespace gr::pucch {

/*!
 * It learns the noise power, each antenna's share of it, and whether it tends to be
 * coloured.
 *
 * A slot whose level does not fit, as with PUSCH on the PRB, teaches nothing. A run of
 * such slots means that the noise has changed, and the memory starts again.
 *
 * `gain` is what the slot's elements have been multiplied by.
 */
class NoiseMemory
{
public:
    //! It counts for fewer elements, the more the level has varied beyond chance.
    NoiseBelief belief(float gain) const
    {
        return { static_cast<float>(d_level * gain * gain), d_dimensions };
    }

    //! Null while the antennas look alike. They keep the mean noise power as it is.
    const float* antenna_gains() const { return d_has_gains ? d_gains.data() : nullptr; }

    //! Whether the next slot is likely to be calm. Every few slots it is not taken to be,
    //! so that the antennas are measured.
    bool expects_calm() const { return d_calm_slots > 0 && d_dimensions > 0; }

    //! The colour above which a slot's noise counts as coloured.
    float most_colour() const;

    //! Whether a user's offsets may be learnt from a slot with this noise. PUSCH can pass
    //! for a weak user, but not for one who has a good part of the energy.
    bool is_trusted(const Levels& levels, float gain) const;

    //! `noise.level` and `noise.dimensions` may be better than those of its antennas.
    void learn(const NoiseMeasurement& noise, int n_rx, float gain);

private:
    bool learn_level(double level, float count);
    void learn_antennas(const NoiseMeasurement& noise, int n_rx);

    float d_count = 0; // Of slots, up to the memory's length
    int d_misfits = 0; // In a row
    double d_level = 0;
    float d_excess_variance = 0; // Of the level relative to its mean
    float d_dimensions = 0;
    float d_colour = 0;
    int d_calm_slots = 0; // Until the antennas are measured again

    float d_antenna_count = 0;
    bool d_has_gains = false;
    // Of the logarithm of each antenna's share:
    std::array<float, max_antennas> d_means{};
    std::array<float, max_antennas> d_variances{};
    std::array<float, max_antennas> d_gains{};
};

} // namespace gr::pucch
