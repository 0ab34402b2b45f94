// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What both streamers have in common, and what each release of UHD asks of them.

#include <uhd/exception.hpp>
#include <uhd/stream.hpp>
#include <uhd/version.hpp>

#include <algorithm>
#include <complex>
#include <cstdint>

namespace gr::pucch::virtual_usrp {

constexpr std::int64_t packet = 2000;

//! As the wire's 16 bits leave a part of a sample. NaN becomes -1.
inline float quantised(float part)
{
    constexpr float full_scale = 32767;
    constexpr float rounder = 0x1.8p23F; // Adding it leaves no fraction
    const float clipped = part > -1 ? (part < 1 ? part : 1) : -1;
    return (clipped * full_scale + rounder - rounder) * (1 / full_scale);
}

template <class Base>
class Streamer : public Base
{
public:
    std::size_t get_max_num_samps() const override { return packet; }
#if UHD_VERSION >= 4110000
    uhd::device_addr_t get_stream_info(const std::size_t /*channel*/) const override
    {
        return {};
    }
#endif
};

class RxBase : public Streamer<uhd::rx_streamer>
{
#if UHD_VERSION >= 4080000
    void post_input_action(const std::shared_ptr<uhd::rfnoc::action_info>& /*action*/,
                           const std::size_t /*port*/) override
    {
        throw uhd::not_implemented_error("the virtual USRP has no RFNoC graph");
    }
#endif
};

class TxBase : public Streamer<uhd::tx_streamer>
{
#if UHD_VERSION >= 4080000
    void post_output_action(const std::shared_ptr<uhd::rfnoc::action_info>& /*action*/,
                            const std::size_t /*port*/) override
    {
        throw uhd::not_implemented_error("the virtual USRP has no RFNoC graph");
    }
#endif
};

} // namespace gr::pucch::virtual_usrp
