# Parameters for the whole book:  malnut book --params params.yml -o my_book
#
# Remove the # from the lines that you need. Each chapter takes the names that it knows, and uses
# its synthetic example for the rest. Paths start from the folder where you run the command. Put a
# Windows path in single quotation marks.

seed: 1

# One survey, for the prevalence chapters and the report.
# survey: my_survey.xlsx
# population: children         # or older
# index: muac                  # or whz
# rules: who                   # or ena, to match ENA for SMART
# by: district                 # the column of areas
# columns:                     # only for headings that are not recognised
#   muac: muac1
#   cluster: village

# Your programme's figures, for calibrating K.
# programme: my_programme.csv
# admissions: my_export.xlsx   # if they are not in that table

# Many surveys, for the simulation studies.
# surveys: my_surveys/
# covariates: covariates.csv
# survey_count: 60             # with no surveys of your own, fewer synthetic ones build faster

# A chapter's name holds parameters for that chapter alone.
# ram_op:
#   survey: older_people.csv
#   psu_population: psus.csv
# surveillance:
#   survey: my_rounds.xlsx
#   round_column: month
#   by: district
# caseload:
#   population_size: 60000
#   coverage: 45% (35; 55)
#   k: 4 (2.5; 6.2)
# sample_size:
#   precision: 0.03
#   villages: villages.csv
