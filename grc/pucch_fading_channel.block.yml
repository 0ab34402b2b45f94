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
-   id: antenna_gain_db
    label: Antenna Gains (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if antenna_gain_db is None else 'none' }
-   id: extra_noise_db
    label: Extra Noise (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if extra_noise_db is None else 'none' }
-   id: interferer_db
    label: Interferer (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if interferer_db is None else 'none' }
-   id: tone_db
    label: Tone (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if tone_db is None else 'none' }
-   id: tone_hz
    label: Tone Frequency (Hz)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if tone_hz is None else 'none' }
-   id: impulse_db
    label: Impulse (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if impulse_db is None else 'none' }
-   id: impulse_symbol
    label: Impulse Symbol
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if impulse_symbol is None else 'none' }
-   id: other_cell_db
    label: Other Cell (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if other_cell_db is None else 'none' }
-   id: other_cell_id
    label: Other Cell ID
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if other_cell_id is None else 'none' }
-   id: image_db
    label: I/Q Image (dB)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if image_db is None else 'none' }
-   id: phase_noise_hz
    label: Phase Noise (Hz)
    category: Impairments
    dtype: raw
    default: None
    hide: ${ 'part' if phase_noise_hz is None else 'none' }
-   id: carrier
    label: Carrier
    category: Impairments
    dtype: raw
    default: None
    hide: part
-   id: users
    label: Users
    category: Impairments
    dtype: raw
    default: '[]'
    hide: part
-   id: first_slot
    label: First Slot
    category: Impairments
    dtype: int
    default: '0'
    hide: part
-   id: n_ports
    label: Antenna Ports
    dtype: int
    default: '1'
    options: ['1', '2']
    hide: ${ 'none' if n_ports > 1 else 'part' }

inputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_ports }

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
                timing_offset_s=${timing_offset_s}, cfo_hz=${cfo_hz},
                antenna_gain_db=${antenna_gain_db}, extra_noise_db=${extra_noise_db},
                interferer_db=${interferer_db}, tone_db=${tone_db},
                tone_hz=${tone_hz}, impulse_db=${impulse_db},
                impulse_symbol=${impulse_symbol}, other_cell_db=${other_cell_db},
                other_cell_id=${other_cell_id}, image_db=${image_db},
                phase_noise_hz=${phase_noise_hz}),
            sample_rate=${sample_rate}, seed=${seed}, carrier=${carrier}, users=${users},
            first_slot=${first_slot},
            n_ports=${n_ports}
        )._fixed_fields({'Sample Rate': ${sample_rate}, 'Seed': ${seed},
            'Carrier': ${carrier}, 'First Slot': ${first_slot}, 'Antenna Ports': ${n_ports}})
    # Companion would take a keyword for the flowgraph's variable of that name.
    callbacks:
    - |-
        set_channel(pucch.Channel(**{'profile': '${profile}', 'doppler_hz': ${doppler_hz},
            'snr_db': ${snr_db}, 'n_rx': ${n_rx},
            'delay_spread_ns': ${delay_spread_ns if profile.startswith('TDL-') else None},
            'timing_offset_s': ${timing_offset_s}, 'cfo_hz': ${cfo_hz},
            'antenna_gain_db': ${antenna_gain_db}, 'extra_noise_db': ${extra_noise_db},
            'interferer_db': ${interferer_db}, 'tone_db': ${tone_db},
            'tone_hz': ${tone_hz}, 'impulse_db': ${impulse_db},
            'impulse_symbol': ${impulse_symbol}, 'other_cell_db': ${other_cell_db},
            'other_cell_id': ${other_cell_id}, 'image_db': ${image_db},
            'phase_noise_hz': ${phase_noise_hz}}))
    - set_users(${users})
    - |-
        _fixed_fields({'Sample Rate': ${sample_rate}, 'Seed': ${seed},
            'Carrier': ${carrier}, 'First Slot': ${first_slot}, 'Antenna Ports': ${n_ports}})

documentation: |-
    The standards' multipath profiles with Jakes fading, noise, interference, and the faults of a real receiver.

    Input:
        iq: the transmitted samples.

    Output:
        iq: one for each antenna, with independent fading and noise.

    Parameters:
        Delay Spread: the RMS value that TDL-A to TDL-C are scaled to.
        Doppler: the highest shift.
        SNR: per resource element and antenna, for a user at 0 dB.
        Timing Offset: late is positive.
        Profile: the echoes. AWGN has none and does not fade, and Rayleigh fades alike at all frequencies. The others are the standards'.
        Frequency Offset: a carrier that is too high is positive.
        Tone Frequency, Impulse Symbol, Other Cell ID: see those impairments below.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.
        Sample Rate: of the stream, in samples a second.
        Seed: the same seed gives the same random numbers.

    Impairments:
        None turns each off. Levels are per resource element, in dB above the noise.
        Antenna Gains: a list with a number for each antenna, such as [0, -10]. It scales signal and noise alike.
        Extra Noise: a list with a number for each antenna, by which its noise is raised.
        Interferer: one transmitter with random QPSK on every element, through TDLA30 fading that is new in each slot.
        Tone: its level on one element if it lies on a subcarrier. Its frequency counts from the carrier's centre, which is the default.
        Impulse: how far the noise is raised in one symbol of each slot. The symbol is random unless you give it.
        Other Cell: the level of each user of a second cell, which sends its own bits on the resources of Users, through TDLA30. Its ID is by default the one after the carrier's.
        I/Q Image: the receiver's I/Q imbalance, as the level of the mirror image below the signal, such as -30.
        Phase Noise: the width of the oscillator's spectral line. All antennas share it.
        Carrier: a PUCCH Carrier variable. The interferer, the tone, impulses and the other cell need it.
        Users: the list of users whom the other cell copies.
        First Slot: the slot with which the input begins.
        Antenna Ports: those of the Transmitter. Each fades by itself.

    While running:
        Delay Spread, Doppler, SNR, Timing Offset, Frequency Offset, Antenna Gains, Extra Noise, Interferer, Tone, Tone Frequency, Impulse, Impulse Symbol, Other Cell, Other Cell ID, I/Q Image, Phase Noise and Users can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
