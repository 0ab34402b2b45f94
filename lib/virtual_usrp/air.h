// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The medium between virtual radios: one transmitter, one receiver, and the time they
// share.

#include <atomic>
#include <complex>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::pucch::virtual_usrp {

//! Seconds on a clock that all processes share.
double wall_time();

//! Marks one end as alive. An end that is killed simply stops renewing it.
class Heartbeat
{
public:
    void renew(double seconds) { d_until = wall_time() + seconds; }
    void end() { d_until = 0; }
    bool is_alive() const;

private:
    std::atomic<double> d_until;
};

/*!
 * Air time passes as wall time does, but it waits for a live end that falls behind. So a
 * slow machine gives the same samples as a fast one, with no overflow that nobody asked
 * for. All zeros is a valid state, since that is how new shared memory starts.
 */
struct Air {
    static constexpr std::int64_t ring_size = 1 << 21;

    //! "private" is this process's own. Any other name is shared by one user's processes.
    static std::shared_ptr<Air> open(const std::string& name);

    double now();
    //! Slows time, so that it is at most `time` now.
    void hold_back(double time);

    std::complex<float>& sample(std::int64_t index)
    {
        return ring[index & (ring_size - 1)];
    }

    std::atomic<double> lag; // Of air time behind wall time

    Heartbeat transmitter;
    std::atomic<double> tx_rate;
    std::atomic<double> tx_frequency_hz;
    std::atomic<double> tx_gain_db;
    std::atomic<double> tx_low_hz; // The edges of its passband, from that frequency
    std::atomic<double> tx_high_hz;
    std::atomic<std::int64_t> first; // The samples from here on are this transmitter's,
    std::atomic<std::int64_t>
        written; // up to here. Sample n is sent at air time n / tx_rate

    Heartbeat receiver;
    std::atomic<double> heard;   // The air time up to which the receiver has its samples
    std::atomic<double> awaited; // And up to which it is waiting for more

    std::complex<float> ring[ring_size];
};

} // namespace gr::pucch::virtual_usrp
