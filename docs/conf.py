"""Sphinx settings. build_site.py gathers the sources and runs Sphinx."""

project = "schedlib"
html_title = "schedlib"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["site.css"]
exclude_patterns = ["downloads"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

nb_execution_mode = "off"  # the tests check the stored outputs
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_heading_slug_func = "build_site.jupyter_anchor"
default_role = "literal"
autodoc_typehints = "none"  # NumPy's aliases expand to several lines each
napoleon_attr_annotations = False
napoleon_use_param = False
autodoc_member_order = "bysource"
napoleon_use_ivar = True
