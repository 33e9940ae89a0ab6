site_name: lp
site_description: Markdown whose code blocks really run
defaults:
  timeout: 60
  path: docs/.bin
  env: { GITHUB_ACTIONS: null }
nav:
  - index.md
  - start.md
  - adopt.md
  - install.md
  - Writing:
      - blocks.md
      - transcripts.md
      - sessions.md
      - output.md
      - pictures.md
      - surroundings.md
      - evaluation.md
      - changed.md
      - replace.md
  - Guides: guides/
  - Publishing:
      - site.md
      - readme.md
      - run.md
      - hosts/index.md
      - hosts/astro.md
      - hosts/docusaurus.md
      - hosts/vitepress.md
      - hosts/mkdocs.md
      - hosts/remark.md
      - hosts/recipes.md
      - hosts/mdx.md
      - ci.md
      - docutools.md
  - Modes: modes/
  - editors.md
  - plugins.md
  - guarantees.md
  - sandbox.md
  - trust.md
  - tasks.md
  - Reference:
      - reference/parameters.md
      - reference/commands.md
      - reference/config.md
      - reference/formats.md
      - reference/report.md
      - reference/cache.md
      - reference/limits.md
      - upgrading.md
      - performance.md
      - architecture.md
