"""The quantitative analysis of failure modes: criticality by severity class."""
