# SPDX-License-Identifier: GPL-3.0-or-later
import os

import pytest


@pytest.fixture(scope="session")
def qt():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PyQt5 import QtWidgets
    return QtWidgets.QApplication([])
