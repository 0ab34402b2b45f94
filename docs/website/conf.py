# SPDX-License-Identifier: GPL-3.0-or-later
"""Sphinx's settings. The site is built and read without a network, so it names no other host."""

from gnuradio import pucch

project = "gr-pucch"
release = pucch.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton",
              "bindings"]
myst_heading_anchors = 4
myst_enable_extensions = ["html_image"]
smartquotes = False  # They would turn --flags and the cover ++-- into dashes
highlight_language = "none"

napoleon_numpy_docstring = False
default_role = "py:obj"
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "groupwise"
autodoc_inherit_docstrings = False
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
html_show_sphinx = False
copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True
