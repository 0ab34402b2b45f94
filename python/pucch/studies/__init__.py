# SPDX-License-Identifier: GPL-3.0-or-later
"""One study for each RAN1 proposal. Each module has run(lab), which returns a Report."""

from . import cover_allocation, format1, format34, group_hopping, slot_remapping

STUDIES = {"format1": format1, "format34": format34, "cover-allocation": cover_allocation,
           "slot-remapping": slot_remapping, "group-hopping": group_hopping}
