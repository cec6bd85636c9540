title: Fisheries Models, Reproduced
author: the authors of Fisheries Models, Reproduced
copyright: "2026"

# Both are needed, or the build executes the notebooks inside .venv.
only_build_toc_files: true
exclude_patterns: [".*", "_build", "**.ipynb_checkpoints"]

execute:
  execute_notebooks: "off" # fishbook.site.execute runs the chapters, side by side

parse:
  myst_enable_extensions: [dollarmath, colon_fence, deflist]

launch_buttons:
  binderhub_url: "" # fishbook.site.website fills these in when there is a repository
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinxcontrib.bibtex
    - fishbook.site.execute
    - fishbook.site.website
    - fishbook.site.textbook
    - fishbook.site.live
  config:
    html_title: Fisheries Models, Reproduced
    html_context: {default_mode: auto}
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_typehints: none
    autodoc_member_order: bysource
    add_module_names: false
    toc_object_entries_show_parents: hide
    autodoc_inherit_docstrings: false
    default_role: code
    napoleon_attr_annotations: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    bibtex_default_style: plain
