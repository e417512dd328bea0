title: Estimating Acute Malnutrition
author: The malnut developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv, .*_cache, .hypothesis, src, tests, data, "**.ipynb_checkpoints"]

# "malnut book" runs the chapters itself, with a cache that knows about the library and the data.
# Jupyter Book's own cache does not, so "jupyter-book build ." always runs them.
execute:
  execute_notebooks: force
  timeout: -1
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

launch_buttons:
  colab_url: ""
  binderhub_url: ""

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon, malnut.sphinx_extension.extension]
  recursive_update: true
  config:
    html_context: {default_mode: auto}
    html_theme_options: {navbar_persistent: []}
    language: en
    autodoc_typehints: none
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:(class|obj)", ".*"]]  # other libraries' types, with no network to look them up
    html_static_path: [book/_static]
    html_css_files: [malnut.css]
    html_show_search_summary: false  # summaries are fetched, which a page opened from disk cannot do
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
