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

inputs:
-   label: clock
    domain: stream
    dtype: int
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
            n_ports=${n_ports})
    callbacks:
    - 'set_users(${users})'

documentation: |-
    Hopping Controller, Modulator, DMRS Mapper and OFDM Modulator in one block.

    Input:
        clock: from a UCI Source.
        uci, configure: as on the Hopping Controller.

    Output:
        iq: samples.
        sent: a PDU for each UCI that went out.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users. It can change live.
        Sample Rate: any that gives whole prefixes; None picks the smallest standard rate.
        Beacon: adds the sync signal that a receiver in Beacon mode needs.
        Peak Amplitude: no sample exceeds it. None keeps each element at unit power, for the Fading Channel.
        Device Rate: resamples, for a radio that cannot make the sample rate. None does not.
        Antenna Ports: 2 for LTE users who send on two ports.

file_format: 1
