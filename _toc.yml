format: jb-book
root: book/intro
parts:
  - caption: Foundations
    chapters:
      - file: book/primer
  - caption: Four papers
    chapters:
      - file: book/lionfish
      - file: book/swordfish
      - file: book/anchovy
      - file: book/founders
      - file: book/comparison
  - caption: From catches to advice
    chapters:
      - file: book/assessing
      - file: book/catch-at-age
      - file: book/advice
      - file: book/own-stock
  - caption: Back matter
    chapters:
      - file: book/ledger
      - file: book/glossary
      - file: book/bibliography
      - file: book/instructors
  - caption: Manual
    chapters:
      - file: docs/installing
      - file: docs/running
      - file: docs/in-the-page
      - file: docs/ledger
      - file: docs/formats
      - file: docs/reports
      - file: docs/reference-points
      - file: docs/advice
      - file: docs/layout
      - file: docs/api
      - file: docs/performance
      - file: docs/adding-a-paper
      - file: docs/publishing
