- id: lp-test
  name: lp test
  description: Run the code blocks of the changed pages, and check what they show
  entry: lp test
  language: node
  files: \.(mdx?|markdown)$
  require_serial: true
- id: lp-update
  name: lp update
  description: Write each block's output into the changed pages
  entry: lp update
  language: node
  files: \.(mdx?|markdown)$
  require_serial: true
