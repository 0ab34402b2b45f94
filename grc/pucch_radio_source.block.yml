id: pucch_radio_source
label: PUCCH Radio Source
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
-   id: channels
    label: Channels
    dtype: int_vector
    default: '[0]'
    hide: part

outputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ len(channels) }

asserts:
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }
- ${ 1 <= len(channels) <= 8 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.radio_source(
            carrier=${carrier}, device=${device}, frequency_hz=${frequency_hz},
            gain_db=${gain_db}, sample_rate=${sample_rate}, antenna=${antenna},
            clock_source=${clock_source}, lo_offset_hz=${lo_offset_hz},
            channels=${channels}
        )._fixed_fields({'Carrier': ${carrier}, 'Device': ${device},
            'Sample Rate': ${sample_rate}, 'Antenna': ${antenna},
            'Clock Source': ${clock_source}, 'LO Offset': ${lo_offset_hz},
            'Channels': ${channels}})
    callbacks:
    - 'set_frequency_hz(${frequency_hz})'
    - 'set_gain_db(${gain_db})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Device': ${device},
            'Sample Rate': ${sample_rate}, 'Antenna': ${antenna},
            'Clock Source': ${clock_source}, 'LO Offset': ${lo_offset_hz},
            'Channels': ${channels}})

documentation: |-
    Receives from a USRP. It sets the master clock, reads the rate back, and resamples if it has to.

    Input:
        None.

    Output:
        iq: one for each channel, with rx_time tags.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Device: UHD's arguments, such as type=b200. type=virtual needs no radio.
        Frequency: the carrier's centre. Give it to the Carrier or Scenario too, for NR's phase compensation.
        Gain: within the range of the radio.
        Sample Rate: of the stream; None picks the smallest standard rate.
        Antenna: such as TX/RX or RX2. Empty keeps the radio's default.
        Clock Source: internal, external or gpsdo. The block fails if the radio does not lock to it.
        LO Offset: None puts the LO outside the carrier, if the radio's passband allows it.
        Channels: the radio's channels, one for each antenna, such as [0, 1].

    While running:
        Frequency and Gain can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
