id: pucch_radio_sink
label: PUCCH Radio Sink
category: '[PUCCH]'
flags: [python, throttle]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: device
    label: Device
    dtype: string
    default: type=virtual
-   id: frequency_hz
    label: Frequency (Hz)
    dtype: real
    default: '2.45e9'
-   id: gain_db
    label: Gain (dB)
    dtype: real
    default: '0'
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    default: 'None'
    hide: ${ 'part' if sample_rate is None else 'none' }
-   id: antenna
    label: Antenna
    dtype: string
    default: ''
    hide: part
-   id: clock_source
    label: Clock Source
    dtype: string
    default: ''
    hide: part
-   id: lo_offset_hz
    label: LO Offset (Hz)
    dtype: raw
    default: 'None'
    hide: part
-   id: channel
    label: Channel
    dtype: int
    default: '0'
    hide: part
-   id: bursts
    label: Timed Bursts
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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

asserts:
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }
- ${ channel >= 0 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.radio_sink(
            carrier=${carrier}, device=${device}, frequency_hz=${frequency_hz},
            gain_db=${gain_db}, sample_rate=${sample_rate}, antenna=${antenna},
            clock_source=${clock_source}, lo_offset_hz=${lo_offset_hz},
            channel=${channel}, bursts=${bursts},
            n_ports=${n_ports}
        )._fixed_fields({'Carrier': ${carrier}, 'Device': ${device},
            'Sample Rate': ${sample_rate}, 'Antenna': ${antenna},
            'Clock Source': ${clock_source}, 'LO Offset': ${lo_offset_hz},
            'Channel': ${channel}, 'Timed Bursts': ${bursts}, 'Antenna Ports': ${n_ports}})
    callbacks:
    - 'set_frequency_hz(${frequency_hz})'
    - 'set_gain_db(${gain_db})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Device': ${device},
            'Sample Rate': ${sample_rate}, 'Antenna': ${antenna},
            'Clock Source': ${clock_source}, 'LO Offset': ${lo_offset_hz},
            'Channel': ${channel}, 'Timed Bursts': ${bursts}, 'Antenna Ports': ${n_ports}})

documentation: |-
    Sends through a USRP in timed bursts, and recovers from late ones and from underflows. It sets the master clock, reads the rate back, and resamples if it has to.

    Input:
        iq: from the Transmitter.

    Output:
        None.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Device: UHD's arguments, such as type=b200. type=virtual needs no radio.
        Frequency: the carrier's centre. Give it to the Carrier or Scenario too, for NR's phase compensation.
        Gain: within the range of the radio.
        Sample Rate: of the stream; None picks the smallest standard rate.
        Antenna: such as TX/RX or RX2. Empty keeps the radio's default.
        Clock Source: internal, external or gpsdo. The block fails if the radio does not lock to it.
        LO Offset: None puts the LO outside the carrier, if the radio's passband allows it.
        Channel: the radio's channel to send on.
        Timed Bursts: ends a burst where a subframe is silent. Otherwise the stream is one burst.
        Antenna Ports: a second one goes out on the next channel.

    While running:
        Frequency and Gain can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
