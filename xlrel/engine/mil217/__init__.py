"""MIL-HDBK-217F Notice 2: parts count and part stress."""

from xlrel.engine.mil217.rates import Rates, part_stress, parts_count

__all__ = ["Rates", "part_stress", "parts_count"]
