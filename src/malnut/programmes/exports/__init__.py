"""Read a routine export of monthly admissions, such as one from DHIS2."""
