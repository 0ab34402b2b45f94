id: pucch_burst_tagger
label: PUCCH Burst Tagger
category: '[PUCCH]'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '7.68e6'
-   id: start_time_s
    label: Start Time (s)
    dtype: real
    default: '0.5'
-   id: bursts
    label: Timed Bursts
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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
-   id: async_msgs
    domain: message
    optional: true

outputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_ports }

asserts:
- ${ start_time_s >= 0 }
- ${ sample_rate >= 1e4 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.burst_tagger(
            sample_rate=${sample_rate}, start_time_s=${start_time_s}, bursts=${bursts},
            n_ports=${n_ports}
        )._fixed_fields({'Sample Rate': ${sample_rate}, 'Start Time': ${start_time_s},
            'Timed Bursts': ${bursts}, 'Antenna Ports': ${n_ports}})
    callbacks:
    - |-
        _fixed_fields({'Sample Rate': ${sample_rate}, 'Start Time': ${start_time_s},
            'Timed Bursts': ${bursts}, 'Antenna Ports': ${n_ports}})

documentation: |-
    Tells a stock USRP Sink when to send. The Radio Sink has one built in.

    Input:
        iq: from the Transmitter.
        async_msgs: from the USRP Sink. Without it, an X310, N310 or X410 stays silent after an underflow.

    Output:
        iq: with tx_time, tx_sob and tx_eob tags.

    Parameters:
        Start Time: the device time of the first sample. It has to lie ahead when the flowgraph starts.
        Timed Bursts: ends a burst where a subframe is silent. Otherwise the stream is one burst.
        Antenna Ports: the streams that go out together.
        Sample Rate: of the stream, in samples a second.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
