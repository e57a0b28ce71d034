"""The FIDES process audit and the ruggedising questionnaire."""
