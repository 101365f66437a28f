title: bootlab
author: the bootlab authors
logo: book/_static/logo.svg

# Give the repository's address here, and the repository, issue, Colab and Binder buttons come on.
repository:
  url: ""
  branch: main

launch_buttons:
  notebook_interface: jupyterlab

only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, _edit, benchmarks, bootlab, instructor, tests, tools]

# bootlab's extension runs the notebooks, and fails a strict build on anything sent to stderr.
execute:
  execute_notebooks: cache # a change to a notebook's code, or to bootlab, runs it again
  timeout: 600

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  favicon: book/_static/logo.svg
  extra_footer: Text and figures under CC BY 4.0, code under the MIT licence. Data sets keep their own.

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.autosummary
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx_exercise
    - sphinx_proof
    - sphinx-mathjax-offline
    - bootlab._book.extension
  recursive_update: true
  config:
    language: en
    # "Run in your browser" gets Python from Pyodide's servers, or from the folder or address given here.
    bootlab_pyodide: ""
    html_static_path: [book/_static]
    html_css_files: [bootlab.css]
    html_js_files: [bootlab.js]
    html_context: { default_mode: auto }
    html_domain_indices: false
    html_use_index: false
    html_theme_options:
      logo: { text: bootlab, alt_text: "" }
      navbar_persistent: [] # the theme would add a second search bar
      footer_content_items: [extra-footer.html]
      pygments_light_style: github-light-high-contrast
      pygments_dark_style: github-dark-high-contrast
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    copybutton_exclude: .linenos, .gp, .go
    bibtex_default_style: plain
    bibtex_cite_id: "{key}"
    default_role: py:obj
    autodoc_typehints: none
    autodoc_default_options: { members: true, inherited-members: true }
    autodoc_member_order: bysource
    autosummary_generate: false
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
