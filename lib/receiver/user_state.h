// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/decision/reporter.h"
#include "receiver/tracking/bundler.h"
#include "receiver/tracking/noise_memory.h"
#include "receiver/tracking/offsets.h"
#include "receiver/tracking/repetitions.h"

namespace gr::pucch {

//! What the stages keep for one user.
struct UserState {
    UserState(const Carrier& carrier,
              const Resource& resource,
              const UciSize& size,
              const ReceiverOptions& options,
              const std::optional<Resource>& yields_to = std::nullopt)
        : decoder(carrier, resource, size, options, yields_to),
          judge(decoder),
          reporter(size),
          offsets(carrier),
          repetitions(decoder.n_options(), decoder.link().resource().slot_count())
    {
        if (resource.dmrs_bundling) {
            bundler.emplace(carrier, resource);
        }
    }
    UserState(const UserState&) = delete;
    UserState& operator=(const UserState&) = delete;

    //! What earlier slots have shown.
    void forget()
    {
        offsets = OffsetTracker(decoder.carrier());
        noise = {};
        repetitions.forget();
    }

    Decoder decoder;
    Judge judge;
    Reporter reporter;

    int n_rx = 0;    //!< That it is prepared for
    float gain = 1;  //!< That its elements needed last
    Levels in_group; //!< As its last slot in a group showed them, without the gain
    OffsetTracker offsets;
    NoiseMemory noise;
    Repetitions repetitions;
    std::optional<Bundler> bundler;
};

} // namespace gr::pucch
