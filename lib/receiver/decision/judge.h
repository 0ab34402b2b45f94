// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/decision/energy_test.h"
#include "receiver/decision/screen.h"

namespace gr::pucch {

struct Verdict {
    float metric = 0; //!< As Result has it
    bool is_detected = false;
    bool has_part2 = true;
    //! Noise does this so rarely that the slot may be learnt from.
    bool is_sure = false;
};

//! Learning only from this p-value on keeps the offsets from wandering in long silences.
constexpr float log_sure_level = -13.8; // 1e-6

//! One user's thresholds.
class Judge
{
public:
    //! The decoder must outlive it.
    explicit Judge(Decoder& decoder);

    //! Works out the thresholds for this many antennas.
    void prepare(int n_rx);

    const Screen& screen() const { return d_screen; }

    //! `fits` are those of the hypothesis, or of the DMRS if it has no bits.
    Verdict judge(const Hypothesis& hypothesis,
                  Receptions receptions,
                  Fits fits,
                  const NoiseBelief& belief,
                  Scratch scratch);

    //! Of a code that cannot fail.
    Verdict judge(float log_p) const;

    /*!
     * The log p-value below which the user is taken to be on the air, and no longer
     * counts as noise for others. Noise passes it too rarely to disturb their false
     * alarms.
     */
    float log_presence_level() const { return d_log_presence_level; }

    //! The log p-value that a metric of 1 stands for.
    float log_level() const;

private:
    struct Tests {
        EnergyTest whole;
        std::optional<EnergyTest> quick; // On a few modes, where they are costly
    };

    float part1_metric(const Hypothesis& hypothesis,
                       Receptions receptions,
                       Scratch scratch) const;

    float d_log_level = 0;
    float d_log_count;
    float d_log_presence_level;
    bool d_tests_dtx;
    int d_n_rx = 0;
    Decoder& d_decoder;
    Screen d_screen;
    std::vector<Tests> d_tests; // For each option
};

} // namespace gr::pucch
