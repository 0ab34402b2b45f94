# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows plans, results and grids in a notebook."""


def register() -> None:
    pass
