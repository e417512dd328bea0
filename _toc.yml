format: jb-book
root: book/welcome
parts:
  - caption: Estimating prevalence
    chapters:
      - file: notebooks/measurements
      - file: notebooks/classic
      - file: notebooks/probit
      - file: notebooks/box_cox
      - file: notebooks/bootstrap
  - caption: Your data
    chapters:
      - file: book/your_data
  - caption: Appendix
    chapters:
      - file: book/references
