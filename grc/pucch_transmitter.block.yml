id: pucch_transmitter
label: PUCCH Transmitter
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: users
    label: Users
    dtype: raw
    default: "[pucch.User('ue1', pucch.Resource(format='1'), {'harq_ack': 2})]"
    hide: part
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    default: 'None'
    hide: ${ 'part' if sample_rate is None else 'none' }
-   id: beacon
    label: Beacon
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: amplitude
    label: Peak Amplitude
    dtype: raw
    default: '0.7'
-   id: device_rate
    label: Device Rate
    dtype: raw
    default: 'None'
    hide: ${ 'part' if device_rate is None else 'none' }
-   id: clock
    label: Clock Input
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
-   id: packed
    label: Packed Bytes
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if packed else 'part' }

inputs:
-   label: clock
    domain: stream
    dtype: int
    optional: true
    hide: ${ not clock }
-   id: uci
    domain: message
    optional: true
-   id: configure
    domain: message
    optional: true

outputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_ports }
-   id: sent
    domain: message
    optional: true

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ pucch.n_ports(carrier, users) <= n_ports }
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }
- ${ amplitude is None or 0 < amplitude <= 1 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.transmitter(
            carrier=${carrier}, users=${users}, sample_rate=${sample_rate},
            beacon=${beacon}, amplitude=${amplitude}, device_rate=${device_rate},
            clock=${clock},
            n_ports=${n_ports}, packed=${packed}
        )._fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'Beacon': ${beacon}, 'Peak Amplitude': ${amplitude}, 'Device Rate': ${device_rate},
            'Clock Input': ${clock}, 'Antenna Ports': ${n_ports}, 'Packed Bytes': ${packed}})
    callbacks:
    - 'set_users(${users})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'Beacon': ${beacon}, 'Peak Amplitude': ${amplitude}, 'Device Rate': ${device_rate},
            'Clock Input': ${clock}, 'Antenna Ports': ${n_ports}, 'Packed Bytes': ${packed}})

documentation: |-
    Hopping Controller, Modulator, DMRS Mapper and OFDM Modulator in one block.

    Input:
        clock: test traffic from a UCI Source. Leave it unconnected to send only your own PDUs.
        uci: your own PDUs, with one bit a byte unless Packed Bytes is set. With several users, the key 'user' says whose they are.
        configure: as on the Hopping Controller.

    Output:
        iq: samples.
        sent: a PDU for each UCI that went out.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Sample Rate: any that gives whole prefixes; None picks the smallest standard rate.
        Beacon: adds the sync signal that a receiver in Beacon mode needs.
        Peak Amplitude: no sample exceeds it. None keeps each element at unit power, for the Fading Channel.
        Device Rate: resamples, for a radio that cannot make the sample rate. None does not.
        Antenna Ports: 2 for LTE users who send on two ports.
        Clock Input: No hides the port clock. It may also just stay unconnected.
        Packed Bytes: takes a PDU's vector as whole bytes, the most significant bit first. A longer vector than the payload fills several occasions, and the last is padded with zeros. With No, each byte is one bit, 0 or 1.

    While running:
        Users can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
