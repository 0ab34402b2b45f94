# SPDX-License-Identifier: GPL-3.0-or-later
"""The base-station requirements of TS 38.104 and TS 36.104, clause 8.3."""
