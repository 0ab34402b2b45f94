id: pucch_recording_source
label: PUCCH Recording Source
category: '[PUCCH]'
flags: [python]

parameters:
-   id: path
    label: File
    dtype: file_open
    default: ''
-   id: datatype
    label: Datatype
    dtype: string
    default: ''
    hide: part
-   id: antennas
    label: Antennas
    dtype: int
    default: '1'
    hide: part
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '0'
    hide: part
-   id: repeat
    label: Repeat
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

outputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ antennas }

asserts:
- ${ 1 <= antennas <= 8 }
- ${ sample_rate >= 0 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.recording_source(
            path=${path}, datatype=${datatype}, antennas=${antennas},
            sample_rate=${sample_rate}, repeat=${repeat}
        )._fixed_fields({'File': ${path}, 'Datatype': ${datatype}, 'Antennas': ${antennas},
            'Sample Rate': ${sample_rate}, 'Repeat': ${repeat}})
    callbacks:
    - |-
        _fixed_fields({'File': ${path}, 'Datatype': ${datatype}, 'Antennas': ${antennas},
            'Sample Rate': ${sample_rate}, 'Repeat': ${repeat}})

documentation: |-
    Plays any file that 'pucch rx --input' opens: SigMF, .npy, .mat, I/Q .wav, a File Meta Sink's
    file or raw samples, also compressed. It neither throttles nor resamples.

    Input:
        None.

    Output:
        iq: samples, on a port for each antenna. If the file states times, the first port has an
        rx_time tag at the start and after each gap.

    Parameters:
        File: the recording. Its header outranks its name.
        Datatype: of a raw file, such as cf32, ci16 or cu8. Empty leaves it to the file.
        Antennas: how many the file holds. A raw file has them interleaved.
        Sample Rate: in Hz, for the rx_time tags of a file that states none. 0 leaves it to the file.
        Repeat: starts again at the end, while time runs on. A pipe cannot be repeated.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
