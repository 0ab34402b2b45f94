# SPDX-License-Identifier: GPL-3.0-or-later
"""What TS 38.101-1 6.4 and TS 36.101 6.5 ask of a transmitter, and the EVM window of annex F.

Where a limit depends on the output power, it is the one for 0 to 10 dBm. There the two standards
agree in every band, and the general limit's term in dBm is under the floor of -30 dB.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..pucch_python import Carrier

EVM_PERCENT = 17.5  # PUCCH counts as QPSK. Tables 6.4.2.1-1 and 6.5.2.1.1-1
CARRIER_LEAKAGE_DBC = -25.0  # Tables 6.4.2.2-1 and 6.5.2.2.1-1
IQ_IMAGE_DB = -25.0  # Tables 6.4.2.3-1 and 6.5.2.3.1-1
EMISSION_FLOOR_DB = -30.0  # Their note 1
FREQUENCY_ERROR_PPM = 0.1  # 6.4.1 and 6.5.1
_AVERAGED_SUBFRAMES = 10  # F.6

# Tables F.5.3 and F.5.4: the most PRBs of a channel bandwidth, its FFT size, and W.
_WINDOWS = {
    ("nr", "normal"): [(275, 4096, 144)],  # Half the prefix at every bandwidth
    ("nr", "extended"): [(11, 256, 54), (18, 384, 80), (24, 512, 106), (31, 512, 110),
                         (44, 768, 164), (275, 1024, 220)],
    ("lte", "normal"): [(6, 128, 5), (15, 256, 12), (25, 512, 32), (50, 1024, 66),
                        (75, 1536, 102), (110, 2048, 136)],
    ("lte", "extended"): [(6, 128, 28), (15, 256, 58), (25, 512, 124), (50, 1024, 250),
                          (75, 1536, 374), (110, 2048, 504)],
}

# The measured figure includes the receiver's noise, which is only estimated. So a transmitter is
# blamed for what is left when twice that estimate has been taken away.
NOISE_ALLOWANCE = 2.0


def clause(carrier: Carrier) -> str:
    return {"nr": "TS 38.101-1 6.4.2", "lte": "TS 36.101 6.5.2"}[carrier.standard]


def intervals_per_slot(carrier: Carrier) -> int:
    """A measurement covers one of the standard's own slots, and LTE's is half a subframe. F.2"""
    return {"nr": 1, "lte": 2}[carrier.standard]


def averaged_intervals(carrier: Carrier) -> int:
    return _AVERAGED_SUBFRAMES * carrier.slots_per_frame // 10 * intervals_per_slot(carrier)


def window_length(carrier: Carrier, fft_size: int) -> int:
    """W, in samples at this FFT size."""
    rows = _WINDOWS[carrier.standard, carrier.cyclic_prefix]
    size, length = next((size, length) for n_prb, size, length in rows if carrier.n_prb <= n_prb)
    return math.floor(length * fft_size / size + 0.5)


def emission_limits(carrier: Carrier, start_prb: int,
                    n_prb: int) -> tuple[NDArray[np.float64], list[str]]:
    """Each PRB's combined limit as a ratio to an allocated PRB, and the limits that make it up.

    An allocated PRB has NaN.
    """
    prbs = np.arange(carrier.n_prb)
    distance = np.maximum(start_prb - prbs, prbs - (start_prb + n_prb - 1))
    general_db = np.maximum(-25 - 10 * math.log10(carrier.n_prb / n_prb),
                            20 * math.log10(EVM_PERCENT / 100) - 3 - 5 * (distance - 1) / n_prb)
    is_allocated = distance <= 0
    is_image = is_allocated[::-1]
    is_centre = np.abs(2 * prbs - (carrier.n_prb - 1)) <= 1
    total = (10 ** (general_db / 10) + is_image * 10 ** (IQ_IMAGE_DB / 10)
             + is_centre * n_prb * 10 ** (CARRIER_LEAKAGE_DBC / 10))
    kinds = [" and ".join(["IQ image"] * bool(image) + ["carrier leakage"] * bool(centre))
             or "general" for image, centre in zip(is_image, is_centre)]
    return np.where(is_allocated, np.nan, np.maximum(total, 10 ** (EMISSION_FLOOR_DB / 10))), kinds
