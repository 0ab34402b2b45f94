id: pucch_fading_channel
label: PUCCH Fading Channel
category: '[PUCCH]'
flags: [python]

parameters:
-   id: profile
    label: Profile
    dtype: enum
    default: TDLC300
    options: [AWGN, Rayleigh, TDLA30, TDLB100, TDLC300, EPA, EVA, ETU, TDL-A, TDL-B, TDL-C]
-   id: delay_spread_ns
    label: Delay Spread (ns)
    dtype: real
    default: '300'
    hide: ${ 'none' if profile.startswith('TDL-') else 'all' }
-   id: doppler_hz
    label: Doppler (Hz)
    dtype: real
    default: '100'
    hide: ${ 'all' if profile == 'AWGN' else 'none' }
-   id: snr_db
    label: SNR (dB)
    dtype: real
    default: '10'
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: timing_offset_s
    label: Timing Offset (s)
    dtype: real
    default: '0'
    hide: part
-   id: cfo_hz
    label: Frequency Offset (Hz)
    dtype: real
    default: '0'
    hide: part
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '7.68e6'
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part

inputs:
-   label: iq
    domain: stream
    dtype: complex

outputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_rx }

asserts:
- ${ 1 <= n_rx <= 8 }
- ${ 0 <= doppler_hz <= 1e4 }
- ${ sample_rate >= 1e3 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.fading_channel(
            pucch.Channel(
                profile='${profile}', doppler_hz=${doppler_hz}, snr_db=${snr_db}, n_rx=${n_rx},
                delay_spread_ns=${delay_spread_ns if profile.startswith('TDL-') else None},
                timing_offset_s=${timing_offset_s}, cfo_hz=${cfo_hz}),
            sample_rate=${sample_rate}, seed=${seed})
    # Companion would take a keyword for the flowgraph's variable of that name.
    callbacks:
    - |-
        set_channel(pucch.Channel(**{'profile': '${profile}', 'doppler_hz': ${doppler_hz},
            'snr_db': ${snr_db}, 'n_rx': ${n_rx},
            'delay_spread_ns': ${delay_spread_ns if profile.startswith('TDL-') else None},
            'timing_offset_s': ${timing_offset_s}, 'cfo_hz': ${cfo_hz}}))

documentation: |-
    The standards' multipath profiles with Jakes fading, and noise.

    Input:
        iq: the transmitted samples.

    Output:
        iq: one for each antenna, with independent fading and noise.

    Parameters:
        All but the profile, the antennas and the sample rate can change live.
        Delay Spread: the RMS value that TDL-A to TDL-C are scaled to.
        Doppler: the highest shift.
        SNR: per resource element and antenna, for a user at 0 dB.
        Timing Offset: late is positive.

file_format: 1
