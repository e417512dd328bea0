format: jb-book
root: book/welcome
parts:
  - caption: The story
    chapters:
      - file: book/papers
  - caption: Estimating prevalence
    chapters:
      - file: notebooks/measurements
      - file: notebooks/classic
      - file: notebooks/probit
      - file: notebooks/quality
      - file: notebooks/box_cox
      - file: notebooks/bootstrap
  - caption: How well it works
    chapters:
      - file: notebooks/dale_study
      - file: notebooks/frison_study
      - file: notebooks/bias_regression
      - file: notebooks/rounding
      - file: notebooks/bayesian_probit
      - file: book/which_method
  - caption: Planning and running a survey
    chapters:
      - file: notebooks/sample_size
      - file: notebooks/ram_op
      - file: notebooks/comparing_surveys
      - file: notebooks/surveillance
  - caption: From prevalence to caseload
    chapters:
      - file: notebooks/caseload
      - file: notebooks/k_calibration
      - file: notebooks/forecasting
      - file: notebooks/case_study
  - caption: Your data
    chapters:
      - file: book/your_data
      - file: notebooks/survey_report
      - file: notebooks/survey_plan
      - file: notebooks/ram_op_report
      - file: notebooks/comparison
      - file: notebooks/watch_list
      - file: notebooks/order
      - file: book/survey_files
      - file: book/other_files
      - file: book/order_files
      - file: book/simulations
  - caption: Appendix
    chapters:
      - file: notebooks/reproduction
      - file: book/course
      - file: book/glossary
      - file: book/upgrading
      - file: book/commands
      - file: book/api
      - file: book/performance
      - file: book/references
