# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-uhd's stock blocks on the virtual USRP, with none of our radio code between."""

import itertools

import numpy as np
import pmt
from gnuradio import blocks, gr, pucch, uhd  # noqa: F401 (pucch makes the device known)

_SEEDS = itertools.count()


def open_pair(device, rate=1e6, channels=(0,), policy="", **source_keys):
    """A new seed makes it another device."""
    args = f"type=virtual,air=private,noise_db=-400,seed={next(_SEEDS)},{device}"
    sink = uhd.usrp_sink(args, uhd.stream_args("fc32", args=policy, channels=[0]))
    source = uhd.usrp_source(args, uhd.stream_args("fc32", channels=list(channels)), **source_keys)
    for usrp in (sink, source):
        usrp.set_samp_rate(rate)
    return sink, source


def tag(offset, key, value=pmt.PMT_T):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": value,
                             "srcid": pmt.PMT_F})


def exchange(sink, source, bursts, n_heard):
    """Sends each (first sample, samples) as a timed burst. Returns what each channel hears from
    sample 0 on, and the names of the sink's events."""
    rate, tags, offset = sink.get_samp_rate(), [], 0
    for first, samples in bursts:
        tags += [tag(offset, "tx_sob"), tag(offset + len(samples) - 1, "tx_eob"),
                 tag(offset, "tx_time", pmt.to_pmt((11, first / rate)))]
        offset += len(samples)
    graph, events = gr.top_block(), blocks.message_debug()
    heard = [blocks.vector_sink_c() for _ in range(source.output_signature().min_streams())]
    graph.connect(blocks.vector_source_c(np.concatenate([b for _, b in bursts]), False, 1, tags),
                  sink)
    for port, own in enumerate(heard):
        graph.connect((source, port), blocks.head(8, n_heard), own)
    graph.msg_connect(sink, "async_msgs", events, "store")
    source.set_start_time(uhd.time_spec(11.0))
    source.set_time_now(uhd.time_spec(10.5), 0)
    graph.run()
    return np.array([own.data() for own in heard]), {
        str(pmt.car(pmt.dict_ref(pmt.cdr(events.get_message(i)), pmt.intern("event_code"),
                                 pmt.PMT_NIL)))
        for i in range(events.num_messages())}
