# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds the manual into a site, with warnings as errors. Usage: build.py FOLDER

`./run docs` runs this. FOLDER is replaced.
"""

from __future__ import annotations

import os
import pathlib
import shutil
import sys
import tempfile

from sphinx.cmd.build import build_main

import sources


def main() -> int:
    site = pathlib.Path(sys.argv[1]).resolve()
    if site.exists() and any(site.iterdir()) and not (site / "searchindex.js").exists():
        sys.exit(f"{site} holds something other than a site, and is left as it is")
    with tempfile.TemporaryDirectory() as scratch:
        source, doctrees, html = (os.path.join(scratch, name) for name in ("src", "trees", "html"))
        sources.gather(pathlib.Path(source))
        status: int = build_main(["-q", "-W", "--keep-going", "-b", "html", "-c", str(sources.HERE),
                                  "-d", doctrees, source, html])
        if status == 0:
            shutil.rmtree(site, ignore_errors=True)  # So that no page outlives its source
            shutil.copytree(html, site, ignore=shutil.ignore_patterns(".buildinfo", "_sources"))
            print(site / "index.html")
    return status


if __name__ == "__main__":
    sys.exit(main())
