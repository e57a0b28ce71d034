# A line of text here is a row of a sheet, however long.
# ruff: noqa: E501
"""The spellings are those seen in real files (reference/user-files/README.md) and in the course."""

import pytest

from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.columns import FMECA

SPELLINGS = {
    "id": "ID; #; No.; Risk ID; Component ID; Failure Mode Number; F-code; 序号; 순번",
    "item": "Item; Item / Function; Component; Component Name; Device; Element; Subsystem; System; Block Name; Process name; ProcessStep; Composants; 5M / Fonctions techniques / Composants; Etapa do Processo; 产品名称; Désignation de l'article; Désignation de l'équipement",
    "function": "Function; Fonction; Fonctions; Nzwa funkcji; Process function",
    "mode": "Failure Mode; FailureMode; Failure_Mode; Potential Failure Mode(s); Potential Failure Modes; Potential Failiure Mode; Type of Failiure; Standard failure mode; Problem; Mode de défaillance; Modes de défaillance; Modo de Falha Potencial; Możliwa awaria; 故障模式; Mode de défaut; Failure modes and causes",
    "cause": "Cause; FailureCause; Possible cause; Potential Causes; Mechanism; Potential Cause(s)/ Mechanism(s) of Failure; Potential causal mechanisms; Causes potentielles; Cause possible d'une défaillance; Causa Potencial da Falha; 故障原因; Cause de défaillance",
    "effect": "Effect; FailureEffect; Local effect; Potential Effect; Potential Effect(s) of Failure; Effet; Effets potentiels; Efeito Potencial da Falha; Effets locaux",
    "end_effect": "Global effect; System Effect(s); Effect on System; end_effect; effects on the system",
    "severity": "S; Sev; SEV; Severity; Severity (1-10, 10 = most severe); severity_MIL-STD-882E; Consequence; G; Gravité (G); Severidade (S); New Sev; Classe de sévérité par mode",
    "occurrence": "O; Occurrence; Occurance; Prob; Probability; Probability of Occurance (1-10, ...); Frequency of Occurrence; Likelihood; Likeliness; F; Fréquence (F); Ocorrência (O); Prawdopodobieństwo; New Occ",
    "detection": "D; Det; DET; Detection; Detection %; Détection (D); Detecção (D); DetectionMeasure; Failure detection; Error signal; Detective Controls; Current process control detection; New Det; Modes de détection / Parade : ce qui permet de voir la cause ou son effet avant que le client ne les voie",
    "risk": "RPN; RPN (S×O×D); Risk Preference Number (RPN); Current Risk priority (RPN); Risk prio w/o detection; Risk Level; Risk Score; Criticality; C; Criticité (C); New RPN",
    "control": "Controls; Current Controls; Current Design Controls; Control Measures",
    "action": "Mitigation; Treatment Method; Action to take; Recommended Action(s); Recommended activities; Actions Taken; Action préventive; Action corrective; Actions correctives / préventives; Ação Recomendada",
    "lambda_fit": "Failure rate [FIT]; Block Failure rate [FIT]; Lambda [FIT]; rate_fpmh; λ; lambda; Taux de défaillance (λ) en FIT",
    "alpha": "Failure distribution; Share; α; Failure mode ratio; Répartition du mode de défaillance (α)",
    "beta": "β; Failure effect probability; Répartition du mode de défaillance sur les effets locaux (β)",
    "hours": "t; Durée (t); Durée t; Operating time (h)",
    "safe": "Percentage of Safe Faults",
    "coverage": "Diagnostic coverage; Failure mode coverage wrt. violation of safety goal",
    "cm": "Nombre de pannes par sévérité par mode (Cm)",
    "cr": "Nombre de pannes par sévérité par article (Cr)",
}


@pytest.mark.parametrize("meaning", SPELLINGS)
def test_spellings_in_any_case(meaning):
    written = SPELLINGS[meaning].split("; ")
    headings = [*written, *(text.upper() for text in written), *(text.lower() for text in written)]
    assert {h: getattr(labels.read(h), "meaning", None) for h in headings} == dict.fromkeys(
        headings, meaning
    )
    assert all(map(labels.is_mode_heading, headings)) is (meaning == "mode")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_our_own_headings(language):
    assert [labels.read(column.title(language)).meaning for column in FMECA.columns] == [
        column.key for column in FMECA.columns
    ]


@pytest.mark.parametrize(
    "text", ["Severity Table", "rate_status", "Failure Mode and Effects Analysis", "Due date"]
)
def test_false_friends(text):
    assert labels.read(text) is None
